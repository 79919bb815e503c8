// The command line of `run`, `init` and `steps`: exit statuses, files, and users' mistakes.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { topics } from '../steps/topics.js';
import { PUPPET, scenario } from './cases.testkit.js';
import { CLI, hilbench, readJson, ROOT, scratch, start, startHilbench } from './cli.testkit.js';

const feature = (...scenarios) =>
  `@device:puppet\nFeature: F\n${scenarios.map(([name, steps]) => scenario(name, steps)).join('')}`;
const PASSES = ['It passes', 'I send SAY; I receive A within 5 ms'];
const LONG = ['It takes long', 'I keep sending SAY every 100 ms; I wait 3000 d'];

function bench(files = {}) {
  const folder = scratch({ 'features/a.feature': feature(PASSES), ...files });
  cpSync(PUPPET, folder, { recursive: true, force: false });
  return folder;
}

const traces = (folder) =>
  readdirSync(join(folder, 'traces')).map((file) => readFileSync(join(folder, 'traces', file), 'utf8'));

test('a run writes its summary, and exits 1 on a failure', async () => {
  const folder = bench({
    'features/a.feature': `${feature(PASSES, ['It fails', 'I receive A within 1 ms'])}  @hardware\n${scenario('It is skipped', 'I wait 1 s')}`,
  });
  const { status, stdout } = await hilbench(folder, 'run', '--seed', '7');
  expect(status).toBe(1);
  expect(stdout).toMatch(/1 passed, 1 failed, 1 skipped\n.* simulated in .* of real time/);
  const summary = readJson(folder, 'reports/summary.json');
  expect(summary).toMatchObject({ format: 1, target: 'sim', seed: 7, passed: 1, failed: 1 });
  expect(summary.scenarios.map((one) => one.status)).toEqual(['passed', 'failed', 'skipped']);
  for (const file of ['junit.xml', 'index.html', ...summary.scenarios.map(({ trace }) => trace)])
    expect(existsSync(join(folder, 'reports', file))).toBe(true);

  const [, command] = /Repeat with: hilbench (.*)/.exec(summary.scenarios[1].message);
  await hilbench(folder, ...command.split(' '));
  expect(readJson(folder, 'reports/summary.json').scenarios).toEqual([summary.scenarios[1]]);
});

test('a seed gives the same traces, and another seed others', async () => {
  const folder = bench({
    'features/a.feature': feature([
      'Lossy',
      'the link drops 50 % of packets from the device; I send SAY with times = 50; I wait 1 s',
    ]),
  });
  await Promise.all(
    [
      ['a', '1'],
      ['b', '1'],
      ['c', '2'],
    ].map(([out, seed]) => hilbench(folder, 'run', '--out', out, '--seed', seed)),
  );
  const [a, b, c] = ['a', 'b', 'c'].map((out) => traces(join(folder, out))[0]);
  expect(b).toBe(a);
  expect(c.slice(c.indexOf('\n'))).not.toBe(a.slice(a.indexOf('\n')));
});

test('tolerance widens bounds, is reported, and counts once over a series', async () => {
  const folder = bench({
    'features/a.feature': feature(
      ['Late', 'I send SAY; I receive A within 3 ms'],
      ['Drift', 'I send SAY with times = 4, every = 11; I receive 4 A every 10 ms'],
      ['Silence', 'I send SAY; I receive no A for 5 ms'],
    ),
  });
  const { stdout } = await hilbench(folder, 'run', '--tolerance', '2ms');
  expect(stdout).toMatch(/✔ Late .*only thanks to the tolerance/);
  expect(stdout).toMatch(/✘ Drift[^]*33 ms after the first, over 3 intervals, 3 ms late[^]*✘ Silence/);
});

const device = (keys) => ({ 'bench.yaml': `devices:\n  puppet:\n${keys.map((key) => `    ${key}\n`).join('')}` });

