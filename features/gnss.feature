@device:gnss
Feature: A GNSS receiver

  Scenario: It reports each second, even with no fix
    Then I receive 2 GGA every 1 s
    And its quality is NO_FIX
    And its time is 2

  @sim
  Scenario: It finds its position within half a minute
    Then I receive GGA with quality = FIX within 30 s
    And its latitude is 4807.038
    And its north is N
    And its longitude is 1131
    And its east is E
    And its satellites is above 3

  Scenario: A sentence with a bad checksum is refused, and the next is read
    Given the link corrupts the next packet from the device
    Then I receive GGA between 2 s and 2.1 s
    And the link has seen 1 bad frame

  Rule: It can be switched to UBX

    Background:
      When I send SET_PORT with input = UBX, output = UBX
      And I switch the device to the protocol "ubx"

    Scenario: It takes a new rate
      When I send CFG-RATE with period = 200
      Then I receive ACK-ACK with ackClass = 0x06, ackId = 0x08 within 50 ms
      And I receive 4 NAV-POSLLH every 200 ms

    Scenario: It refuses a rate that it cannot keep
      When I send CFG-RATE with period = 20
      Then I receive ACK-NAK with ackClass = 0x06, ackId = 0x08 within 50 ms

    @sim
    Scenario: Its position is the same as in NMEA
      Then I receive NAV-POSLLH with horizontalAccuracy < 5 within 30 s
      And its latitude is 48.1173
      And its longitude is 11.51667 ± 0.00001
