# The example devices. A feature file picks its own with tags such as @device:thermostat.
devices:
  thermostat:
    protocol: sim/thermostat/protocol.yaml
    line: 9600 8N1
    model: sim/thermostat/model.ts
  obc:
    protocol: sim/obc/protocol.yaml
    line: 115200 8N1
    model: sim/obc/model.ts
  modbus-sensor:
    protocol: sim/modbus-sensor/protocol.yaml
    line: 19200 8E1
    model: sim/modbus-sensor/model.ts
  modem:
    protocol: sim/modem/protocol.yaml
    line: 115200 8N1
    model: sim/modem/model.ts
  gnss:
    protocol: sim/gnss/nmea.yaml
    protocols: { ubx: sim/gnss/ubx.yaml }
    line: 9600 8N1
    model: sim/gnss/model.ts
  power-supply:
    protocol: sim/power-supply/protocol.yaml
    line: 115200 8N1
    model: sim/power-supply/model.ts
  bootloader:
    protocol: lines
    protocols: { xmodem: sim/bootloader/xmodem.yaml }
    line: 115200 8N1
    model: sim/bootloader/model.ts
  scheduling:
    protocol: raw
    line: 115200 8N1
    model: sim/scheduling/model.ts

  # The CORDET demo. Its applications talk over the wires alone, and run ten times as fast as the originals.
  master:
    protocol: raw
    model: sim/cordet/master.ts
    options: { cycleMs: 100 }
  slave1:
    protocol: raw
    model: sim/cordet/slave1.ts
    options: { cycleMs: 100 }
  slave2:
    protocol: raw
    model: sim/cordet/slave2.ts
    options: { cycleMs: 100 }

wires:
  master-slave1: { between: [master, slave1], protocol: cordet }
  slave1-slave2: { between: [slave1, slave2], protocol: cordet }

steps: [steps, sim/bootloader/steps.ts]
