// include/hilbench.h against src/links/lockstep, with real compilers.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Firmware } from '../../src/links/lockstep/firmware.js';
import { ms, seconds, SimClock, WallClock } from '../../src/index.js';
import { compile, withFirmware } from '../cc.testkit.js';
import { scratch } from '../cli.testkit.js';
import { isRunning } from '../lab.testkit.js';

function boot(folder, options = {}) {
  const clock = options.clock ?? new SimClock();
  const events = [];
  const firmware = new Firmware(
    { path: join(folder, 'firmware'), cwd: folder, clock, ...options },
    {
      wrote: (uart, bytes) => events.push([clock.now, `uart ${uart}`, Buffer.from(bytes).toString()]),
      printed: (text) => events.push([clock.now, 'printed', text]),
      overran: (uart, lost) => events.push([clock.now, `overrun ${uart}`, lost]),
      failed: (what, output) => events.push([clock.now, 'failed', `${what}\n${output}`]),
    },
  );
  onTestFinished(() => firmware.stop());
  const sendAt = (time, text, uart = 0) => clock.at(time, () => firmware.receive(uart, Buffer.from(text)));
  return { clock, firmware, events, sendAt };
}

const ECHO = `char bytes[100000];
  for (;;) { hil_wait(UINT64_MAX); hil_uart_write(bytes, hil_uart_read(bytes, sizeof bytes)); }`;

describe('the header', () => {
  test.each([
    ['gcc', '-std=c99 -O2 -Wconversion -Wshadow -Wmissing-prototypes -Wcast-qual'],
    ['gcc', '-std=gnu17 -fno-common'],
    ['g++', '-xc++ -std=c++11 -O2 -Wold-style-cast -Wshadow -Wconversion'],
    ['g++', '-xc++ -std=c++20'],
  ])('is clean under %s %s, after other headers and names that POSIX would claim', (compiler, flags) => {
    const folder = scratch({
      'main.c': `#include <time.h>\n#define max(a, b) a\n#include "hilbench.h"\n#include "hilbench.h"
        static int alarm, read, sleep;\nint main(void) { return alarm + read + sleep; }\n`,
    });
    expect(compile(folder, compiler, ...flags.split(' '), 'main.c', '-o', 'main')).toHaveLength(0);
  });

  test('gives C and C++ files one clock and one UART', async () => {
    const folder = scratch({
      'delay.c': '#include "hilbench.h"\nvoid delay(void) { hil_sleep(7); }\n',
      'read.c': '#include "hilbench.h"\nint next(void) { char c = 0; hil_uart_read(&c, 1); return c; }\n',
      'main.cpp': `#include <iostream>\n#include "hilbench.h"\nextern "C" { void delay(); int next(); }
        int main() { delay(); std::cout << hil_now_us() << char(next()); hil_wait(UINT64_MAX); }\n`,
    });
    compile(folder, 'gcc', '-std=c99', '-c', 'delay.c', 'read.c');
    compile(folder, 'g++', 'main.cpp', 'delay.o', 'read.o', '-o', 'firmware');
    const { clock, events, sendAt } = boot(folder);
    sendAt(3, 'x');
    await clock.advance(10);
    expect(events).toEqual([[7, 'printed', '7x']]);
  });

  test('says what to do when the program is started by hand', () => {
    const { status, stderr } = spawnSync(join(withFirmware('hil_sleep(1);'), 'firmware'), { encoding: 'utf8' });
    expect([status, stderr]).toEqual([2, expect.stringContaining('`firmware:` in the bench file')]);
  });
});

describe('time', () => {
  test('a byte ends a wait but not a sleep, and a waiting byte ends the next wait at once', async () => {
    const { clock, events, sendAt } = boot(
      withFirmware(`char c;
        hil_wait(1000); printf("a"); hil_uart_read(&c, 1);
        hil_sleep(1000); printf("b");
        hil_wait(9000); printf("c"); hil_uart_read(&c, 1);
        hil_wait(9000); printf("d"); hil_sleep(UINT64_MAX);`),
    );
    sendAt(300, 'x');
    sendAt(400, 'y');
    await clock.advance(seconds(1));
    expect(events.map(([time, , text]) => `${time} ${text}`)).toEqual(['300 a', '1300 bc', '9000 d']);
  });

  test('a ticking program that goes on alone misses nothing, and prints at the right times', async () => {
    const { clock, firmware, events, sendAt } = boot(
      withFirmware(`for (int tick = 1;; tick++) {
        char c;
        hil_sleep(1000);
        if (tick % 2000 == 0) fprintf(stderr, "%d", tick);
        if (hil_uart_read(&c, 1)) hil_uart_write(&c, 1);
      }`),
    );
    sendAt(ms(2500), 'x');
    await clock.advance(ms(3000.5));
    firmware.receive(0, Buffer.from('y'));
    await clock.advance(seconds(1));
    expect(events).toEqual([
      [ms(2000), 'printed', '2000'],
      [ms(2500), 'uart 0', 'x'],
      [ms(3001), 'uart 0', 'y'],
      [ms(4000), 'printed', '4000'],
    ]);
  });

  test('is paced on the wall clock', async () => {
    const clock = new WallClock();
    const { events, sendAt } = boot(withFirmware(`hil_sleep(100000); ${ECHO}`), { clock });
    sendAt(ms(1), 'x');
    await vi.waitFor(() => expect(events).toEqual([[expect.any(Number), 'uart 0', 'x']]), 20_000);
    expect(events[0][0]).toBeGreaterThanOrEqual(ms(100));
  });
});

