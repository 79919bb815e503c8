import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { hilbench, readJson, scratch } from './cli.testkit.js';

const MODEL = `
import { defineDevice, ms } from 'hilbench';
import { createMachine, createProcedure, FINAL, INITIAL } from 'hilbench/machines';
import { Application, Connection, InLoader, InStream, OutStream } from 'hilbench/streams';

const inner = (name) => ({
  name,
  states: [{ name: 'LOW' }, { name: 'HIGH' + name }],
  transitions: [{ from: INITIAL, to: 'LOW' }, { from: 'LOW', to: 'HIGH' + name, trigger: 'Boost' },
    { from: 'LOW', to: FINAL, trigger: 'Drain' }],
});

export default defineDevice(({ clock, port, expose }) => {
  const pump = createMachine({
    name: 'pump',
    states: [{ name: 'IDLE' }, { name: 'RUN', entry: 'time', embedded: inner('1') }, { name: 'COOL', embedded: inner('2') }],
    choices: ['Never'],
    transitions: [
      { from: INITIAL, to: 'IDLE' },
      { from: 'IDLE', to: 'RUN', trigger: 'Go' },
      { from: 'IDLE', to: 'IDLE', trigger: 'Again', action: 'say' },
      { from: 'IDLE', to: 'IDLE', trigger: 'Throw', action: 'throw' },
      { from: 'IDLE', to: 'Never', trigger: 'Stick' },
      { from: 'Never', to: 'RUN', guard: 'never' },
      { from: 'RUN', to: 'COOL', trigger: 'Time' },
      { from: 'COOL', to: 'IDLE', trigger: 'Time' },
    ],
  }, {
    actions: {
      time: () => [100, 200].map((delay) => clock.after(ms(delay), () => pump.send('Time'))),
      say: () => port.send('REPORT', { type: 9 }),
      throw() { throw new Error('the seal broke'); },
    },
    guards: { never: () => false },
  });
  pump.start();
  port.on('COMMAND', ({ type }) => type === 1 && pump.send('Go'));

  const boot = createProcedure({
    name: 'boot',
    nodes: [{ name: 'Test', action: 'nothing' }],
    flows: [{ from: INITIAL, to: 'Test' }, { from: 'Test', to: FINAL, guard: 'done' }],
  }, { actions: { nothing() {} }, guards: { done: (p) => p.nodeExecCount === 2 } });

  const app = new Application({ id: 2, outgoing: [{ type: 3, subType: 25 }] });
  const link = new Connection(app, port);
  const out = new OutStream(app, { name: 'out', destinations: [1], queueSize: 2, link });
  const into = new InStream(app, { name: 'in', sources: [0], link });
  const loader = new InLoader(app, { name: 'loader' });
  expose({ pump, boot, app });
  app.configure();

  const stuck = createMachine({ name: 'stuck', states: [], choices: ['C'],
    transitions: [{ from: INITIAL, to: 'C' }, { from: 'C', to: FINAL, guard: 'never' }] }, { guards: { never: () => false } });
  stuck.start();
  const poor = new Application({ id: 3, poolSize: 0 });
  const lossy = new OutStream(poor, { name: 'lossy', destinations: [1], link: { handOver: () => false } });
  poor.configure();
  lossy.send(poor.packet({ kind: 'report', type: 3, subType: 25, dest: 1 }));
  for (const _ of ['once', 'again']) expose({ stuck, poor });

  clock.every(ms(100), () => {
    out.send(app.packet({ kind: 'report', type: 3, subType: 25, dest: 1 }));
    loader.loadFrom(into);
  });
});`;

const PUMP = 'the machine "pump"';
const BOOT = 'the procedure "boot"';
const OUT = 'the stream "out"';
const GO = `I send the trigger Go to ${PUMP}`;
const OUTAGE = ['the link goes down', 'I wait 350 ms'];
const GAP = ['I send COMMAND with dest = 2, seq = 1', 'I send COMMAND with dest = 2, seq = 3'];

