// Firmware as a device of a bench: built for the host, and bare-metal under QEMU.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { withFirmware } from '../cc.testkit.js';
import { hilbench, readJson, ROOT, scratch, startHilbench } from '../cli.testkit.js';
import { feature, isRunning } from '../lab.testkit.js';

const bench = (keys = '', rest = '') => `devices:\n  board: { protocol: lines, firmware: firmware, ${keys} }\n${rest}`;
const scenariosOf = (folder, out = 'reports') => readJson(folder, out, 'summary.json').scenarios;
const traceOf = (folder, out = 'reports') => readFileSync(join(folder, out, scenariosOf(folder, out)[0].trace), 'utf8');

async function expectPass(folder, ...args) {
  const { status, output } = await hilbench(folder, 'run', ...args);
  expect(status, output).toBe(0);
}

/** A copy of the example thermostat, built both ways. */
function built() {
  const root = scratch();
  for (const part of ['include', 'sim/thermostat', 'examples/thermostat'])
    cpSync(join(ROOT, part), join(root, part), { recursive: true, filter: (path) => !path.endsWith('/build') });
  execFileSync('make', { cwd: join(root, 'examples/thermostat') });
  return join(root, 'examples/thermostat');
}

describe('one feature file passes on the thermostat', () => {
  const FEATURE = join(ROOT, 'features/thermostat.feature');

  test('as a model, and as firmware on the host with the same bytes at the same times', async () => {
    const folder = built();
    // A whole day is the model's own test.
    const selection = [FEATURE, '--name', '^(?!A day)'];
    await expectPass(folder, ...selection, '--out', 'firmware');
    await expectPass(folder, ...selection, '--out', 'model', '--bench', join(ROOT, 'bench.yaml'));
    const packets = (out) =>
      scenariosOf(folder, out).map(({ trace }) =>
        readFileSync(join(folder, out, trace), 'utf8').match(/.*"type":"packet".*/g),
      );
    expect(packets('model').flat().length).toBeGreaterThan(1000);
    expect(packets('firmware')).toEqual(packets('model'));
  });

  // At the tolerance that users get, so a stall of the host calls for another try.
  const IN_REAL_TIME = { retry: 2 };

  test(
    'as bare-metal firmware under QEMU, through a serial port, with a reset before each scenario',
    IN_REAL_TIME,
    async () => {
      const folder = built();
      await expectPass(folder, FEATURE, '--target', 'qemu');
      const passed = scenariosOf(folder).filter(({ status }) => status === 'passed');
      expect(passed.length).toBeGreaterThanOrEqual(7);
      // The first has a board that has just been started.
      for (const { trace } of passed.slice(1))
        expect(readFileSync(join(folder, 'reports', trace), 'utf8')).toContain('"type":"reset"');
    },
  );

  test('as firmware on the host, paced by the wall clock behind a socket', IN_REAL_TIME, async () => {
    await expectPass(built(), FEATURE, '--target', 'tcp', '--name', 'ping|reset');
  });
});

test.each([
  ['a command', (text) => text],
  ['a new process', (text) => text.replace(/reset:\n.*/, 'reset: process')],
])('a failing run under QEMU, reset by %s, replays with the same messages once QEMU is gone', async (_, edit) => {
  const folder = built();
  const ping = 'When I send PING with token = 1';
  const wrong = 'Then I receive STATUS within 10 s\nAnd its celsius is 3';
  const scenarios = feature(
    `${ping}\nThen I receive PONG with token = 1 within 10 s`,
    `Given the link delays packets from the device by 300 ms\n${ping}\nThen I receive PONG within 20 ms`,
    `Given the link drops the next PING to the device\n${ping}\nAnd I reset the device\n${wrong}`,
    `Given the link goes down for 20 ms\nWhen I wait 50 ms\nAnd I change the baud rate to 19200\n${wrong}`,
    'Given I never receive STATUS with mode = HEATING\nWhen I send HEAT with celsius = 30\nAnd I wait 10 s',
  );
  writeFileSync(join(folder, 'a.feature'), scenarios);
  writeFileSync(join(folder, 'bench.yaml'), edit(readFileSync(join(folder, 'bench.yaml'), 'utf8')));
  expect((await hilbench(folder, 'run', 'a.feature', '--target', 'qemu', '--out', 'lab')).status).toBe(1);
  for (const part of ['build', 'mps2-an385']) rmSync(join(folder, part), { recursive: true });
  expect((await hilbench(folder, 'run', 'a.feature', '--replay', 'lab')).status).toBe(1);

  const messages = (out) => scenariosOf(folder, out).map(({ status, message }) => message || status);
  const causes = [
    /^passed$/,
    /Expected PONG/,
    /celsius[^]*dropped PING[^]*reset/,
    /celsius[^]*19200/,
    /never to receive/,
  ];
  expect(messages('lab')).toEqual(causes.map((cause) => expect.stringMatching(cause)));
  expect(messages('reports')).toEqual(messages('lab'));
});

