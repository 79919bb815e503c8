# XMODEM with a CRC. The sender's packets differ in size by their first byte, which takes a framer of our own.
toDevice:
  framing: { module: framer.ts }
fromDevice:
  framing: { type: fixed, size: 1 }
header:
  code: u8
packets:
  BLOCK:
    direction: toDevice
    when: { code: 0x01 }
    fields:
      number: u8
      inverse: u8
      data: { type: bytes, size: 128 }
      crc: { type: u16, role: checksum, algorithm: crc-16/xmodem, from: 3 }
  END: { direction: toDevice, when: { code: 0x04 } }
  READY: { direction: fromDevice, when: { code: 0x43 } }
  ACK: { direction: fromDevice, when: { code: 0x06 } }
  NAK: { direction: fromDevice, when: { code: 0x15 } }
  CANCEL: { when: { code: 0x18 } }
