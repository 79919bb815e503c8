@device:thermostat
Feature: Thermostat

  Scenario: It answers a ping after 5 ms, plus the time on the wire
    When I send PING with token = 0xC0FFEE
    Then I receive PONG with token = 0xC0FFEE between 15 ms and 16 ms
    And I receive no PONG for 300 ms

  Scenario: It answers every ping of a burst, in order
    When I send PING with token = 1
    And I send PING with token = 0xFFFFFFFF
    Then I receive PONG with token = 1 within 20 ms of PING with token = 1
    And I then receive PONG with token = 0xFFFFFFFF within 20 ms
    And the sequence counter has no gaps

  Scenario: It reports twice a second
    Then I receive STATUS with celsius = 20, mode = IDLE at 119.375 ms ± 1 ms
    And I receive 4 STATUS every 500 ms ± 1 ms
    And the sequence counter has no gaps
    And the link has seen no bad frames

  Scenario: It heats to the set point, and no further
    Given I never receive STATUS with celsius > 21.25
    When I send HEAT with celsius = 21.25
    Then I receive STATUS with mode = HEATING within 600 ms
    And its celsius is 20.5
    And I receive STATUS with mode = IDLE within 2 s
    And its celsius is 21.25

  Scenario: It ignores a damaged command
    Given the link corrupts the next PING to the device
    When I send PING with token = 1
    Then I receive no PONG for 200 ms
    When I send PING with token = 2
    Then I receive PONG with token = 2 within 20 ms

  Scenario: Lost reports show in the sequence counter
    Then I receive STATUS within 600 ms
    Given the link drops the next 2 STATUS from the device
    Then I receive STATUS within 2 s
    And the sequence counter shows 2 lost packets

  Scenario: A reset forgets the set point
    When I send HEAT with celsius = 30
    Then I receive STATUS with mode = HEATING within 600 ms
    When I reset the device
    Then I receive STATUS with seq = 0, celsius = 20, mode = IDLE within 200 ms

  @sim
  Scenario: A set point out of reach raises the alarm after ten minutes
    Given I never receive STATUS with celsius > 80
    When I send HEAT with celsius = 200
    Then I receive ALARM between 600 s and 600.1 s
    And its uptime is above 600000000
    And I receive no ALARM for 15 min

  @sim
  Scenario: A set point within reach raises no alarm
    When I send HEAT with celsius = 80
    Then I receive no ALARM for 11 min

  @sim
  Scenario: A day goes by without drift or a lost report
    Given I never receive ALARM
    When I wait 24 h
    Then I receive STATUS between 119 ms and 120 ms
    And the sequence counter has no gaps
