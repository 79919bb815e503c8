// Boards, hooks and line steps, through the built command line. The boards are Node programs on loopback.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readBenchFile } from '../src/bench/bench-file.js';
import { until } from '../src/links/contract.testkit.js';
import { offerTcp } from '../src/links/offer.js';
import { fakeComServer } from '../src/links/rfc2217/server.testkit.js';
import { hilbench, readJson, ROOT, scratch, start, startHilbench } from './cli.testkit.js';
import { closing, feature, isRunning, labBench, outcomes } from './lab.testkit.js';

/** Greets each client, and obeys lines. With a second argument, it is the client. */
const BOARD = `
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
const [port, calls] = process.argv.slice(2);
let count = 0;
writeFileSync('pid', String(process.pid));
console.log('emulator starting');
const talk = (socket) => socket.on('error', () => {}).on('data', (line) => {
  if (line.includes('count')) socket.write('count ' + ++count + '\\n');
  if (line.includes('chatter')) setTimeout(() => socket.write('old news\\n', () => writeFileSync('said', '')), 200);
  if (line.includes('redial')) socket.end('half a li').on('close', () => talk(connect(port, '127.0.0.1')));
  if (line.includes('unplug')) socket.end('half a li');
  if (line.includes('crash')) (socket.destroy(), setTimeout(() => (console.error('hard fault'), process.exit(3)), 10));
}).write('booted\\n');
if (calls) (talk(connect(port, '127.0.0.1')), setInterval(() => {}, 1000));
else createServer(talk).listen(port, '127.0.0.1');
`;
const node = (code: string) => [process.execPath, '-e', code];
const log = (word: string) => node(`require('fs').appendFileSync('log', '${word} '); console.log('did ${word}')`);
const EMULATOR = { link: 'tcp://127.0.0.1:{port}', process: [process.execPath, 'board.mjs', '{port}'] };
const COUNT = (n: number) => `When I send the line "count"\nThen I receive the text "count ${n}" within 10 s`;
const BOOTED = 'Then I receive the text "booted" within 10 s';

const lab = (board, scenarios: string[], target = {}) =>
  scratch({ 'bench.yaml': labBench(board, target), 'board.mjs': BOARD, 'features/a.feature': feature(...scenarios) });
const run = (folder: string, ...args) => hilbench(folder, 'run', '--target', 'lab', ...args);
const read = (...path) => readFileSync(join(...path), 'utf8');
const traceOf = (folder: string, index: number) =>
  read(folder, 'reports', readJson(folder, 'reports/summary.json').scenarios[index].trace);
const replay = (folder: string) => hilbench(folder, 'run', '--replay', 'reports', '--out', 'again');

