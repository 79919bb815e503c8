# The example devices. A feature file picks its own with tags such as @device:thermostat.
devices:
  thermostat:
    protocol: sim/thermostat/protocol.yaml
    line: 9600 8N1
    model: sim/thermostat/model.ts