describe('UARTs', () => {
  test('each has its own bytes, and any of them ends a wait', async () => {
    const { clock, events, sendAt } = boot(
      withFirmware(`for (;;) {
        char c;
        hil_wait(UINT64_MAX);
        for (unsigned uart = 0; uart < HIL_UARTS; uart++)
          while (hil_uart_read_from(uart, &c, 1)) hil_uart_write_to(7 - uart, &c, 1);
      }`),
    );
    sendAt(5, 'ab', 7);
    sendAt(6, 'c', 2);
    await clock.advance(10);
    expect(events).toEqual([
      [5, 'uart 0', 'ab'],
      [6, 'uart 5', 'c'],
    ]);
  });

  test('a full FIFO loses the bytes that come during a sleep, but none while the program reads', async () => {
    const { clock, events, sendAt } = boot(withFirmware(`hil_sleep(100); ${ECHO}`), { fifo: 4 });
    sendAt(10, 'abc');
    sendAt(20, 'def');
    sendAt(200, 'ghijkl');
    await clock.advance(300);
    expect(events).toEqual([
      [20, 'overrun 0', 2],
      [100, 'uart 0', 'abcd'],
      [200, 'uart 0', 'ghij'],
      [200, 'uart 0', 'kl'],
    ]);
  });

  test('more bytes than a pipe holds pass both ways', async () => {
    const { clock, events, sendAt } = boot(withFirmware(ECHO));
    const text = Array.from({ length: 60_000 }, (_, index) => index).join();
    sendAt(1, text);
    await clock.advance(1);
    expect(events.map((event) => event[2]).join('')).toBe(text);
  });
});

describe('a program that goes wrong', () => {
  test.each([
    ['crashes', '*(volatile int *)0 = 1;', /^crashed with SIGSEGV/],
    ['aborts', 'abort();', /^crashed with SIGABRT/],
    ['exits', 'return 0;', /^exited with status 0/],
    ['loops', 'for (;;) continue;', /^is in an endless loop: it ran for 1 s of real time/],
    ['polls the time', 'while (hil_now_us() < 99999) continue;', /keeps calling hil_now_us/],
    ['polls the UART', 'char c; while (!hil_uart_read(&c, 1)) continue;', /keeps calling hil_uart_read/],
    ['waits for the past', 'for (;;) hil_wait(5);', /keeps calling hil_wait with a time that has already come/],
    ['writes for ever', 'static char b[400]; for (;;) hil_uart_write(b, sizeof b);', /more than 16 MiB/],
    ['prints for ever', 'for (;;) printf("%250s\\n", "last words");', /more than 16 MiB/],
    ['names a UART that there is not', 'hil_uart_write_to(8, "", 0);', /there is no UART 8/],
    ['overruns the heap', 'char *volatile b = malloc(4); b[4] = 1;', /heap-buffer-overflow[^]*main\.c:4/, 'address'],
    ['overflows', 'volatile int n = 0x7FFFFFFF; n++; hil_wait(UINT64_MAX);', /signed integer overflow/, 'undefined'],
  ])('%s: the time and last output are given, and it is gone', async (_, fault, message, sanitizer) => {
    const body = `hil_sleep(1000); hil_sleep(234); printf("%d last words", getpid());\n${fault}`;
    const flags = ['-include', 'unistd.h', ...(sanitizer ? [`-fsanitize=${sanitizer}`] : [])];
    // Only the plain loop may depend on the limit in real time.
    const stall = seconds(fault.startsWith('for (;;) continue') ? 1 : 60);
    const { clock, firmware, events } = boot(withFirmware(body, {}, flags), { stall });
    await clock.advance(seconds(1));
    expect(events.at(-1)).toEqual([1234, 'failed', expect.stringMatching(message)]);
    expect(events.at(-1)[2]).toMatch(/Its last output:\n[^]*last words/);
    await firmware.stop();
    await vi.waitFor(() => expect(isRunning(parseInt(events[0][2]))).toBe(false), 20_000);
  });

  test('its death is noticed while it waits for ever', async () => {
    const folder = withFirmware('printf("%d", getpid()); hil_wait(UINT64_MAX);', {}, ['-include', 'unistd.h']);
    const { clock, events } = boot(folder);
    await clock.advance(5);
    process.kill(Number(events[0][2]), 'SIGKILL');
    await vi.waitFor(async () => {
      await clock.advance(0);
      expect(events.at(-1)).toEqual([5, 'failed', expect.stringContaining('was ended by SIGKILL')]);
    }, 20_000);
  });

  test('one that does not use the header is told apart', async () => {
    const { clock, events } = boot(withFirmware('return 3;'));
    await clock.advance(1);
    expect(events).toEqual([[0, 'failed', expect.stringMatching(/status 3.*not called any function of hilbench.h/)]]);
  });
});

test('a child that a program leaves is ended with it', async () => {
  const body = 'int child = fork(); if (child == 0) pause(); printf("%d", child); hil_wait(UINT64_MAX);';
  const { clock, firmware, events } = boot(withFirmware(body, {}, ['-include', 'unistd.h']));
  await clock.advance(1);
  expect(isRunning(events[0][2])).toBe(true);
  await firmware.stop();
  await vi.waitFor(() => expect(isRunning(events[0][2])).toBe(false), 20_000);
});

test('a program exits normally at the end, so that it can write its coverage', async () => {
  const folder = withFirmware('hil_wait(UINT64_MAX);', {}, ['--coverage']);
  const { clock, firmware } = boot(folder);
  await clock.advance(1);
  await firmware.stop();
  expect(readdirSync(folder).filter((file) => file.endsWith('.gcda'))).toHaveLength(1);
});
