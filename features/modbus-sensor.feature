@device:modbus-sensor
Feature: A Modbus RTU sensor

  Scenario: It reports temperature and humidity
    When I send READ_CLIMATE
    Then I receive CLIMATE with celsius = 21.5, humidity = 45 within 50 ms

  Scenario: Registers can be read one at a time
    When I send READ_INPUT_REGISTERS with start = 1, count = 1
    Then I receive INPUT_REGISTERS with values = [450] within 50 ms

  @sim
  Scenario: It waits out the silence that ends a request, and answers 2 ms later
    # At 19200 baud 8E1, 3.5 characters take 2.006 ms, and the 9 bytes of the answer 5.157 ms.
    When I send READ_CLIMATE
    Then I receive CLIMATE between 9.1 ms and 9.2 ms

  Scenario: Settings read back, and the offset shifts the temperature
    When I send WRITE_REGISTERS with start = 0, values = [250, 10]
    Then I receive REGISTERS_WRITTEN with start = 0, count = 2 within 50 ms
    When I send READ_HOLDING_REGISTERS with start = 0, count = 2
    Then I receive HOLDING_REGISTERS with values = [250, 10] within 50 ms
    When I send READ_CLIMATE
    Then I receive CLIMATE with celsius = 22.5 within 50 ms

  Scenario: A negative offset is written in two's complement
    When I send WRITE_REGISTER with register = 1, value = 0xFFF6
    Then I receive REGISTER_WRITTEN within 50 ms
    When I send READ_CLIMATE
    Then I receive CLIMATE with celsius = 20.5 within 50 ms

  Scenario: Settings survive a reset
    When I send WRITE_REGISTER with register = 0, value = 280
    Then I receive REGISTER_WRITTEN with register = 0, value = 280 within 50 ms
    When I reset the device
    And I send READ_HOLDING_REGISTERS with start = 0
    Then I receive HOLDING_REGISTERS with values = [280] within 50 ms

  @sim
  Scenario: The heater sets off the alarm once it passes the threshold
    When I send WRITE_COIL with coil = 0, value = ON
    Then I receive COIL_WRITTEN with value = ON within 50 ms
    When I wait 17 s
    And I send READ_DISCRETE_INPUTS with start = 0
    Then I receive DISCRETE_INPUTS with bits = "00" within 50 ms
    When I wait 1 s
    And I send READ_DISCRETE_INPUTS with start = 0
    Then I receive DISCRETE_INPUTS with bits = "01" within 50 ms

  Scenario Outline: It refuses what it cannot do
    When I send <request>
    Then I receive EXCEPTION with function = <function>, code = <code> within 200 ms

    Examples:
      | request                                          | function | code                 |
      | READ_HOLDING_REGISTERS with start = 1, count = 2 | 0x83     | ILLEGAL_DATA_ADDRESS |
      | READ_INPUT_REGISTERS with count = 0              | 0x84     | ILLEGAL_DATA_VALUE   |
      | WRITE_REGISTER with register = 1, value = 51     | 0x86     | ILLEGAL_DATA_VALUE   |
      | REQUEST with function = 65                       | 0xC1     | ILLEGAL_FUNCTION     |

  Scenario: It obeys a broadcast without answering
    When I send WRITE_COIL with address = 0, coil = 0, value = ON
    And I send READ_COILS with start = 0
    Then I receive COILS with bits = "01" within 50 ms
    And I receive no COIL_WRITTEN for 100 ms

  Scenario: It ignores requests for other devices, and damaged ones
    When I send READ_CLIMATE with address = 2
    Then I receive nothing for 100 ms
    Given the link corrupts the next packet to the device
    When I send READ_CLIMATE
    Then I receive nothing for 100 ms
    When I send READ_CLIMATE
    Then I receive CLIMATE with address = 1 within 50 ms
