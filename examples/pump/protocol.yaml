framing: { type: slip, leadingEnd: false }
checksum: fletcher-16
endian: big
header:
  id: u8
  request: u8
packets:
  DOSE: { when: { id: 1 }, fields: { millilitres: u16 } }
  ACK: { when: { id: 2 }, fields: { millilitres: u16 } }
  DONE: { when: { id: 3 }, fields: { total: u16 } }
  QUERY: { when: { id: 4 }, fields: { unused: u16 } }
  TOTAL: { when: { id: 5 }, fields: { total: u16 } }
