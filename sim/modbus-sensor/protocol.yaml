# Input registers:   0 temperature, 1 humidity
# Holding registers: 0 alarm threshold, 1 temperature offset (all in tenths)
# Coil 0 is the heater, and discrete input 0 the alarm.
extends: modbus-rtu
packets:
  READ_CLIMATE:
    extends: READ_INPUT_REGISTERS
    when: { start: 0, count: 2 }
  CLIMATE:
    extends: INPUT_REGISTERS
    when: { byteCount: 4 }
    fields:
      celsius: { type: i16, scale: 0.1 }
      humidity: { type: u16, scale: 0.1 }
