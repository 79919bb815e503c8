import fc from 'fast-check';
import { expect, test } from 'vitest';
import { days, seconds, SimClock } from '../../index.js';
import { DeviceClock } from './device-clock.js';

test('a timer runs at the first instant at which the clock has reached its time', async () => {
  const drift = fc.integer({ min: -500_000, max: 500_000 });
  await fc.assert(
    fc.asyncProperty(drift, fc.nat(days(100)), fc.integer({ min: 10, max: days(1) }), async (ppm, uptime, delay) => {
      const [bench, twin] = [new SimClock(), new SimClock()];
      const [clock, twinClock] = [bench, twin].map((base) => new DeviceClock(base, uptime));
      let [ranAt, read] = [-1, -1];
      clock.after(delay, () => ([ranAt, read] = [bench.now, clock.now]));
      for (const each of [clock, twinClock]) each.setDrift(ppm);
      await bench.advance(3 * delay);
      await twin.advance(ranAt - 1);
      expect(read).toBeGreaterThanOrEqual(uptime + delay);
      expect(twinClock.now).toBeLessThan(uptime + delay);
    }),
    { seed: 1 },
  );
});

test('a periodic timer keeps its grid through a change of drift and of uptime, until it is cancelled', async () => {
  const bench = new SimClock();
  const clock = new DeviceClock(bench);
  const calls = [];
  const timer = clock.every(seconds(1), () => calls.push([bench.now / 1e6, clock.now / 1e6]) === 3 && timer.cancel());
  await bench.advance(seconds(1.5));
  clock.setDrift(-500_000);
  clock.setUptime(seconds(100));
  await bench.advance(seconds(10));
  expect(calls).toEqual([
    [1, 1],
    [2.5, 100.5],
    [4.5, 101.5],
  ]);
});
