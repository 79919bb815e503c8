@device:modem
Feature: An AT modem

  Background:
    Then I receive READY within 100 ms

  Scenario: It answers with or without echo
    When I send AT
    Then I receive OK within 20 ms
    When I send SET_ECHO with enabled = false
    Then I receive OK within 20 ms
    When I send AT
    Then I receive OK within 20 ms
    And the link has seen 0 bad frames

  Scenario: It refuses a command that it does not know
    When I send the line "AT+NOPE"
    Then I receive ERROR within 20 ms

  Scenario: It says when it has found a network, if asked to
    When I send REPORT_NETWORK with enabled = true
    Then I receive OK within 20 ms
    And I receive NETWORK_CHANGED with status = HOME within 1 s
    When I send GET_SIGNAL
    Then I receive SIGNAL with rssi > -90 within 20 ms
    And I then receive OK within 20 ms

  Scenario: Otherwise it waits to be polled
    Then I receive no NETWORK_CHANGED for 1 s
    When I send GET_NETWORK
    Then I receive NETWORK with reporting = false, status = HOME within 20 ms

  Scenario: It cannot dial with no network
    When I send GET_SIGNAL
    Then I receive SIGNAL with rssi = -113 within 20 ms
    When I send DIAL with number = "5550199"
    Then I receive NO_CARRIER within 500 ms

  Rule: A call rings until it is answered, five times at most

    Background:
      When I wait 1 s
      And I send DIAL with number = "5550100"
      Then I receive OK within 500 ms
      When I send HANG_UP
      Then I receive OK within 20 ms

    @sim
    Scenario: A ring between a command and its answer disturbs neither
      When I wait 2997 ms
      And I send GET_SIGNAL
      Then I receive RING within 20 ms
      And I then receive CALLER with number = "5550100" within 20 ms
      And I then receive SIGNAL with rssi = -79 within 20 ms

    @sim
    Scenario: Answering stops the ringing
      Then I receive 2 RING every 3 s
      When I send ANSWER
      Then I receive OK within 20 ms
      And I receive no RING for 1 min

    @sim
    Scenario: The caller gives up
      Then I receive 5 RING every 3 s
      And I receive NO_CARRIER within 3.1 s of the previous packet
      And I receive no RING for 1 min
