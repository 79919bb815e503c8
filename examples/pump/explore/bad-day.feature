Feature: The pump on a bad day

  Scenario: No request is dosed twice
    Given the link duplicates 10 % of packets to the device
    And the link adds up to 20 ms of jitter to packets to the device
    When I send DOSE with request = 1, millilitres = 5
    And I wait 1 s
    And I send DOSE with request = 2, millilitres = 7
    And I wait 2 s
    And I send QUERY
    Then I receive TOTAL with total = 12 within 100 ms

  Scenario: It recovers from noise
    Given the link corrupts 2 % of bytes to the device
    And the link splits bytes to the device into chunks of 1 to 8
    When I keep sending QUERY every 50 ms
    And I wait 500 ms
    Given the link is healthy again
    When I wait 100 ms
    Then I receive TOTAL within 100 ms

  Scenario: A dose takes its time, however old the pump
    Given the device has been up for 0 s to 90 days
    And the device's clock drifts by up to 100 ppm
    When I send DOSE with request = 1, millilitres = 100
    Then I receive DONE between 9.99 s and 10.01 s
