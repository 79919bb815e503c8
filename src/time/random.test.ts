import { expect, test } from 'vitest';
import { Random } from './random.js';

test('a stream depends on its seed and name alone', () => {
  const used = new Random(1);
  used.bytes(10);
  used.stream('other').next();
  expect(used.stream('a').bytes(16)).toEqual(new Random(1).stream('a').bytes(16));
  expect(used.stream('a').bytes(16)).not.toEqual(used.stream('b').bytes(16));
  expect(used.stream('a').bytes(16)).not.toEqual(new Random(2).stream('a').bytes(16));
});

test('integers cover their range evenly', () => {
  const random = new Random(1);
  const counts = {};
  for (let draw = 0; draw < 6000; draw++) {
    const value = random.integer(-1, 1);
    counts[value] = (counts[value] ?? 0) + 1;
  }
  expect(Object.keys(counts).sort()).toEqual(['-1', '0', '1']);
  for (const count of Object.values(counts)) expect(Math.abs(count - 2000)).toBeLessThan(150);
});