/** Answers each line with its uptime in milliseconds, and logs it. */
const CLOCK = `for (;;) {
  char byte, text[32];
  hil_wait(UINT64_MAX);
  while (hil_uart_read(&byte, 1)) if (byte == '\\n') {
    puts("asked");
    hil_uart_write(text, (size_t)sprintf(text, "up %lu\\n", (unsigned long)(hil_now_us() / 1000)));
  }
}`;
const ask = (uptime) => `When I send the line "?"\nThen I receive a line matching "^up ${uptime}$" within 0 ms`;

test('uptime, drift and reset set the time that it sees', async () => {
  await expectPass(
    withFirmware(CLOCK, {
      'bench.yaml': bench('uptime: 50 d'),
      'features/a.feature': feature(
        `When I wait 2 s\n${ask(4320002000)}\nWhen I reset the device\n${ask(4320000000)}`,
        `Given the device has been up for 7 s\nAnd the device's clock runs 1 % slow\nWhen I wait 100 s\n${ask(106000)}`,
      ),
    }),
  );
});

test('a ticking program sees a byte that is sent at the end of a wait in time', async () => {
  const body = `for (char byte;; hil_sleep(1000)) if (hil_uart_read(&byte, 1)) hil_uart_write("ok\\n", 3);`;
  const steps = 'When I wait 10.5 ms\nAnd I send the text "x"\nThen I receive the text "ok" between 0.5 ms and 0.5 ms';
  await expectPass(withFirmware(body, { 'bench.yaml': bench(), 'features/a.feature': feature(steps) }));
});

test('its output is in the trace at its simulated time, and a seed gives the same trace', async () => {
  const steps =
    'Given the link adds up to 5 ms of jitter to packets from the device\nWhen I wait 1 s\n' +
    'And I send the line "?"\n'.repeat(20);
  const folder = withFirmware(CLOCK, { 'bench.yaml': bench('line: 100000'), 'features/a.feature': feature(steps) });
  await expectPass(folder, '--out', 'a');
  await expectPass(folder, '--out', 'b');
  expect(traceOf(folder, 'a')).toContain('{"t":1000200,"type":"output","device":"board","text":"asked\\n"}');
  expect(traceOf(folder, 'b')).toBe(traceOf(folder, 'a'));
});

test('a small FIFO overruns during a busy delay, and the failure says so', async () => {
  const body = `char bytes[99]; hil_sleep(50000); hil_uart_write(bytes, hil_uart_read(bytes, 99)); hil_wait(UINT64_MAX);`;
  const steps = 'When I send the text "abcdef"\nThen I receive the text "abcdef" within 1 s';
  const folder = withFirmware(body, {
    'bench.yaml': bench('fifo: 4, line: 9600'),
    'features/a.feature': feature(steps),
  });
  const { status, output } = await hilbench(folder, 'run');
  expect(status).toBe(1);
  expect(output).toMatch(/"abcd"[^]*receive FIFO was full and lost 1 byte/);
});

