import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { ms, seconds } from './duration.js';
import { SimClock } from './sim-clock.js';
import { WallClock } from './wall-clock.js';

describe.each([
  ['SimClock', () => new SimClock(), (clock, duration) => clock.advance(duration)],
  ['WallClock', () => new WallClock(), (clock, duration) => clock.sleep(duration)],
])('%s keeps the contract', (_, make, pass) => {
  test('callbacks run in order of time, then of adding, and never early', async () => {
    const clock = make();
    const seen = [];
    const start = clock.now;
    for (const [name, delay] of Object.entries({ c: 9, a: 3, d: 9, b: 3 })) {
      clock.at(start + ms(delay), () => seen.push(clock.now >= start + ms(delay) ? name : 'early'));
    }
    await pass(clock, ms(10));
    expect(seen).toEqual(['a', 'b', 'c', 'd']);
  });

  test('a promise that a callback resolves continues before the next callback', async () => {
    const clock = make();
    const seen = [];
    const due = clock.now + ms(2);
    void new Promise((resolve) => clock.at(due, resolve)).then(async () => seen.push(await 'continued'));
    clock.at(due, () => seen.push('next'));
    await pass(clock, ms(3));
    expect(seen).toEqual(['continued', 'next']);
  });

  test('a cancelled timer does not run, and a periodic one can cancel itself', async () => {
    const clock = make();
    let calls = 0;
    clock.after(ms(1), () => (calls += 100)).cancel();
    const timer = clock.every(ms(1), () => ++calls === 3 && timer.cancel(), { offset: 0 });
    await pass(clock, ms(10));
    timer.cancel();
    expect(calls).toBe(3);
  });

  test('a time that is no time is refused', () => {
    const clock = make();
    expect(() => clock.after(NaN, () => {})).toThrow(/delay/);
    expect(() => clock.after(-1, () => {})).toThrow(/delay/);
    expect(() => clock.every(0, () => {})).toThrow(/period/);
  });
});

test('advance includes its last instant, and timers set after an await', async () => {
  const clock = new SimClock();
  const woke = [];
  void (async () => {
    for (;;) woke.push(await clock.sleep(ms(5)).then(() => clock.now));
  })();
  await clock.advance(ms(10));
  expect(woke).toEqual([ms(5), ms(10)]);
});

test('ticks and microtasks run before simulated time moves on', async () => {
  const clock = new SimClock();
  const seen = [];
  clock.at(1, () => queueMicrotask(() => seen.push(clock.now)));
  clock.at(2, () => process.nextTick(() => seen.push(clock.now)));
  clock.at(3, () => Readable.from([0]).on('data', () => seen.push(clock.now)));
  clock.at(4, () => {});
  await clock.advance(seconds(1));
  expect(seen).toEqual([1, 2, 3]);
});

test('a long advance lets the event loop turn', async () => {
  const clock = new SimClock();
  let turns = 0;
  const turn = () => clock.now < 200_000 && setImmediate(turn, turns++);
  clock.every(1, () => {});
  turn();
  await clock.advance(200_000);
  expect(turns).toBeGreaterThan(5);
});

test('an error rejects the advance, and so does a loop at one instant', async () => {
  const clock = new SimClock();
  clock.at(5, () => expect.fail('boom'));
  await expect(clock.advance(10)).rejects.toThrow('boom');
  const again = () => clock.after(0, again);
  again();
  await expect(clock.advance(10)).rejects.toThrow('stuck at 5 µs');
});

test('a periodic timer on the wall clock makes up for a stall', async () => {
  const clock = new WallClock();
  let calls = 0;
  const start = clock.now;
  clock.every(ms(1), () => calls++);
  while (clock.now < start + ms(30));
  await clock.sleep(0);
  clock.stop();
  expect(calls).toBeGreaterThanOrEqual(20);
});
