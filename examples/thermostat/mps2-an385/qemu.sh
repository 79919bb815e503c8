#!/bin/sh
# The emulated board: UART 0 on standard input and output, and a monitor socket through which it can be reset.
exec qemu-system-arm -M mps2-an385 -kernel build/thermostat.elf -display none -nic none \
  -serial stdio -monitor unix:build/monitor,server=on,wait=off
