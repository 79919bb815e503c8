@device:master @device:slave1 @device:slave2
Feature: The CORDET demo
  Master commands two slaves to monitor their temperature, and Slave 1 routes between Master and Slave 2.
  On this bench a cycle takes 100 ms. Type 64 has the sub-types 1 enable, 2 disable, 3 set limit and 4 too hot.

  Scenario: Slave 1 routes commands one way and reports the other
    Then I receive COMMAND from master to slave1 with dest = 2, subType = 3, seq = 1 within 1.1 s
    And I receive COMMAND from master to slave1 with dest = 3, subType = 3, seq = 1 within 1.2 s
    And I remember its id as setLimit
    And I then receive COMMAND from slave1 to slave2 with src = 1, id = $setLimit, seq = 1 within 200 ms of the previous packet
    And I then receive COMMAND from slave1 to slave2 with src = 1, subType = 1, seq = 2 within 2 s
    And I then receive REPORT from slave2 to slave1 with dest = 1, subType = 4, seq = 1 within 3 s
    # 80 °C, and padding.
    And its parameters is "50000000000000000000000000000000000000000000000000000000000000000000000000000000"
    And I remember its id as tooHot
    And I then receive REPORT from slave1 to master with src = 3, id = $tooHot, seq = 1 within 200 ms of the previous packet
    # What Slave 1 only passes on moves none of its counters.
    And the stream "toSlave2" of slave1 has sequence counter 1
    And the application "app" of master reported no error
    And the application "app" of slave1 reported no error
    And the application "app" of slave2 reported no error

  Scenario: Commands wait out an outage at Slave 1
    Given the link slave1-slave2 goes down
    Then the stream "toSlave2" of slave1 reaches state BUFFERING within 1.5 s
    And the stream "toSlave2" of slave1 stays in state BUFFERING for 700 ms
    And the stream "toSlave2" of slave1 has 2 pending packets
    And the stream "toSlave2" of master is READY
    When the link slave1-slave2 comes up
    Then I receive COMMAND from slave1 to slave2 with sequence counters 1, 2 within 100 ms
    And the stream "toSlave2" of slave1 went through READY, BUFFERING, READY
    And the stream "fromMaster" of slave2 has sequence counter 2
    And the stream "fromMaster" of slave2 reported no error

  Scenario: A long outage overflows the queue, and what was kept recovers with no gap
    Given I receive REPORT from slave1 to master with src = 3, seq = 1 within 3 s
    When the link slave1-slave2 goes down
    Then the stream "toMaster" of slave2 reports OutStreamPQFull within 9 s
    And the stream "toMaster" of slave2 has 10 pending packets
    # Packets are numbered as they leave.
    And the stream "toMaster" of slave2 has sequence counter 2
    When the link slave1-slave2 comes up
    Then the stream "toMaster" of slave2 is READY
    And the stream "toMaster" of slave2 has no pending packets
    And I receive REPORT from slave1 to master with src = 3, seq = 11 within 12 s
    And the stream "fromSlave2" of master reported no error

  Scenario: Master runs out of buffers before either of its queues is full
    Given the link master-slave1 goes down
    Then the stream "toSlave1" of master reports OutStreamNoMorePckt within 6.1 s
    And the stream "toSlave1" of master has 8 pending packets
    And the stream "toSlave2" of master has 4 pending packets
    And the stream "toSlave1" of master reported OutStreamPQFull 0 times
    When the link master-slave1 comes up
    Then I receive COMMAND from master to slave1 with dest = 2, seq = 8 within 7 s
    # Twelve packets at once are too many for Slave 1's queue of ten, though their numbers have no gap.
    And the stream "fromMaster" of slave1 reports InStreamPQFull within 7 s
    And the stream "fromMaster" of slave1 reported InStreamSCErr 0 times

  Scenario: A lost command is noticed once, and the next is obeyed
    Given I receive COMMAND from slave1 to slave2 with subType = 3 within 1.5 s
    When the link drops the next packet from slave1 to slave2
    Then the stream "fromMaster" of slave2 reports InStreamSCErr with expected = 2, actual = 3 within 3.5 s
    And I receive REPORT from slave2 to slave1 with seq = 1 within 4.5 s
    And the stream "fromMaster" of slave2 reported InStreamSCErr 1 time
