packets:
  IDENTIFY: { direction: toDevice, line: '*IDN?' }
  RESET: { direction: toDevice, line: '*RST' }
  SET_VOLTAGE: { direction: toDevice, line: 'VOLT {volts}', fields: { volts: float } }
  SET_LIMIT: { direction: toDevice, line: 'CURR {amps}', fields: { amps: float } }
  OUTPUT: { direction: toDevice, line: 'OUTP {state}', fields: { state: { enum: [OFF, ON] } } }
  MEASURE_VOLTAGE: { direction: toDevice, line: 'MEAS:VOLT?' }
  MEASURE_CURRENT: { direction: toDevice, line: 'MEAS:CURR?' }
  NEXT_ERROR: { direction: toDevice, line: 'SYST:ERR?' }

  # An SCPI answer does not say what was asked, so answers are told apart by their shape.
  READING: { direction: fromDevice, line: '{value}', fields: { value: { type: float, decimals: 4 } } }
  ERROR: { direction: fromDevice, line: '{code},{message}', fields: { code: int, message: quoted } }
  IDENTITY:
    direction: fromDevice
    line: '{maker},{model},{serial},{version}'
    fields: { maker: text, model: text, serial: word, version: word }
