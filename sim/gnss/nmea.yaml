framing: nmea
packets:
  GGA:
    direction: fromDevice
    line: '{talker}GGA,{time},{latitude},{north},{longitude},{east},{quality},{satellites},{hdop},{altitude},M,,M,,'
    fields:
      talker: { type: word, width: 2, default: GN }
      time: { type: float, width: 6, decimals: 2, unit: hhmmss }
      latitude: { type: float, width: 4, decimals: 4, optional: true, unit: ddmm }
      north: { enum: [N, S], optional: true }
      longitude: { type: float, width: 5, decimals: 4, optional: true, unit: dddmm }
      east: { enum: [E, W], optional: true }
      quality: { type: int, enum: [NO_FIX, FIX, DIFFERENTIAL] }
      satellites: { type: int, width: 2 }
      hdop: { type: float, decimals: 1, optional: true }
      altitude: { type: float, decimals: 1, optional: true, unit: m }
  SET_PORT:
    direction: toDevice
    line: 'PUBX,41,1,{input},{output},{baud},0'
    fields:
      input: &protocols { type: hex, width: 4, enum: { UBX: 1, NMEA: 2 } }
      output: *protocols
      baud: { type: int, default: 9600 }