const PASSING = [
  [
    'the machine "stuck" reported smTransErr 1 time',
    'the stream "lossy" reported OutStreamNoMorePckt 1 time',
    'the application "poor" reported OutStreamNoMorePckt 1 time',
  ],
  [
    `${PUMP} is in state IDLE`,
    GO,
    `${PUMP} is in state RUN`,
    `${PUMP} is in state RUN/LOW`,
    `${PUMP} of obc is in state run`,
  ],
  [GO, `I send the trigger Boost to ${PUMP}`, `${PUMP} is in state HIGH1`, `${PUMP} went through RUN, RUN/LOW, HIGH1`],
  [GO, `${PUMP} reaches state COOL within 100 ms`, `${PUMP} reaches IDLE between 200 ms and 200 ms`],
  ['I send COMMAND with type = 1', `${PUMP} is in state RUN`, `${PUMP} reaches state RUN within 0 ms`],
  [GO, `${PUMP} stays in state RUN for 99 ms`, `${PUMP} reaches state COOL within 1 ms`],
  [GO, 'I wait 1 s', `${PUMP} went through IDLE, RUN`, `${PUMP} went through RUN, COOL and IDLE`],
  [`I send the trigger Again to ${PUMP}`, `${PUMP} went through IDLE, IDLE`],
  [GO, 'I reset the device', `${PUMP} reaches state IDLE within 1 ms`, `${PUMP} went through IDLE, RUN, IDLE`],
  [GO, `I send the trigger Drain to ${PUMP}`, `${PUMP} is stopped inside RUN`],
  [`I stop ${PUMP}`, `${PUMP} is stopped`, `I start ${PUMP}`, `${PUMP} is in state IDLE`],
  [
    `${PUMP} reported no error`,
    `I send the trigger Stick to ${PUMP}`,
    `${PUMP} reported smTransErr`,
    `${PUMP} is in state IDLE`,
  ],
  [
    `I start ${BOOT}`,
    `I execute ${BOOT} 2 times`,
    `${BOOT} is at node Test`,
    `I execute ${BOOT}`,
    `${BOOT} stops within 0 ms`,
  ],
  [
    `${OUT} is READY`,
    ...OUTAGE,
    `${OUT} is BUFFERING`,
    `${OUT} has 2 pending packets`,
    `${OUT} reported OutStreamPQFull 1 time`,
  ],
  [...OUTAGE, 'the link comes up', `${OUT} has no pending packets`, `${OUT} went through READY, BUFFERING, READY`],
  [
    'I wait 200 ms',
    `${OUT} has sequence counter 3`,
    `${OUT} has type counter 3 for destination 1, type 3, sub-type 25`,
  ],
  [
    ...OUTAGE,
    `${OUT} reports OutStreamPQFull within 50 ms`,
    `${OUT} reports OutStreamPQFull between 150 ms and 150 ms`,
  ],
  [...GAP, 'the stream "in" reported InStreamSCErr with expected = 2, actual = 3', `${OUT} reported no error`],
  ['I send COMMAND with dest = 9', 'the application "app" reports InLoaderInvDest with dest = 9 within 100 ms'],
  [GO, `${PUMP} stays in state RUN for 70 ms`, 'I receive REPORT between 30 ms and 30 ms'],
  [GO, `${PUMP} reaches COOL within 1 s`, `I execute ${PUMP}`, 'I receive REPORT between 100 ms and 100 ms'],
  ['I receive nothing for 30 ms', `I send the trigger Again to ${PUMP}`, 'I receive REPORT with type = 9 within 0 ms'],
  [...OUTAGE, 'the link comes up', 'I receive REPORT with sequence counters 1, 2 within 0 ms'],
  ['I receive REPORT within 1 s', `${OUT} reaches state READY within 1 s`, 'its seq is 1'],
];

