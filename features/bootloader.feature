@device:bootloader
Feature: A console that switches to XMODEM for a firmware upload

  Background:
    Then I receive the text "> " within 1 s
    When I send the line "load"
    Then I receive a line matching "by XMODEM" within 100 ms
    When I switch the device to the protocol "xmodem"

  Scenario: The image arrives whole, and is still there after a reset
    When I upload an image of 8 blocks by XMODEM
    And I switch the device to the protocol "default"
    Then I receive LINE with text = $report within 1 s
    When I reset the device
    Then I receive the text "> " within 1 s
    When I send the line "info"
    Then I receive a line matching "Image of 1024 bytes" within 100 ms

  Scenario Outline: A retry makes up for it when the link <fault>
    Given the link <fault>
    When I upload an image of 4 blocks by XMODEM
    And I switch the device to the protocol "default"
    Then I receive LINE with text = $report within 1 s

    Examples:
      | fault                                     |
      | corrupts the next 2 packets to the device |
      | drops the next packet to the device       |
      | drops the next ACK from the device        |

  Scenario: A damaged block is refused at once
    Then I receive READY within 1 s
    When I send BLOCK with number = 1, inverse = 254, crc = 0x1234
    Then I receive NAK within 20 ms

  @sim
  Scenario: Block numbers wrap, on a poor line
    Given the link corrupts 10 % of packets to the device
    When I upload an image of 300 blocks by XMODEM
    And I switch the device to the protocol "default"
    Then I receive LINE with text = $report within 1 s

  @sim
  Scenario: It gives up if nothing is sent
    Then I receive 10 READY every 1 s
    And I receive CANCEL within 1 s of the previous packet
    When I switch the device to the protocol "default"
    Then I receive a line matching "Load failed: timed out" within 11 s