test('it runs beside other firmware, with a further port and a wire as UARTs 1 and 2', async () => {
  const relay = `for (char byte;; hil_wait(UINT64_MAX)) {
    while (hil_uart_read(&byte, 1)) hil_uart_write_to(2, &byte, 1);
    while (hil_uart_read_from(2, &byte, 1)) hil_uart_write_to(1, &byte, 1);
  }`;
  const shouter = withFirmware(`for (char byte;; hil_wait(UINT64_MAX))
    while (hil_uart_read_from(1, &byte, 1)) byte ^= 32, hil_uart_write_to(1, &byte, 1);`);
  const rest = `  debug: { protocol: lines, portOf: board }
  shouter: { protocol: lines, firmware: ${join(shouter, 'firmware')} }
wires:
  bus: { between: [board, shouter], protocol: raw, line: 10000 }\n`;
  const steps = 'When I send the text "hi" to board\nThen I receive the text "HI" from debug between 3 ms and 3 ms';
  await expectPass(withFirmware(relay, { 'bench.yaml': bench('', rest), 'features/a.feature': feature(steps) }));
});

test.each([
  ['a crash', '*(volatile int *)0 = 1;', 'crashed with SIGSEGV'],
  ['an exit', 'return 0;', 'exited with status 0'],
  ['an endless loop', 'for (;;) continue;', 'is in an endless loop'],
  ['a sanitizer report', 'char *volatile b = malloc(4); b[4] = 1;', 'exited[^]*heap-buffer-overflow', 'address'],
])('%s fails the scenario even after its last step, and the next starts afresh', async (_, fault, what, sanitizer) => {
  const files = {
    'bench.yaml': bench(sanitizer ? '' : 'stallTimeout: 2 s'),
    'features/a.feature': feature('When I wait 1.5 s\nAnd I send the text "x"', 'Then I receive nothing for 1 h'),
  };
  const body = `hil_wait(UINT64_MAX); printf("last words");\n${fault}`;
  const folder = withFirmware(body, files, sanitizer ? [`-fsanitize=${sanitizer}`] : []);
  expect((await hilbench(folder, 'run')).status).toBe(1);
  const [first, second] = scenariosOf(folder);
  expect(first.message).toMatch(new RegExp(`At 1.5 s the firmware of board ${what}`));
  expect(first.message).toMatch(/Its last output:\n {2}last words/);
  expect(second.status).toBe('passed');
});

test.each([
  ['SIGINT', 'for (;;) continue;'],
  ['SIGINT', 'for (;;) hil_sleep(1);'],
  ['SIGKILL', 'for (;;) continue;'],
])('%s ends the bench during `%s`, and neither the program nor its child is left', async (signal, loop) => {
  const body = `hil_sleep(1);
    int child = fork();
    if (child == 0) for (;;) pause();
    FILE *file = fopen("pids", "w"); fprintf(file, "%d %d %s", getpid(), child, getenv("HILBENCH_TO_BENCH")); fclose(file);
    ${loop}`;
  const files = { 'bench.yaml': bench('stallTimeout: 1 h'), 'features/a.feature': feature('When I wait 1000 d') };
  const folder = withFirmware(body, files, ['-include', 'unistd.h']);
  const { child, done } = startHilbench(folder, 'run');
  const noted = () => readFileSync(join(folder, 'pids'), 'utf8').split(' ');
  await vi.waitFor(() => expect(noted()).toHaveLength(3), 60_000);
  const [program, itsChild, pipe] = noted();
  expect([program, itsChild].map(isRunning)).toEqual([true, true]);
  child.kill(signal);
  if (signal === 'SIGINT') expect((await done).stderr).toContain('interrupted');
  await vi.waitFor(
    () => expect([isRunning(program), isRunning(itsChild), existsSync(pipe)]).toEqual([false, false, false]),
    20_000,
  );
});

test.each([
  ['firmware: nothing', /bench.yaml:2: There is no file nothing. Build the firmware first/],
  ['firmware: bench.yaml', /bench.yaml:2: bench.yaml is not executable/],
  ['model: none, fifo: 4', /bench.yaml:2: "fifo" is only for a device with "firmware"/],
])('the bench cannot run with %s', async (keys, message) => {
  const files = {
    'bench.yaml': `devices:\n  board: { protocol: lines, ${keys} }`,
    'features/a.feature': feature('When I wait 1 s'),
  };
  const { status, stderr } = await hilbench(scratch(files), 'run');
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
