# `make` builds the pump with its three bugs. `make FIXES="RETRY PARSER TICK"` builds it without those named.
HILBENCH_INCLUDE ?= ../../include
CFLAGS ?= -O2 -g

.PHONY: build/pump
build/pump:
	mkdir -p build
	$(CC) -std=c99 -Wall -Wextra -pedantic -Werror $(CFLAGS) $(FIXES:%=-DFIX_%) -I$(HILBENCH_INCLUDE) pump.c -o $@
