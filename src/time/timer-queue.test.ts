import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TimerQueue } from './timer-queue.js';

// Delays that tie, share a slot of the wheel, straddle its reach, lie far beyond it, or are in the past.
const delay = fc.oneof(
  fc.integer({ min: 0, max: 5 }).map((count) => count * 1000),
  fc.integer({ min: -1500, max: 3000 }),
  fc.integer({ min: 0, max: 4100 }).map((count) => count * 1000),
  fc.integer({ min: 4_093_000, max: 4_098_000 }),
  fc.integer({ min: 0, max: 20_000_000 }),
);
const operation = fc.oneof(
  { weight: 8, arbitrary: fc.record({ add: delay, period: fc.oneof(fc.constant(0), delay.map(Math.abs)) }) },
  { weight: 4, arbitrary: fc.record({ take: fc.integer({ min: 1, max: 4 }) }) },
  { weight: 2, arbitrary: fc.record({ cancel: fc.nat() }) },
);
const origin = fc.constantFrom(0, 2 ** 31 - 2_000_000, 2 ** 32 * 1000 - 2_000_000, 3e15);

test('timers come out as from a list that is sorted by time, and then by when they were added', () => {
  const property = fc.property(origin, fc.array(operation, { minLength: 100, maxLength: 400 }), (now, operations) => {
    const queue = new TimerQueue();
    const handles = [];
    const [seen, expected] = [[], []];
    let list = [];
    const enter = (timer) => (list = [...list, timer].sort((a, b) => a.due - b.due));
    for (const { add, period, take = 0, cancel } of operations) {
      if (add !== undefined) {
        const id = handles.length;
        handles.push(queue.add(now + add, period, () => id));
        enter({ id, due: now + add, period });
      } else if (cancel !== undefined && handles.length > 0) {
        handles[cancel % handles.length].cancel();
        list = list.filter(({ id }) => id !== cancel % handles.length);
      }
      for (let count = 0; count < take && list.length > 0; count++) {
        const timer = list.shift();
        if (timer.period > 0) enter({ ...timer, due: timer.due + timer.period });
        now = Math.max(now, timer.due);
        seen.push(`${queue.nextDue} ${queue.take()()}`);
        expected.push(`${timer.due} ${timer.id}`);
      }
    }
    expect(seen).toEqual(expected);
    expect(queue.nextDue).toBe(list[0]?.due ?? Infinity);
    queue.clear();
    for (const handle of handles) handle.cancel();
    expect(queue.nextDue).toBe(Infinity);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
