import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { scratch } from '../../test/cli.testkit.js';
import { raw } from '../protocol/builtin/plain.js';
import { writeReports } from './output.js';
import { describeOutcome } from './results.js';
import { makeRun, readPage, status } from './runs.testkit.js';

async function pageOf(scenarios, run) {
  const folder = makeRun(scratch(), scenarios, run);
  await writeReports([folder], folder);
  return readPage(folder);
}

const check = (more) => ({ t: 0, type: 'check', what: 'STATUS', origin: 0, latest: 1000, passed: true, ...more });

test('packets have their fields, intervals and latencies, and wide integers stay exact', async () => {
  const packet = (t, way, name, hex) => ({ t, type: 'packet', device: 'dut', way, name, hex });
  const records = [
    packet(10, 'tx', 'PING', '0100'),
    status(25, 0, 513, 1),
    status(65, 1),
    packet(70, 'rx', 'ALARM', '05030020000000000001'),
  ];
  const [{ events, layouts, eventCount }] = (await pageOf([{ records }])).details;
  expect(eventCount).toBe(4);
  expect(events[1]).toMatchObject({ fields: { id: 3, seq: 0, level: 513, mode: 'HEATING' }, latency: 15 });
  expect([events[2].interval, events[2].latency]).toEqual([40, undefined]);
  expect(events[3]).toMatchObject({ fields: { uptime: '9007199254740993' }, jump: [1, 3] });
  expect(layouts[1].fields.map(({ name, unit, header }) => [name, unit ?? header])).toEqual([
    ['level', 'mV'],
    ['mode', undefined],
    ['id', true],
    ['seq', true],
  ]);
});

test('a console is shown a line at a time, and bytes that are no packet are marked as such', async () => {
  const bytes = (t, type, text) => ({ t, type, device: 'dut', hex: Buffer.from(text).toString('hex') });
  const shown = ({ details }) =>
    details[0].events.filter(({ bare }) => bare).map(({ hex }) => `${Buffer.from(hex, 'hex')}`);
  const typed = [...'ok\n=> '].flatMap((letter, t) => [
    bytes(t, 'rx', letter),
    { ...bytes(t, 'packet', letter), way: 'rx', name: 'BYTES' },
  ]);
  const dictionary = raw();
  expect(shown(await pageOf([{ records: [...typed, bytes(9000, 'rx', 'x')] }], { dictionary }))).toEqual([
    'ok\n',
    '=> ',
    'x',
  ]);

  const ping = { t: 0, type: 'packet', device: 'dut', way: 'tx', name: 'PING', hex: '0100' };
  const page = await pageOf([
    { records: [ping, bytes(0, 'tx', 'ping'), { ...bytes(5, 'tx', 'noise'), end: 9 }, status(12, 0)] },
  ]);
  expect(shown(page)).toEqual(['noise']);
  expect(page.details[0].events.at(-1).latency).toBe(3);
});

test('margins are listed failures first, then tightest first, each step by its worst check', async () => {
  const checks = [
    [check({ actual: 100 }), check({ actual: 400 })],
    [check({ earliest: 500, actual: 510 })],
    [check({ actual: 1200, tolerated: true })],
    [check({ passed: false })],
    [check({ actual: 1417, passed: false })],
    [check({ earliest: 500, actual: 300, passed: false })],
    [check({ earliest: 0, silence: true })],
  ];
  const { margins, results } = await pageOf(checks.map((records) => ({ records })));
  expect(margins.map(({ check }) => describeOutcome(check))).toEqual([
    '0.417 ms late',
    '0.2 ms early',
    'never came',
    '0.2 ms late',
    '10 µs to spare',
    '0.6 ms to spare',
  ]);
  expect(results.map(({ tolerated }) => tolerated ?? 0)).toEqual([0, 0, 1, 0, 0, 0, 0]);
});

test('coverage adds up all scenarios, and names what never happened', async () => {
  const transitions = [
    { from: null, to: 'OFF' },
    { from: 'OFF', to: 'ON', trigger: 'Go' },
  ];
  const machines = [{ device: 'dut', name: 'Power', states: ['OFF', 'ON'], choices: [], transitions }];
  const start = { t: 0, type: 'state', device: 'dut', machine: 'Power', ...transitions[0] };
  const { coverage } = await pageOf([{ records: [start, status(1, 0)] }, { records: [status(1, 0, 0, 1)] }], {
    machines,
  });
  const counts = (tallies) => Object.fromEntries(tallies.map(({ name, count }) => [name, count]));
  expect(counts(coverage.devices[0].packets)).toEqual({ PING: 0, STATUS: 2, ALARM: 0 });
  expect(coverage.devices[0].enums[0].name).toBe('STATUS.mode');
  expect(counts(coverage.devices[0].enums[0].values)).toEqual({ IDLE: 1, HEATING: 1, BROKEN: 0 });
  expect(counts(coverage.machines[0].states)).toEqual({ OFF: 1, ON: 0 });
  expect(counts(coverage.machines[0].transitions)).toEqual({ '(initial) → OFF': 1, 'OFF → ON on Go': 0 });
});

test('a long trace is thinned, but not near its failure or a gap, and no rare packet or spike is lost', async () => {
  const count = 70_000;
  const deadline = (count - 5000) * 100;
  function* records() {
    for (let index = 0; index < count; index++) {
      if (index !== 10_001) yield status(index * 100, index, index === 5003 ? 60_000 : 7);
      if (index === 7777) yield { ...status(index * 100), way: 'tx', name: 'PING', hex: '0100' };
    }
    yield check({ t: count * 100, origin: deadline - 1000, latest: deadline, passed: false });
  }
  const [{ events, eventCount, envelopes }] = (await pageOf([{ records: records(), status: 'failed' }])).details;
  const between = (from, to) => events.filter(({ t }) => t >= from && t < to).length;
  expect(events.length).toBeLessThan(count / 2);
  expect(events.reduce((sum, { skipped = 0 }) => sum + skipped + 1, 0)).toBe(eventCount);
  expect(between(deadline - 50_000, deadline + 50_000)).toBe(1000);
  expect(between(995_000, 1_005_000)).toBe(99);
  expect(events.filter(({ name }) => name === 'PING')).toHaveLength(1);
  expect(Math.max(...envelopes[0].series.find(({ name }) => name === 'level').most)).toBe(60_000);
});

test('bulky passes fill only their share of the page, and a failure after them keeps its detail', async () => {
  const noise = (seed) => {
    const hex = createHash('shake256', { outputLength: 1000 }).update(String(seed)).digest('hex');
    return { t: seed, type: 'rx', device: 'dut', hex };
  };
  const bulky = (_, index) => ({ records: Array.from({ length: 20 }, (_, at) => noise(index * 20 + at)) });
  const page = await pageOf([...Array.from({ length: 200 }, bulky), { ...bulky(0, 0), status: 'failed' }]);
  expect(page.size).toBeLessThan(3_200_000);
  expect(page.details.at(-2)).toBeUndefined();
  expect(page.details.at(-1).events).toHaveLength(20);
});