test.each([
  [
    'a misspelt key',
    device(['protocol: raw', 'modle: puppet.ts']),
    [],
    'bench.yaml:4: Unknown key "modle". Did you mean "model"?',
  ],
  ['a bad line', device(['protocol: raw', 'line: 9600 9X1']), [], 'bench.yaml:4: "9600 9X1" is not a line setting'],
  ['a missing model', device(['protocol: raw', 'model: no.ts']), [], 'bench.yaml:4: There is no file no.ts'],
  ['a missing protocol', device(['protocol: no.yaml', 'model: puppet.ts']), [], /bench\.yaml:3: .*no\.yaml/],
  ['no model and no link', device(['protocol: raw']), [], /bench\.yaml:2: .*--attach puppet=/],
  [
    'a misspelt protocol key',
    { 'protocol.yaml': 'framing: cobs\nchecksun: sum-8' },
    [],
    /^protocol\.yaml:2: .*"checksum"/,
  ],
  ['a model that does not compile', { 'puppet.ts': '\nconst = 1' }, [], /^puppet\.ts:2: /],
  ['steps that do not compile', { 'steps/own.ts': '\nconst = 1' }, [], /^steps\/own\.ts:2: /],
  [
    'bad Gherkin',
    { 'features/a.feature': `${feature(PASSES)}    Wen I wait 1 s` },
    [],
    'features/a.feature:6: Cannot read "Wen I wait 1 s"',
  ],
  [
    'a step taken for a description',
    { 'features/a.feature': 'Feature: F\n Scenario: S\n  given I never receive A\n  When I wait 1 s' },
    [],
    'features/a.feature:3: "given I never',
  ],
  [
    'a misspelt column',
    { 'features/a.feature': `${feature(['S', 'I never receive the text "<eror>"'])}Examples:\n|error|\n|x|` },
    [],
    'features/a.feature:4: the examples have no column "eror". Did you mean <error>?',
  ],
  [
    'examples with no row',
    { 'features/a.feature': `${feature(PASSES, ['S', 'I wait <time>'])}Examples:\n|time|` },
    [],
    'features/a.feature:8: these examples have no row',
  ],
  [
    'an endless line',
    { 'features/a.feature': `\n${'x'.repeat(20_001)}` },
    [],
    'features/a.feature:2: this line is over the limit',
  ],
  ['JavaScript steps with bad syntax', { 'steps/own.mjs': '\nlet a = ;' }, [], 'steps/own.mjs:2: Unexpected ";"'],
  ['a misspelt import', { 'steps/own.ts': "import { sm } from 'hilbench'; sm();" }, [], /^steps.own.ts: .* 'sm'/],
  ['a line with no scenario', {}, ['features/a.feature:2'], 'features/a.feature:2: no scenario is on this line'],
  ['a misspelt target', {}, ['--target', 'ptty'], 'Did you mean "pty"?'],
  ['a misspelt device', {}, ['--attach', 'pupet=serial://x'], 'Did you mean "puppet"?'],
  ['a missing port', {}, ['--attach', 'puppet=serial://./no-such-port'], 'no-such-port'],
  ['a misspelt path', {}, ['features/a.feature', 'features/b.feature'], 'features/b.feature: there is no such file'],
  ['a bad flag', {}, ['--tolerance', '20'], '--tolerance: "20" is not a duration'],
  ['a bad tag expression', {}, ['--tags', '@a and'], '@a and'],
  ['nothing selected', {}, ['--name', 'nothing (like) this['], 'No scenario ran'],
])('%s exits 2', async (_, files, flags, message) => {
  const { status, stderr } = await hilbench(bench(files), 'run', ...flags);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(2);
});

test('a scenario with no steps fails, and so does a hook that does not await its expectation', async () => {
  const folder = bench({
    'features/a.feature': `${feature(PASSES)}  Scenario: Empty\n`,
    'steps/own.js': `import { After } from '@cucumber/cucumber';
      After(function () { this.expect('B', { within: 1000 }); });`,
  });
  expect((await hilbench(folder, 'run')).status).toBe(1);
  expect(readJson(folder, 'reports/summary.json').scenarios.map(({ message }) => message)).toEqual([
    expect.stringContaining('A hook ended before its send, wait or expectation did'),
    expect.stringContaining('This scenario has no steps'),
  ]);
});

