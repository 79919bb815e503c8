@sim @device:scheduling
Feature: Tasks run when their events say

  Scenario: A triggered event fires once
    When I wait 5 s
    Then the task "one-shot" ran at 500 ms

  Scenario: Relative timing counts from the end of each run, so it drifts by the 1 ms that the task takes
    Then the task "relative" ran at 500 ms, 1001 ms, 1502 ms, 2003 ms

  Scenario: Periodic timing keeps to its grid
    Then the task "periodic" ran at 110 ms, 610 ms, 1110 ms, 1610 ms
    When I wait 1 min
    Then the task "periodic" ran 124 times
    And the task "periodic" met its deadline of 1 ms

  Scenario: A schedule plays its offsets in every cycle
    Then the task "scheduled" ran at 110 ms, 210 ms, 460 ms, 610 ms, 710 ms, 960 ms

  Scenario: Offsets count from the reset
    Given the task "periodic" ran at 110 ms
    When I wait 90 ms
    And I reset the device
    Then the task "periodic" ran at 310 ms, 810 ms

  Scenario: A polled UART wakes its task only when bytes are waiting
    When I wait 101 ms
    Then the task "echo" ran 0 times
    When I send the text "hello"
    Then I receive the text "hello" within 20 ms
    When I wait 1 s
    Then the task "echo" ran at 110 ms

  Scenario: An event is held up while every executor is busy, and then catches up
    Then the task "control" ran at 0 ms, 20 ms, 40 ms
    And the task "control" met its deadline of 1 ms
    And the task "compress" ran at 50 ms
    And the task "checksum" ran at 50 ms
    # The beats of 60 ms and 80 ms wait for the first executor to come free. The grid does not shift.
    And the task "control" ran at 85 ms, 86 ms, 100 ms, 120 ms
    And the task "control" met its deadline of 26 ms
