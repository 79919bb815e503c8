# make, and then: hilbench run ../../features/thermostat.feature [--target qemu]
devices:
  thermostat:
    protocol: ../../sim/thermostat/protocol.yaml
    line: 9600 8N1
    firmware: build/thermostat
targets:
  qemu:
    # QEMU's UART takes no time, so replies come up to 20 ms sooner than on a real line. The rest is for the host.
    tolerance: 80 ms
    devices:
      thermostat:
        process: socat pty,rawer,link=build/board exec:mps2-an385/qemu.sh
        link: serial://./build/board
        reset:
          run: echo system_reset | socat - unix-connect:build/monitor,retry=200,interval=0.05 >/dev/null
        resetBeforeScenario: true