test('files as Windows saves them read like clean ones', async () => {
  const saved = (text) => `\ufeff${text.replaceAll('\n', ' \r\n')}`;
  const files = Object.fromEntries(
    ['bench.yaml', 'protocol.yaml', 'puppet.ts'].map((file) => [file, saved(readFileSync(join(PUPPET, file), 'utf8'))]),
  );
  const folder = bench({
    ...files,
    'puppet.ts': Buffer.from(files['puppet.ts'], 'utf16le'),
    'features/a.feature': saved(feature(PASSES)),
    'features/odd [1] (copy).FEATURE': Buffer.from(saved(feature(PASSES)), 'utf16le'),
    'features/old.feature': Buffer.from(
      feature(['In Latin-1', 'I\xa0send SAY; I receive A at 19 ms ± 1 µs']),
      'latin1',
    ),
  });
  expect((await hilbench(folder, 'run')).stdout).toContain('3 passed, 0 failed');
});

test.each([[[]], [['--parallel', '2']]])(
  'Ctrl-C ends a long wait, and the reports are still written (%j)',
  async (flags) => {
    const folder = bench({ 'features/a.feature': feature(PASSES, LONG, LONG, LONG) });
    const { child, shows, done } = startHilbench(folder, 'run', ...flags);
    await shows(/✔ It passes/);
    child.kill('SIGINT');
    expect(await done).toMatchObject({ status: 1, stderr: 'The run was interrupted.\n' });
    expect(readJson(folder, 'reports/summary.json').scenarios.map(({ status }) => status)).toEqual([
      'passed',
      'failed',
      'failed',
      'failed',
    ]);
  },
);

test('a killed run leaves nothing that reads as a pass', async () => {
  const folder = bench();
  await hilbench(folder, 'run');
  writeFileSync(join(folder, 'features/a.feature'), feature(PASSES, LONG));
  const { child, shows, done } = startHilbench(folder, 'run');
  await shows(/✔ It passes/);
  child.kill('SIGKILL');
  await done;
  expect(existsSync(join(folder, 'reports/summary.json'))).toBe(false);
  expect((await hilbench(folder, 'report', 'reports')).status).not.toBe(0);
  expect(readJson(folder, 'reports/summary.json').scenarios.map(({ status }) => status)).toEqual(['passed', 'failed']);
});

test.skipIf(process.platform === 'win32')('a trace that cannot be written fails its scenario', async () => {
  const folder = bench({ 'features/a.feature': feature(['Big', 'I keep sending SAY every 100 ms; I wait 1 h']) });
  const { status, stdout } = await start(
    'sh',
    ['-c', 'trap "" XFSZ; ulimit -f 4000; exec "$@"', 'sh', process.execPath, CLI, 'run'],
    { cwd: folder },
  ).done;
  expect(stdout).toMatch(/✘ Big[^]*\.jsonl: .*too large/);
  expect(status).toBe(1);
  expect(readJson(folder, 'reports/summary.json')).toMatchObject({ passed: 0, failed: 1 });
});

test("cucumber's formatters work beside ours", async () => {
  const folder = bench();
  const { stdout } = await hilbench(folder, 'run', '--format', 'json', '--format', 'message:messages.ndjson');
  expect(JSON.parse(stdout)[0].elements[0].name).toBe('It passes');
  expect(readFileSync(join(folder, 'messages.ndjson'), 'utf8')).toContain('testRunFinished');
});

test("the steps work in a user's own cucumber set-up, with its own World and a short timeout", async () => {
  const folder = bench({
    'features/a.feature': feature(['Slow', 'I send SAY; I receive A within 1 s; I wait 300 ms; my World is mine']),
    'support.mjs': `import 'hilbench/steps';
      import { setDefaultTimeout, setWorldConstructor, Then, World } from '@cucumber/cucumber';
      setWorldConstructor(class extends World { mine = true; });
      setDefaultTimeout(100);
      Then('my World is mine', function () { if (!this.mine) throw new Error('It is not.'); });`,
  });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/hilbench'), 'junction');
  symlinkSync(join(ROOT, 'node_modules/@cucumber'), join(folder, 'node_modules/@cucumber'), 'junction');
  const cucumber = join(ROOT, 'node_modules/@cucumber/cucumber/bin/cucumber.js');
  const parameters = JSON.stringify({ hilbench: { target: 'tcp', tolerance: '5 s' } });
  const { status, output } = await start(
    process.execPath,
    [cucumber, '--import', 'support.mjs', '--world-parameters', parameters],
    { cwd: folder },
  ).done;
  expect(output).toContain('1 scenario (1 passed)');
  expect(status).toBe(0);
});