describe("a device's process", () => {
  test('runs for the whole run between the hooks, and what they print is in the trace', async () => {
    const hooks = { beforeRun: log('flash'), beforeScenario: log('each'), afterRun: log('off') };
    const folder = lab(EMULATOR, [`${BOOTED}\n${COUNT(1)}`, COUNT(2)], hooks);
    expect(await run(folder, '--parallel', '2')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('take turns'),
    });
    expect(read(folder, 'log')).toBe('flash each each off ');
    expect(traceOf(folder, 0)).toMatch(/did flash[^]*emulator starting[^]*did each/);
    expect(isRunning(read(folder, 'pid'))).toBe(false);
  });

  test.each([
    ['a server', EMULATOR],
    ['a client', { link: 'tcp-server://:{port}', process: [...EMULATOR.process, 'calls'] }],
  ])('that is %s starts afresh at each reset, and the run replays', async (_, board) => {
    const scenario = `${BOOTED}\n${COUNT(1)}\nWhen I reset the device\n${BOOTED}\n${COUNT(1)}`;
    const folder = lab({ ...board, reset: 'process', resetBeforeScenario: true, ready: { line: '^booted$' } }, [
      scenario,
      scenario,
    ]);
    expect(await run(folder)).toMatchObject({ status: 0 });
    expect(await replay(folder)).toMatchObject({ status: 0 });
  });

  test('that dies fails its scenario and the next, and never passes a silence', async () => {
    const folder = lab(EMULATOR, [
      `${BOOTED}\nWhen I send the line "crash"\nThen I receive no line matching "x" for 60 s`,
      'Then I receive nothing for 10 ms',
    ]);
    expect((await run(folder)).status).toBe(1);
    expect(outcomes(folder)).toEqual([
      expect.stringMatching(/status 3[^]*hard fault/),
      expect.stringMatching(/status 3[^]*hard fault/),
    ]);
  });

  test('that dies is started again for the next scenario if it can be, and its death replays word for word', async () => {
    const folder = lab({ ...EMULATOR, reset: 'process' }, [
      `${BOOTED}\nWhen I send the line "crash"\nThen I receive no line matching "x" for 60 s`,
      `${BOOTED}\n${COUNT(1)}`,
      COUNT(2),
    ]);
    await run(folder);
    expect(outcomes(folder)).toEqual([expect.stringContaining('status 3'), 'passed', 'passed']);
    await replay(folder);
    expect(outcomes(folder, 'again')).toEqual(outcomes(folder));
  });

  test('that drops its link and lives on fails a scenario that ends meanwhile', async () => {
    const folder = lab({ link: 'tcp-server://:{port}', process: [...EMULATOR.process, 'calls'] }, [
      `${BOOTED}\nWhen I send the line "unplug"\nThen I receive the text "half" within 10 s\nWhen I wait 150 ms`,
    ]);
    await run(folder);
    expect(outcomes(folder)).toEqual([expect.stringContaining('was lost at')]);
  });

  test('is not taken for the new firmware while a reset command runs, with `discard`', async () => {
    const scenario = 'When I send the line "chatter"\nAnd I reset the device\nThen I receive nothing for 10 ms';
    const reset = {
      run: node(`setInterval(() => require('fs').existsSync('said') && setTimeout(process.exit, 300), 10)`),
      discard: true,
    };
    const folder = lab({ ...EMULATOR, reset }, [`${BOOTED}\n${scenario}`]);
    expect(await run(folder)).toMatchObject({ status: 0 });
    expect(traceOf(folder, 0)).toMatch(/"type":"reset"[^]*"type":"rx"/);
    expect(await replay(folder)).toMatchObject({ status: 0 });
  });

  test('that cannot start stops the run, with its output', async () => {
    const folder = lab({ ...EMULATOR, process: node('console.error("no such machine"); process.exit(1)') }, [BOOTED]);
    expect(await run(folder)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/exited with status 1[^]*\n {2}no such machine/),
    });
  });

  test('dies with a run that is killed', async () => {
    const folder = lab(EMULATOR, ['When I wait 60 s']);
    const { child } = startHilbench(folder, 'run', '--target', 'lab');
    await until(() => existsSync(join(folder, 'pid')) && read(folder, 'pid'));
    child.kill('SIGKILL');
    await until(() => !isRunning(read(folder, 'pid')));
  });
});

describe('a lost link', () => {
  test('that is back before the step that awaits it begins starts a new line and window', async () => {
    const board = { link: 'tcp-server://:{port}', process: [...EMULATOR.process, 'calls'] };
    const steps = `${BOOTED}\nWhen I send the line "redial"\nAnd I am busy\nThen the device reconnects within 20 s`;
    const folder = lab(board, [`${steps}\nAnd I receive a line matching "^booted$" within 10 s`]);
    mkdirSync(join(folder, 'steps'));
    const busy = `import { When } from '@cucumber/cucumber';
      When('I am busy', () => new Promise((done) => setTimeout(done, 500)));`;
    writeFileSync(join(folder, 'steps/busy.mjs'), busy);
    expect(await run(folder)).toMatchObject({ status: 0 });
  });

  test('fails a silence at once, is back for the next scenario, and can be awaited', async () => {
    const unplug = `${BOOTED}\nWhen I send the line "unplug"`;
    const folder = lab(EMULATOR, [
      `${unplug}\nThen I receive no line matching "x" for 60 s`,
      `${unplug}\nThen the device reconnects within 20 s\nAnd I receive a line matching "^booted$" within 10 s\n${COUNT(1)}`,
      'Then the device is replugged within 50 ms',
    ]);
    const expected = [expect.stringContaining('was lost at'), 'passed', expect.stringContaining('never lost')];
    await run(folder);
    expect(outcomes(folder)).toEqual(expected);
    await replay(folder);
    expect(outcomes(folder, 'again')).toEqual(expected);
  });
});

