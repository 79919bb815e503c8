"""Makes a pseudo-terminal, links to it from the path given, and relays it to standard input and output."""
import os
import select
import sys
import tty

master, slave = os.openpty()
tty.setraw(slave)
os.set_blocking(master, False)
os.symlink(os.ttyname(slave), sys.argv[1])
waiting = b""
try:
    while True:
        # Keep reading the terminal while a write to it is blocked, or two busy ends would wait for each other.
        readable, writable, _ = select.select([master] if waiting else [master, 0], [master] if waiting else [], [])
        if master in readable:
            sys.stdout.buffer.write(os.read(master, 65536))
            sys.stdout.buffer.flush()
        if writable:
            waiting = waiting[os.write(master, waiting) :]
        if 0 in readable:
            waiting = os.read(0, 65536)
            if not waiting:
                break
finally:
    os.unlink(sys.argv[1])
