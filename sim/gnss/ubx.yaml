framing: { type: sync, bytes: 'B5 62' }
checksum: fletcher-8-ubx
endian: little
header:
  class: u8
  id: u8
  length: { type: u16, role: length }
packets:
  CFG-RATE:
    direction: toDevice
    when: { class: 0x06, id: 0x08 }
    fields:
      period: { type: u16, unit: ms }
      cycles: { type: u16, default: 1 }
      timeSystem: { type: u16, enum: [UTC, GPS], default: GPS }
  ACK-NAK:
    direction: fromDevice
    when: { class: 0x05, id: 0x00 }
    fields: &acknowledged { ackClass: u8, ackId: u8 }
  ACK-ACK:
    direction: fromDevice
    when: { class: 0x05, id: 0x01 }
    fields: *acknowledged
  NAV-POSLLH:
    direction: fromDevice
    when: { class: 0x01, id: 0x02 }
    fields:
      timeOfWeek: { type: u32, scale: 0.001, unit: s }
      longitude: { type: i32, scale: 1e-7, unit: degrees }
      latitude: { type: i32, scale: 1e-7, unit: degrees }
      height: &metres { type: i32, scale: 0.001, unit: m }
      altitude: *metres
      horizontalAccuracy: &accuracy { type: u32, scale: 0.001, unit: m }
      verticalAccuracy: *accuracy
