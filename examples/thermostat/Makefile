# `make host` builds the thermostat for this computer, and `make board` for the MPS2 AN385 that QEMU emulates.
OUT ?= build
HILBENCH_INCLUDE ?= ../../include
WARNINGS = -std=c99 -Wall -Wextra -pedantic -Werror
CFLAGS ?= -O2 -g

all: host board
host: $(OUT)/thermostat
board: $(OUT)/thermostat.elf
.PHONY: all host board

$(OUT)/thermostat: thermostat.c $(HILBENCH_INCLUDE)/hilbench.h
	mkdir -p $(OUT)
	$(CC) $(WARNINGS) $(CFLAGS) -I$(HILBENCH_INCLUDE) thermostat.c -o $@

$(OUT)/thermostat.elf: thermostat.c $(wildcard mps2-an385/*)
	mkdir -p $(OUT)
	arm-none-eabi-gcc $(WARNINGS) -DBOARD_MPS2 -mcpu=cortex-m3 -mthumb -Os -ffreestanding -nostdlib \
		-T mps2-an385/board.ld thermostat.c mps2-an385/board.c -o $@