describe('commands', () => {
  test('a hook that fails stops the run, and afterRun still clears up', async () => {
    const folder = lab(EMULATOR, [BOOTED], { beforeRun: 'echo no probe && exit 4', afterRun: log('off') });
    expect(await run(folder)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/beforeRun hook exited with status 4[^]*\n {2}no probe/),
    });
    expect(read(folder, 'log')).toBe('off ');
  });

  test('an afterRun that fails is an error of the run', async () => {
    expect(await run(lab(EMULATOR, [BOOTED], { afterRun: 'exit 4' }))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('afterRun hook exited'),
    });
  });

  test('a reset that hangs is stopped', async () => {
    const folder = lab(
      { ...EMULATOR, reset: { run: node('setInterval(() => {}, 100)') } },
      ['When I reset the device'],
      { commandTimeout: '200 ms' },
    );
    await run(folder);
    expect(outcomes(folder)).toEqual([expect.stringContaining('reset command of board did not end within 200 ms')]);
  });

  test('Ctrl-C ends a hook', async () => {
    const folder = lab(EMULATOR, [BOOTED], {
      beforeRun: node(`require('fs').writeFileSync('pid', '' + process.pid); setInterval(() => {}, 100)`),
    });
    const { child, done } = startHilbench(folder, 'run', '--target', 'lab');
    await until(() => existsSync(join(folder, 'pid')) && read(folder, 'pid'));
    child.kill('SIGINT');
    expect((await done).status).toBeGreaterThan(0);
    expect(isRunning(read(folder, 'pid'))).toBe(false);
  });

  test('a board with no reset method, no control lines or no sign of life says so', async () => {
    const folder = lab(EMULATOR, ['When I reset the device', 'When I set DTR low']);
    const unready = lab({ ...EMULATOR, ready: { text: 'login:', within: '1 s' } }, [BOOTED]);
    await Promise.all([run(folder), run(unready)]);
    expect(outcomes(folder)).toEqual([
      expect.stringContaining('no reset method'),
      expect.stringContaining('carries only data'),
    ]);
    expect(outcomes(unready)).toEqual([expect.stringMatching(/not ready: the text "login:" did not come within 1 s/)]);
  });

  test('a misspelt packet as the sign of life is located', async () => {
    const { status, stderr } = await run(lab({ ...EMULATOR, ready: { packet: 'LIEN' } }, [BOOTED]));
    expect([status, stderr]).toEqual([2, expect.stringMatching(/bench.yaml:\d+: There is no packet "LIEN"/)]);
  });

  test.each([
    [{ link: 'seral:///dev/x' }, /bench.yaml:\d+: .*Did you mean "serial"/],
    [{ link: 'COM3', reset: 'dts' }, /bench.yaml:\d+: "dts" is not a way to reset/],
    [{ link: 'COM3', ready: { txt: 'a' } }, /bench.yaml:\d+: .*Did you mean "text"/],
  ])('a mistake in a board is located (%#)', (board, message) => {
    expect(() => readBenchFile(join(lab(board, []), 'bench.yaml'))).toThrow(message);
  });
});

