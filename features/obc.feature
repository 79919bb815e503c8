@device:obc
Feature: PUS on-board computer
  At 115200 baud a report takes a little over 2 ms on the line, and the computer takes 2 ms over a command.

  Rule: Every telecommand is verified

    Scenario: A connection test is accepted, started, answered and completed, in that order and only once
      Then I receive BOOTED within 5 ms
      When I send TC(17,1)
      Then I receive TM(1,1) between 4 ms and 4.5 ms
      And I then receive TM(17,2) within 7 ms
      And I then receive TM(1,3) within 9 ms
      And I then receive TM(1,7) within 11 ms
      And I receive nothing for 100 ms
      And the sequence counter has no gaps

    Scenario: Commands sent back to back each get their own reports
      When I send TC(17,1)
      And I send TC(5,7)
      And I send SET_MODE with mode = STANDBY
      Then SET_MODE is accepted, started and completed within 30 ms
      And TC(5,7) is accepted, started and completed within 30 ms
      And TC(17,1) is accepted, started and completed within 30 ms
      And I receive SYSTEM_HK with accepted = 3, rejected = 0 within 500 ms

    Scenario: Only the success reports that are asked for are sent
      Given I never receive TM(1,1)
      And I never receive TM(1,3)
      When I send TC(17,1) with ack = 8
      Then the telecommand is completed within 10 ms

    Scenario Outline: <case> is rejected, even if no report is asked for
      Given I never receive TM(1,7)
      When I send <command>, ack = 0
      Then the telecommand fails acceptance with failureCode = <code> within 10 ms
      And I receive SYSTEM_HK with mode = STANDBY, accepted = 0, rejected = 1 within 550 ms

      Examples:
        | case                          | command                             | code            |
        | An unknown service            | TC(99,1) with data = "00"           | UNKNOWN_COMMAND |
        | A command for another process | TC(17,1) with apid = 101            | WRONG_APID      |
        | A mode that does not exist    | SET_MODE with mode = 9              | BAD_ARGUMENT    |
        | An unknown structure          | TC(3,5) with structureIds = [2, 77] | BAD_ARGUMENT    |

    Scenario: A command with a bad CRC is reported and not executed, and the next one is
      Given the link corrupts the next packet to the device
      When I send SET_MODE with mode = SAFE
      Then I receive BAD_UPLINK within 200 ms
      And I receive no TM(1,1) for 100 ms
      When I send TC(17,1)
      Then the telecommand is accepted and completed within 15 ms
      And I receive SYSTEM_HK with mode = STANDBY, accepted = 1 within 500 ms

  Rule: Housekeeping is periodic, and under the ground's control

    Scenario: After the boot, only the system report is sent, twice a second
      Given I never receive POWER_HK
      Then I receive BOOTED with boots = 1, apid = 100, seq = 0 between 2 ms and 2.5 ms
      And I receive SYSTEM_HK with mode = STANDBY, time = 0.5 between 503 ms and 504 ms
      And I receive 3 SYSTEM_HK every 500 ms
      And its messageCounter is 3
      And the sequence counter has no gaps

    Scenario: A report is enabled, slowed down and disabled
      When I send TC(3,6) with structureIds = [1]
      And I send TC(3,5) with structureIds = [2]
      Then the telecommand is completed within 20 ms
      And I receive 3 POWER_HK with busVolts = 28.1, payloadAmps = 0 every 200 ms
      When I send TC(3,31) with intervals = [{structureId: 2, interval: 3}]
      Then the telecommand is completed within 15 ms
      And I receive 3 POWER_HK every 300 ms
      When I send TC(3,6) with structureIds = [2]
      Then the telecommand is accepted, started and completed within 15 ms
      And I receive no TM(3,25) for 600 ms

    Scenario: A disabled report is sent once on request
      When I send TC(3,27) with structureIds = [2]
      Then I receive POWER_HK within 10 ms
      And the telecommand is completed within 15 ms
      And I receive no POWER_HK for 400 ms

  Rule: Modes change only along the allowed paths

    Scenario: Science begins once the payload is warm
      When I send SET_MODE with mode = SCIENCE
      Then I receive MODE_CHANGED with mode = WARM_UP within 10 ms
      And the telecommand is accepted and started within 10 ms
      And I receive MODE_CHANGED with mode = SCIENCE between 303 ms and 305 ms
      And the telecommand is completed between 305 ms and 308 ms
      When I send TC(3,27) with structureIds = [1, 2]
      Then I receive SYSTEM_HK with mode = SCIENCE within 10 ms
      And I receive POWER_HK with busVolts = 27.65, payloadAmps = 1.25 within 10 ms

    Scenario: Safe mode interrupts the warm-up
      Given I never receive MODE_CHANGED with mode = SCIENCE
      When I send SET_MODE with mode = SCIENCE
      And I send SET_MODE with mode = SAFE
      Then SET_MODE with mode = SAFE is completed within 25 ms
      And SET_MODE with mode = SCIENCE fails completion with failureCode = INTERRUPTED within 25 ms
      And I receive SYSTEM_HK with mode = SAFE within 550 ms

    Scenario: Safe mode is left only through standby
      When I send SET_MODE with mode = SAFE
      Then the telecommand is completed within 15 ms
      When I send SET_MODE with mode = SCIENCE
      Then the telecommand is accepted within 10 ms
      And the telecommand fails start with failureCode = WRONG_MODE within 10 ms
      And I receive no MODE_CHANGED for 50 ms
      When I send SET_MODE with mode = STANDBY
      Then I receive MODE_CHANGED with mode = STANDBY within 10 ms

    Scenario: A disabled event is listed and not reported, until it is enabled again
      When I send TC(5,6) with eventIds = [2]
      And I send TC(5,7)
      And I send SET_MODE with mode = SAFE
      Then I receive TM(5,8) with eventIds = [2] within 25 ms
      And the telecommand is completed within 30 ms
      And I receive no MODE_CHANGED for 50 ms
      When I send TC(5,5) with eventIds = [2]
      And I send SET_MODE with mode = STANDBY
      Then I receive MODE_CHANGED with mode = STANDBY within 20 ms

  Rule: No telemetry is lost

    Scenario: Reports are stored while the link is down, with the time at which they were made
      Then I receive BOOTED within 5 ms
      Given the link goes down
      When I wait 1.2 s
      Given the link comes up
      Then I receive SYSTEM_HK with time = 0.5, seq = 1 within 5 ms
      And I then receive SYSTEM_HK with time = 1, seq = 2 within 7 ms
      And the sequence counter has no gaps

    @sim
    Scenario: The 14-bit counter wraps without a gap
      When I wait 8190.6 s
      Then I receive SYSTEM_HK with sequence counters 16382, 16383, 0, 1 within 2 s
      And the sequence counter has no gaps

    @sim
    Scenario: A reset counts the boot, and returns to standby
      When I send SET_MODE with mode = SAFE
      Then the telecommand is completed within 15 ms
      When I reset the device
      Then I receive BOOTED with boots = 2, seq = 0 within 5 ms
      And I receive SYSTEM_HK with mode = STANDBY, accepted = 0 within 550 ms

  @sim
  Rule: After 72 hours with no command, the spacecraft makes itself safe

    Background: Between passes, housekeeping is slow
      When I send TC(3,31) with intervals = [{structureId: 1, interval: 6000}]
      And I send SET_MODE with mode = SCIENCE
      Then the telecommand is completed within 1 s

    Scenario: The timeout runs from the last command
      When I wait 71 h
      And I send TC(17,1)
      Then I receive COMMAND_LOSS between 72 h and 259200.01 s
      And I then receive MODE_CHANGED with mode = SAFE within 5 ms of the previous packet
      And the machine "mode" went through STANDBY, WARM_UP, SCIENCE, SAFE
      And I then receive SYSTEM_HK with mode = SAFE within 10 min of the previous packet
      And I receive no COMMAND_LOSS for 100 h
      And the sequence counter has no gaps

    Scenario: A pass every two days keeps it in science
      Given I never receive MODE_CHANGED with mode = SAFE
      When I keep sending TC(17,1) every 48 h
      Then I receive no COMMAND_LOSS for 14 days
      And I receive 2 SYSTEM_HK with mode = SCIENCE every 10 min

    Scenario: A rejected command is no contact
      When I wait 71 h
      And I send TC(99,1)
      Then the telecommand fails acceptance within 10 ms
      And I receive COMMAND_LOSS between 59 min and 1 h
