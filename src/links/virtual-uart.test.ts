import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SimClock } from '../time/sim-clock.js';
import { WallClock } from '../time/wall-clock.js';
import { pattern, record, until } from './contract.testkit.js';
import { parseLine } from './line.js';
import { createUart } from './virtual-uart.js';

function rig(line?: string, options?) {
  const clock = new SimClock();
  const uart = createUart(clock, line && parseLine(line), options);
  const seen = [];
  uart.far.listen({
    data: (bytes) => seen.push([clock.now, ...bytes]),
    signals: (signals) => seen.push(signals),
    break: (duration) => seen.push({ break: duration }),
  });
  return { ...uart, clock, seen };
}

test('each byte arrives as it ends', async () => {
  const { near, clock, seen } = rig('9600 8N1');
  near.write(Uint8Array.of(1, 2, 3));
  expect(near.idleAt).toBe(3125);
  await clock.advance(5000);
  near.write(Uint8Array.of(4));
  await clock.advance(5000);
  expect(seen).toEqual([
    [1042, 1],
    [2084, 2],
    [3125, 3],
    [6042, 4],
  ]);
});

test('a burst does not drift, however it is cut into writes', async () => {
  const writes = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1, maxLength: 8 });
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 300, max: 4e6 }), writes, async (baud, lengths) => {
      const { near, clock, seen } = rig(`${baud} 8E2`);
      for (const length of lengths) {
        near.write(pattern(length));
        await clock.advance(near.idleAt - clock.now);
      }
      const sent = lengths.flatMap((length) => [...pattern(length)]);
      expect(seen).toEqual(sent.map((byte, index) => [Math.ceil(((index + 1) * 12e6) / baud), byte]));
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('bytes that end in the same microsecond come in one chunk', async () => {
  const { near, clock, seen } = rig('20000000');
  near.write(Uint8Array.of(1, 2, 3));
  await clock.advance(10);
  expect(seen).toEqual([
    [1, 1, 2],
    [2, 3],
  ]);
});

test('with no line, each write arrives whole and at once', async () => {
  const { near, clock, seen } = rig();
  near.write(Uint8Array.of(1, 2));
  near.write(Uint8Array.of(3));
  await clock.advance(0);
  expect(seen).toEqual([
    [0, 1, 2],
    [0, 3],
  ]);
});

test.each(['9600', undefined])('a flush discards the bytes in flight (line %s)', async (line) => {
  const { near, clock, seen, flush } = rig(line);
  near.write(Uint8Array.of(1, 2));
  flush();
  near.write(Uint8Array.of(3));
  await clock.advance(1e4);
  expect(seen).toEqual([[line ? 1042 : 0, 3]]);
});

test('on the wall clock no byte is early, even behind overdue ones', async () => {
  const clock = new WallClock();
  const { near, far } = createUart(clock, parseLine('9600'));
  const arrivals = [];
  far.listen({ data: (bytes) => arrivals.push(...[...bytes].map(() => clock.now)) });
  near.write(new Uint8Array(2));
  while (clock.now < near.idleAt + 30_000);
  const written = clock.now;
  near.write(new Uint8Array(20));
  await until(() => arrivals.length === 22);
  expect(arrivals[21]).toBeGreaterThanOrEqual(written + 20_834);
});

async function across(sender: string, receiver: string) {
  const { near, far, clock } = rig(sender);
  await far.setLine(parseLine(receiver));
  const seen = record(far);
  near.write(Buffer.from('version\r'));
  await clock.advance(1e6);
  return Buffer.from(seen.bytes).toString('latin1');
}

test.each([
  ['9600', '115200'],
  ['115200', '9600'],
  ['9600', '19200'],
  ['9600 8E1', '9600 8O1'],
  ['9600 8N1', '9600 8E1'],
  ['9600 7E1', '9600 8N1'],
])('%s is garbled when read as %s, the same way each time', async (sender, receiver) => {
  const garbled = await across(sender, receiver);
  expect(garbled).toMatch(/[^]{8}/);
  expect(garbled).not.toContain('version');
  expect(await across(sender, receiver)).toBe(garbled);
});

test.each([
  ['115200', '117000'],
  ['9600 8N2', '9600 8N1'],
  ['9600 7E1', '9600 7E1'],
])('%s is understood as %s', async (sender, receiver) => {
  expect(await across(sender, receiver)).toBe('version\r');
});

test('seven data bits lose the eighth', async () => {
  const { near, clock, seen } = rig('10000 7E1');
  near.write(Uint8Array.of(0xc1));
  await clock.advance(1000);
  expect(seen).toEqual([[1000, 0x41]]);
});

test('the other end sees changes of the control lines, and a break', async () => {
  const { near, far, clock, seen } = rig('9600');
  await near.setSignals({ dtr: false, rts: true });
  await far.setSignals({ dcd: false });
  await near.setBreak(true);
  near.write(Uint8Array.of(1));
  await clock.advance(5000);
  await near.setBreak(false);
  await clock.advance(0);
  expect(seen).toEqual([{ dtr: false }, { break: 5000 }]);
  expect(await near.getSignals()).toEqual({ dtr: false, rts: true, cts: true, dsr: true, dcd: false });
});

test('linked ends change their line together', async () => {
  const { near, far, clock, seen } = rig('9600', { linked: true });
  await far.setLine(parseLine('10000'));
  near.write(Uint8Array.of(0x55));
  await clock.advance(9000);
  expect(seen).toEqual([[1000, 0x55]]);
});
