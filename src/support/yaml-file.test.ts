import { expect, test } from 'vitest';
import { YamlFile } from './yaml-file.js';

const read = (text) => new YamlFile('a.yaml', text).data;

test('a no-break space is a space, except in quotes', () => {
  expect(read("a:\n_ b:_20_ms\n_ c:_'1_2'".replaceAll('_', '\u00a0'))).toEqual({ a: { b: '20 ms', c: '1\u00a02' } });
});

const nested = (depth) => `a: 1\nb: ${'['.repeat(depth)}${']'.repeat(depth)}`;
const doubling = Array.from({ length: 40 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join('\n');

test.each([
  ['a value inside itself', 'a: 1\nb: &b { c: [*b] }', /^a\.yaml:2: \*b is inside &b/],
  ['a bracket in text with no quotes', 'a: { b: u8[4] }', /^a\.yaml:1: .* in quotes/],
  ['deep nesting', nested(200), /^a\.yaml:2: .* limit of 200/],
  ['nesting that the parser gives up on', nested(10_000), /^a\.yaml:2: .* limit of 200/],
  ['aliases that multiply', `a0: &a0 [x]\n${doubling}`, /limit of 10000 times/],
  ['too many lines', '\n'.repeat(250_001), /^a\.yaml:250001: .* limit of 250000 lines/],
  ['too many values', `[${'1,'.repeat(250_000)}]`, /^a\.yaml: .* limit of 250000 keys and values/],
])('it refuses %s', (_, text, cause) => {
  expect(() => read(text)).toThrow(cause);
});

test('it reads up to its limits', () => {
  expect(read(nested(199))).toHaveProperty('a', 1);
  expect(read(`a: 1\n${'# a long comment\n'.repeat(20_000)}`)).toEqual({ a: 1 });
});
