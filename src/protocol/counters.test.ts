import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CounterCheck } from './counters.js';

function after(values, modulus = 16384, check = new CounterCheck()) {
  for (const value of values) check.observe({ key: 'a', value, modulus });
  return check;
}

test('a wrap is no gap, and a gap across it is counted exactly', () => {
  expect(after([16382, 16383, 0, 1]).total).toEqual({ count: 4, lost: 0, repeated: 0 });
  expect(after([16383, 1]).tallies.get('a').gaps).toMatchObject([{ previous: 16383, got: 1, missing: 1 }]);
});

test('a repeat is not a loss', () => {
  expect(after([5, 5, 6]).total).toEqual({ count: 3, lost: 0, repeated: 1 });
});

test('counters are apart, and a restart lets each begin anywhere', () => {
  const check = after([7, 8]);
  check.observe({ key: 'b', value: 0, modulus: 256 });
  check.restart();
  expect(after([0, 1], 256, check).total).toEqual({ count: 5, lost: 0, repeated: 0 });
});

test('every loss is counted, and only the first gaps are kept', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 255 }), { maxLength: 50 }), (steps) => {
      let value = 0;
      const { lost, gaps } = after([0, ...steps.map((step) => (value = (value + step) % 256))], 256).tallies.get('a');
      expect(lost).toBe(steps.reduce((sum, step) => sum + step - 1, 0));
      expect(gaps.length).toBe(Math.min(10, steps.filter((step) => step > 1).length));
    }),
    { seed: 1 },
  );
});
