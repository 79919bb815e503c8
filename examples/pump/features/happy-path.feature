Feature: The pump on a good day

  Scenario: It delivers 10 ml a second
    When I send DOSE with request = 1, millilitres = 20
    Then I receive ACK with request = 1 within 5 ms
    And I receive DONE with total = 20 between 1.99 s and 2.01 s

  Scenario: Doses add up
    When I send DOSE with request = 1, millilitres = 5
    And I send DOSE with request = 2, millilitres = 7
    Then I receive DONE with total = 12 within 2 s

  Scenario: A repeated request is acknowledged, but not dosed again
    When I send DOSE with request = 1, millilitres = 5
    Then I receive DONE within 1 s
    When I send DOSE with request = 1, millilitres = 5
    Then I receive ACK with request = 1 within 5 ms
    And I receive no DONE for 1 s

  Scenario: A damaged command is ignored, and the next is obeyed
    Given the link corrupts the next packet to the device
    When I send DOSE with request = 1, millilitres = 5
    And I send QUERY
    Then I receive TOTAL with total = 0 within 5 ms
