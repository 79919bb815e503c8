import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shrink } from './shrink.js';
import { symptomOf } from './symptom.js';

const drop = (nth) => ({ kind: 'drop', unit: 'packet', nth, route: 'to the device' });
const drops = (count) => Array.from({ length: count }, (_, index) => drop(index + 1));
const holds = (faults, ...wanted) => wanted.every((nth) => faults.some((fault) => fault.nth === nth));

test('it finds exactly the faults that are needed, in few runs', async () => {
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(fc.integer({ min: 1, max: 1000 }), { maxLength: 4 }), async (needed) => {
      let runs = 0;
      const result = await shrink(drops(1000), async (faults) => (runs++, holds(faults, ...needed)));
      expect(result).toEqual(needed.toSorted((a, b) => a - b).map(drop));
      expect(runs).toBeLessThan(300);
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('it prefers one fault that is enough to three that only do it together', async () => {
  expect(await shrink(drops(16), async (faults) => holds(faults, 1, 2, 3) || holds(faults, 15))).toEqual([drop(15)]);
});

test('it drops a fault that only moved another along', async () => {
  const duplicate = (nth) => ({ ...drop(nth), kind: 'duplicate' });
  // The third packet to get through must be duplicated.
  const fails = async (faults) => faults.some(({ kind, nth }) => kind === 'duplicate' && nth === 2 + faults.length);
  expect(await shrink([drop(1), duplicate(4)], fails)).toEqual([duplicate(3)]);
});

test('it rounds a duration down as far as it still fails', async () => {
  const fault = { kind: 'latency', route: 'to the device', duration: 17_654 };
  expect(await shrink([fault], async ([one]) => one?.duration > 15_000)).toEqual([{ ...fault, duration: 17_000 }]);
});

test('a symptom leaves out times and values, but not names or places', () => {
  const late = (what, at) => symptomOf(`Expected ${what} within 20 ms of the end of the wait, at ${at}.\nNone came.`);
  expect(late('PONG with token = 1', '5 ms')).toBe(late('PONG with token = 22', '1 h 5 min 0.25 s'));
  expect(late('TM1', '5 ms')).not.toBe(late('TM2', '5 ms'));
  expect(symptomOf('expected 1 to equal 2\n  in a.ts:5')).not.toBe(symptomOf('expected 1 to equal 2\n  in a.ts:9'));
});