/** The last step of each must fail, with that text. */
const FAILING = [
  [`${PUMP} is in state RUN`, 'It is in IDLE, since 0'],
  [GO, `${PUMP} is in state COOL/LOW`, 'It is in RUN/LOW'],
  [`${PUMP} is stopped`, 'to be stopped'],
  [GO, `${PUMP} is stopped inside RUN`, 'It is in RUN/LOW'],
  [`${PUMP} is stopped inside IDLE`, 'No machine is embedded in IDLE'],
  [`${BOOT} is at node Test`, 'It is stopped, and has not been started.'],
  [`${PUMP} is in state IDEL`, 'Did you mean "IDLE"?'],
  [`${PUMP} is in state LOW`, 'RUN/LOW or COOL/LOW'],
  ['the machine "pmup" is stopped', 'Did you mean "pump"?'],
  [`I send the trigger Goo to ${PUMP}`, 'Did you mean "Go"?'],
  [`I send the trigger Throw to ${PUMP}`, 'the seal broke'],
  [GO, `${PUMP} reaches state COOL within 99 ms`, 'It came after 100 ms, 1 ms late'],
  [GO, `${PUMP} reaches state COOL between 101 ms and 1 s`, '1 ms early'],
  ['I send COMMAND with type = 2', `${PUMP} reaches state IDLE within 1 s`, 'Only a new entry counts'],
  [GO, 'I wait 100 ms', `${PUMP} reaches state COOL within 1 s`, 'None came'],
  [GO, `${PUMP} reaches state IDLE within 1 s`, `${PUMP} reaches state COOL within 1 s`, 'None came'],
  [GO, `${PUMP} stays in state RUN for 100 ms`, 'at 100 ms'],
  [GO, `${PUMP} stays in state RUN/LOW for 1 s`, 'at 100 ms'],
  [GO, 'I wait 1 s', `${PUMP} went through IDLE, COOL`, 'It went through IDLE (0'],
  [GO, `${PUMP} went through IDLE, RUN`, `${PUMP} went through IDLE, RUN`, 'From where the last such step ended'],
  [`${PUMP} went through IDLE, IDLE`, 'with nothing between'],
  [`${PUMP} stops within 1 s`, 'It is in IDLE'],
  [`${OUT} is BUFFERING`, 'It is in CONFIGURED/READY'],
  [GO, `${PUMP} stays in state RUN for 1 s`, 'A move to COOL came at 100 ms'],
  ['the stream "pump" is READY', 'There is the machine "pump" of obc.'],
  [`${OUT} is WAITING`, 'WAITING is no state of the stream "out"'],
  [...OUTAGE, `${OUT} has 3 pending packets`, 'It has 2, and is BUFFERING.'],
  [`${OUT} has sequence counter 0`, 'It has 1'],
  [`${OUT} has sequence counter 1 in group 1`, 'A group must be a whole number from 0 to 0'],
  [`${OUT} has type counter 2 for destination 1, type 3, sub-type 25`, 'It has 1'],
  [`${OUT} has type counter 0 for destination 1, type 3, sub-type 26`, 'the DTS set lacks it'],
  [`${OUT} reported OutStreamPQFull`, 'It has reported no error.'],
  [`${OUT} reported OutStreamPQFul 0 times`, 'Did you mean "OutStreamPQFull"?'],
  [...OUTAGE, `${OUT} reported OutStreamPQFull 2 times`, '2 times, not 1'],
  [...OUTAGE, `${OUT} reports OutStreamPQFull within 49 ms`, '1 ms late'],
  [...OUTAGE, 'the application "app" reported no error', 'LinkDown from "connection"'],
  [...GAP, 'the stream "in" reported InStreamSCErr with actual = 4', 'with expected = 2, actual = 3'],
  [...GAP, 'the stream "in" reported InStreamSCErr with actuel = 3 0 times', 'Did you mean "actual"?'],
];

const feature = (scenarios) =>
  `Feature: Inside\n${scenarios.map((steps, index) => [`Scenario: ${index}`, ...steps].join('\n  * ')).join('\n')}\n`;

async function run(scenarios, { bench = 'obc: { protocol: cordet, model: model.ts }', model = MODEL, args = [] } = {}) {
  const folder = scratch({
    'bench.yaml': `devices: { ${bench} }`,
    'model.ts': model,
    'features/inside.feature': feature(scenarios),
  });
  const { output } = await hilbench(folder, 'run', ...args);
  return { folder, output, results: readJson(folder, 'reports/summary.json').scenarios };
}

test('each step passes on what is true, and a replay agrees', async () => {
  const { folder, output, results } = await run(PASSING);
  expect(
    results.map(({ status }) => status),
    output,
  ).toEqual(PASSING.map(() => 'passed'));
  const replay = await hilbench(folder, 'run', '--replay', 'reports', '--out', 'again');
  expect(replay.status, replay.output).toBe(0);
});