describe('a board with control lines', () => {
  /** Behind an RFC 2217 server. It speaks as DTR falls, and boots 1 ms after DTR rises. */
  async function board() {
    const { url, link } = await offerTcp();
    const server = fakeComServer(closing(link), (command, value) => {
      if (command === 5 && value[0] === 8) setTimeout(() => server.write(Buffer.from('booted\n')), 1);
      if (command === 5 && value[0] === 9) server.write(Buffer.from('last words\n'));
      if (command === 11) server.notify(107, 0x10);
      return value;
    });
    const clients = [];
    server.listen({ data() {}, up: () => clients.push(server.commands.length) });
    const controls = () =>
      server.commands.flatMap(([command, ...value]) =>
        command === 5 ? value : command === 1 ? Buffer.from(value).readUInt32BE() : [],
      );
    return { link: url.replace('tcp', 'rfc2217'), clients, controls };
  }

  test('is reset by DTR before each scenario with no reopening, and its first output is caught', async () => {
    const { link, clients, controls } = await board();
    const folder = lab({ link, reset: { pulse: 'DTR', hold: '10 ms' }, resetBeforeScenario: true }, [
      BOOTED,
      BOOTED,
      BOOTED,
    ]);
    expect((await run(folder)).status).toBe(0);
    expect([clients.length, controls()]).toEqual([1, [115_200, 9, 8, 9, 8, 9, 8]]);
  });

  test('is not made ready by what its old firmware says during the pulse', async () => {
    const ready = { text: 'last words', within: '200 ms' };
    const folder = lab({ link: (await board()).link, reset: 'dtr', ready }, [BOOTED]);
    await run(folder);
    expect(outcomes(folder)).toEqual([expect.stringContaining('board is not ready')]);
  });

  test('takes line steps, which are undone when the scenario ends, and replay', async () => {
    const { link, controls } = await board();
    const steps =
      'When I set RTS high\nAnd I send a break for 5 ms\nAnd I change the baud rate to 9600\nThen CTS is high';
    const folder = lab({ link, rts: 'low' }, [steps, 'Then DCD is high']);
    const expected = ['passed', expect.stringContaining('Expected DCD of board to be high, but it is low')];
    await run(folder);
    expect([outcomes(folder), controls()]).toEqual([expected, [12, 115_200, 11, 5, 6, 9600, 115_200, 6, 12]]);
    await replay(folder);
    expect(outcomes(folder, 'again')).toEqual(expected);
  });

  test('is refused to a second run before any hook, and is free once the first is killed', async () => {
    const { link, clients } = await board();
    const first = startHilbench(lab({ link }, ['When I wait 60 s']), 'run', '--target', 'lab');
    await until(() => clients.length > 0);
    const refused = lab({ link }, ['When I wait 1 ms'], { beforeRun: log('flash') });
    const queued = run(lab({ link, waitIfBusy: '1 min' }, ['When I wait 1 ms']));
    expect(await run(refused)).toMatchObject({ status: 2, stderr: expect.stringContaining(`${link} (board) is busy`) });
    expect([clients.length, existsSync(join(refused, 'log'))]).toEqual([1, false]);
    first.child.kill('SIGKILL');
    expect((await queued).status).toBe(0);
  });

  test("is taken in turn by cucumber's own workers", async () => {
    const { link } = await board();
    const scenario = `${BOOTED}\nAnd I receive nothing for 200 ms`;
    const folder = lab({ link, reset: 'dtr', resetBeforeScenario: true }, [scenario, scenario, scenario]);
    const cucumber = [
      join(ROOT, 'node_modules/@cucumber/cucumber/bin/cucumber.js'),
      '--parallel',
      '2',
      '--import',
      createRequire(import.meta.url).resolve('hilbench/steps'),
    ];
    const { done } = start(process.execPath, [...cucumber, '--world-parameters', '{"hilbench":{"target":"lab"}}'], {
      cwd: folder,
    });
    expect(await done).toMatchObject({ status: 0, stdout: expect.stringContaining('3 passed') });
  });
});

test('a model sees lines, a break and a baud mismatch on the virtual UART', async () => {
  const fast = 'When I send the line "fast"\nAnd I wait 1 ms';
  const hello = 'When I send the line "hello"\nThen I receive the text "hello" within 50 ms';
  const folder = scratch({
    'bench.yaml': 'devices: { modem: { protocol: lines, line: 9600, model: modem.ts } }',
    'modem.ts': `export default ({ clock, port }) => {
      port.onSignals(({ rts }) => clock.after(3000, () => port.setSignals({ cts: rts })));
      port.onBreak((duration) => port.write('break ' + duration));
      port.on('LINE', ({ text }) => (text === 'fast' ? port.setLine('115200') : port.write(text)));
    };`,
    'features/a.feature': feature(
      'When I set RTS low\nThen CTS is high\nAnd CTS is low within 3 ms',
      'When I set RTS low\nThen CTS is low within 2999 us',
      'When I send a break for 2 ms\nThen I receive the text "break 2000" within 11 ms',
      `${fast}\nAnd I change the baud rate to 115200\n${hello}`,
      `${fast}\n${hello}`,
    ),
  });
  const expected = [
    'passed',
    expect.stringContaining('stayed high'),
    'passed',
    'passed',
    expect.stringContaining('Expected the text "hello"'),
  ];
  await hilbench(folder, 'run');
  expect(outcomes(folder)).toEqual(expected);
  await replay(folder);
  expect(outcomes(folder, 'again')).toEqual(expected);
  expect((await hilbench(folder, 'run', '--name', 'Number 4', '--target', 'tcp', '--tolerance', '5s')).status).toBe(0);
});
