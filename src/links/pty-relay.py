"""Makes a pseudo-terminal, links to it from the path given, and relays it to standard input and output."""
import os
import select
import sys
import tty

master, slave = os.openpty()
tty.setraw(slave)
os.set_blocking(master, False)
name = os.ttyname(slave)
if sys.platform == "linux":
    # Reading then fails whenever no program has the terminal open. Other systems would forget the raw mode.
    os.close(slave)
os.symlink(name, sys.argv[1])


def pass_on_input():
    """Returns whether a program has the terminal open."""
    try:
        data = os.read(master, 65536)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()
    return True


waiting = b""
attended = False
try:
    while True:
        # Keep reading the terminal while a write to it is blocked, or two busy ends would wait for each other.
        inputs = ([master] if attended else []) + ([] if waiting else [0])
        readable, _, _ = select.select(inputs, [master] if waiting else [], [], None if attended else 0.005)
        if 0 in readable:
            waiting = os.read(0, 65536)
            if not waiting:
                break
        attended = pass_on_input()
        try:
            # As on a real line, what nobody is there to hear is lost.
            waiting = waiting[os.write(master, waiting) :] if attended and waiting else b""
        except BlockingIOError:
            pass
finally:
    os.unlink(sys.argv[1])
