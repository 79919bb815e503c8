@device:power-supply
Feature: An SCPI power supply with a 10 Ω load

  Scenario: It says what it is
    When I send IDENTIFY
    Then I receive IDENTITY with model = "PS 30-3" within 50 ms

  Scenario Outline: It holds the voltage until the current reaches its limit
    When I send SET_VOLTAGE with volts = <set>
    And I send SET_LIMIT with amps = 0.5
    And I send OUTPUT with state = ON
    And I send MEASURE_VOLTAGE
    Then I receive READING within 50 ms
    And its value is <volts> ± 0.001
    When I send MEASURE_CURRENT
    Then I receive READING within 50 ms
    And its value is <amps> ± 0.001

    Examples:
      | set | volts | amps |
      | 3.3 | 3.3   | 0.33 |
      | 12  | 5     | 0.5  |

  Scenario: The output can be turned off
    When I send SET_VOLTAGE with volts = 5
    And I send OUTPUT with state = ON
    And I send OUTPUT with state = OFF
    And I send MEASURE_CURRENT
    Then I receive READING with value = 0 within 50 ms

  Scenario: A reset turns the output off
    When I send SET_VOLTAGE with volts = 5
    And I send OUTPUT with state = ON
    And I send RESET
    And I send SET_VOLTAGE with volts = 5
    And I send MEASURE_VOLTAGE
    Then I receive READING with value = 0 within 50 ms

  Scenario: Errors wait in a queue, oldest first
    When I send SET_VOLTAGE with volts = 31
    And I send the line "FROB"
    Then I receive nothing for 50 ms
    When I send NEXT_ERROR
    Then I receive ERROR with code = -222 within 50 ms
    When I send NEXT_ERROR
    Then I receive ERROR with code = -113, message = "Undefined header" within 50 ms
    When I send NEXT_ERROR
    Then I receive ERROR with code = 0 within 50 ms
