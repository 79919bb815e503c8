lineEnd: CR
echo: true
packets:
  AT: { direction: toDevice, line: AT }
  SET_ECHO: { direction: toDevice, line: 'ATE{enabled}', fields: { enabled: bool } }
  GET_SIGNAL: { direction: toDevice, line: AT+CSQ }
  GET_NETWORK: { direction: toDevice, line: AT+CREG? }
  REPORT_NETWORK: { direction: toDevice, line: 'AT+CREG={enabled}', fields: { enabled: bool } }
  DIAL: { direction: toDevice, line: 'ATD{number};', fields: { number: word } }
  ANSWER: { direction: toDevice, line: ATA }
  HANG_UP: { direction: toDevice, line: ATH }

  OK: { direction: fromDevice, line: OK }
  ERROR: { direction: fromDevice, line: ERROR }
  NO_CARRIER: { direction: fromDevice, line: NO CARRIER }
  SIGNAL:
    direction: fromDevice
    line: '+CSQ: {rssi},{errorRate}'
    fields:
      rssi: { type: int, scale: 2, offset: -113, unit: dBm }
      errorRate: int
  NETWORK:
    direction: fromDevice
    line: '+CREG: {reporting},{status}'
    fields:
      reporting: bool
      status: &status { type: int, enum: [UNREGISTERED, HOME, SEARCHING, DENIED, UNKNOWN, ROAMING] }

  # Unsolicited: these may come at any time, even between a command and its answer.
  READY: { direction: fromDevice, line: RDY }
  NETWORK_CHANGED: { direction: fromDevice, line: '+CREG: {status}', fields: { status: *status } }
  RING: { direction: fromDevice, line: RING }
  CALLER: { direction: fromDevice, line: '+CLIP: {number},{kind}', fields: { number: quoted, kind: int } }
