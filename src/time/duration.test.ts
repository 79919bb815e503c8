import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDuration, parseDuration } from './duration.js';

test.each([
  ['15.417ms', 15_417],
  ['3 µs', 3],
  [' 2 Seconds ', 2e6],
  ['1.5 min', 90e6],
  ['1 day', 86_400e6],
  ['0', 0],
])('%s', (text, micros) => expect(parseDuration(text)).toBe(micros));

test.each(['20', '-1 s', '1 m', '1,5 s', '99999 d'])('%s is refused', (text) => {
  expect(() => parseDuration(text)).toThrow(text);
});

test('what is written is exact', () => {
  const sum = (text) => text.match(/\S+ \S+/g).reduce((total, part) => total + parseDuration(part), 0);
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 1e6 }), fc.integer({ min: 0, max: 7 }), (digits, power) => {
      const micros = digits * 10 ** power + 1;
      expect(sum(formatDuration(micros))).toBe(micros);
    }),
    { seed: 1 },
  );
});