test.each(['thermostat', 'pus', 'modbus', 'console'])(
  'init --template %s makes a bench that passes, and overwrites nothing',
  async (template) => {
    const folder = scratch({ 'new/package.json': '{ "type": "commonjs" }' });
    expect((await hilbench(folder, 'init', 'new', '--template', template)).status).toBe(0);
    const { status, output } = await hilbench(join(folder, 'new'), 'run', '--tags', 'not @sim');
    expect(status, output).toBe(0);
    expect(readJson(folder, 'new/package.json')).toEqual({ type: 'commonjs' });
    expect(await hilbench(folder, 'init', 'new')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('already has bench.yaml'),
    });
  },
);

test('every example of a step matches that step and no other', async () => {
  const steps = topics.flatMap((topic) => topic.steps);
  const { stdout } = await hilbench(ROOT, 'steps');
  for (const step of steps) {
    for (const [line] of step.examples.map((example) => example.split('\n'))) {
      expect(
        steps.filter(({ matches }) => matches(line.replace(/^\S+ /, ''))),
        line,
      ).toEqual([step]);
      expect(stdout).toContain(line);
    }
  }
});

test('a suite too large for one batch runs whole, and its BeforeAll and AfterAll once', async () => {
  const folder = bench({
    'features/a.feature': feature(...Array(260).fill(PASSES)),
    'steps/hooks.js': `import { AfterAll, BeforeAll } from '@cucumber/cucumber';
      BeforeAll(() => console.log('BEFORE'));
      AfterAll(() => console.log('AFTER'));`,
  });
  const { stdout } = await hilbench(folder, 'run', 'features/**/*.feature', 'features/a.feature:4');
  expect(stdout.replace(/.*(✔|feature).*\n/g, '')).toMatch(/^BEFORE\nAFTER\n\n260 passed, 0 failed/);
  expect(stdout).toMatch(/✔.*\nAFTER\n\n/);
});

test('a model that loops for ever ends the run, with its line and the reports', async () => {
  const loops = ["port.on('SAY', async () => { for (;;) await null; })", 'for (;;);'];
  const check = async (loop) => {
    const folder = bench({ 'puppet.ts': `export default ({ port }) => {\n${loop}\n};` });
    expect(await hilbench(folder, 'run')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/The model puppet failed at .*, in puppet.ts:2: It has run for/),
    });
    expect(readJson(folder, 'reports/summary.json').scenarios[0].message).toContain('puppet.ts:2');
  };
  await Promise.all(loops.map(check));
});

test('a step that ends the process is no pass', async () => {
  const folder = bench({
    'steps/exit.ts': "import { Before } from '@cucumber/cucumber'; Before(() => process.exit(0));",
  });
  expect(await hilbench(folder, 'run')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('did not reach its end'),
  });
});

test('an error that is left for after the last scenario is told, and is no pass', async () => {
  const folder = bench({
    'steps/late.js': `import { AfterAll } from '@cucumber/cucumber';
      AfterAll(() => void process.once('beforeExit', () => Promise.reject(new Error('too late'))));`,
  });
  const { status, stderr } = await hilbench(folder, 'run');
  expect(stderr).toMatch(/^Outside any scenario, .*: too late\n {2}in steps.late\.js:2\n$/);
  expect(status).toBe(2);
});

test('a run removes the replays of the one before, and a replay never its own recording', async () => {
  const folder = bench();
  await hilbench(folder, 'run');
  await hilbench(folder, 'run', '--replay', 'reports');
  await hilbench(folder, 'run', '--replay', 'reports/replay');
  expect(readJson(folder, 'reports/replay/replay/summary.json').passed).toBe(1);
  await hilbench(folder, 'run');
  expect(readdirSync(join(folder, 'reports'))).not.toContain('replay');
});