test('each step fails on what is false, and says why', async () => {
  const { results } = await run(FAILING.map((row) => row.slice(0, -1)));
  expect(results).toHaveLength(FAILING.length);
  for (const [index, row] of FAILING.entries()) {
    const [where, ...why] = (results[index].message || 'It passed.').split('\n');
    expect.soft(where).toContain(row.at(-2));
    expect.soft(why.join('\n')).toContain(row.at(-1));
  }
});

test('the trace has every level of each machine, its transitions, and the errors of streams', async () => {
  const { folder, results } = await run([[GO, ...OUTAGE]]);
  const [header, ...records] = readFileSync(join(folder, 'reports', results[0].trace), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(header.machines.map(({ name }) => name).join(' ')).toBe(
    'pump pump/RUN pump/COOL boot out out/CONFIGURED in in/CONFIGURED stuck lossy lossy/CONFIGURED',
  );
  const moves = records.filter(({ type, machine }) => type === 'state' && machine.startsWith('pump'));
  expect(moves.slice(0, 5).map(({ t, machine, from, to, trigger }) => [t, machine, from, to, trigger])).toEqual([
    [0, 'pump', null, 'IDLE', undefined],
    [0, 'pump', 'IDLE', 'RUN', 'Go'],
    [0, 'pump/RUN', null, 'LOW', undefined],
    [100_000, 'pump/RUN', 'LOW', null, undefined],
    [100_000, 'pump', 'RUN', 'COOL', 'Time'],
  ]);
  expect(records.filter(({ type }) => type === 'streamError')).toEqual([
    { t: 0, type: 'streamError', device: 'obc', stream: 'stuck', error: 'smTransErr' },
    { t: 0, type: 'streamError', device: 'obc', stream: 'lossy', error: 'OutStreamNoMorePckt' },
    { t: 0, type: 'streamError', device: 'obc', stream: 'connection', error: 'LinkDown' },
    { t: 300_000, type: 'streamError', device: 'obc', stream: 'out', error: 'OutStreamPQFull' },
  ]);
});

test('two devices that use one name must be told apart', async () => {
  const bench = ['a', 'b'].map((name) => `${name}: { protocol: cordet, model: model.ts }`).join(', ');
  const apart = [`${GO} of a`, `${PUMP} of a is in state RUN`, `${PUMP} of b is in state IDLE`];
  const byDefault = ['I use the device "b"', GO, `${PUMP} is in state RUN`, `${PUMP} of a is in state IDLE`];
  const { results } = await run([apart, byDefault, [GO]], { bench });
  expect(results.map(({ status }) => status)).toEqual(['passed', 'passed', 'failed']);
  expect(results[2].message).toContain('Both a and b have a machine "pump"');
});

test.each([
  ['{ count: 3 }', '"count" cannot be exposed'],
  ['new Map()', 'Write expose({ NAME: part, ... })'],
])('expose(%s) is refused', async (argument, message) => {
  const model = `export default ({ expose }) => expose(${argument});`;
  const { output } = await run([['I wait 1 ms']], { model });
  expect(output).toContain(message);
});

test('against a real device, a step says to tag the scenario @sim', async () => {
  const board = createServer((socket) => socket.on('error', () => {}).resume());
  await new Promise((listening) => board.listen(0, '127.0.0.1', listening));
  onTestFinished(() => void board.close());
  const args = ['--attach', `obc=tcp://127.0.0.1:${board.address().port}`];
  const { results } = await run([[`${PUMP} is stopped`], [`${OUT} reported no error`]], { args });
  expect(results.map(({ message }) => message)).toEqual(
    Array(2).fill(expect.stringContaining('Tag the scenario @sim')),
  );
});

test('over a socket, a look waits for what was just sent', async () => {
  const { results } = await run([['I send COMMAND with type = 1', `${PUMP} went through IDLE, RUN`]], {
    args: ['--target', 'tcp', '--tolerance', '500ms'],
  });
  expect(results).toMatchObject([{ status: 'passed' }]);
});
