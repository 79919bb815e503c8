import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { UserError } from '../../support/errors.js';
import { modelSvg } from '../drawing/svg.js';
import { checkModel, showProblem } from './check.js';
import { FIXTURES, fixtureText } from './fixtures.testkit.js';
import { modelInfo } from './info.js';
import { walkJson } from './json-lines.js';
import { parseModelFile, serialiseModelFile } from './model-file.js';
import { viewModel } from './view.js';

const TEXT = fixtureText('Inner');
const lineWith = (text, part) => text.slice(0, text.indexOf(part)).split('\n').length;

describe.each([
  ["the editor's layout", TEXT],
  ['a byte order mark and CR LF', `\uFEFF${TEXT.replaceAll('\n', '\r\n')}\r\n`],
  ['tabs and a last newline', `${JSON.stringify(JSON.parse(TEXT), null, '\t')}\n`],
])('a file with %s', (_, text) => {
  test('keeps that layout, and its unknown keys, through an edit', () => {
    const marked = text.replace('"paperPanX"', '"__proto__"').replace('"autoid"', '"derived"');
    const file = parseModelFile(marked, 'm.json');
    file.diagram.states[1].fwprop.identifier = 'HUNTING';
    expect(serialiseModelFile(file)).toBe(marked.replace('SEARCHING', 'HUNTING'));
  });
});

test('an unchanged file comes back as it was, however it is spelt', () => {
  const text = TEXT.replace('"paperPanX": 0', '"paperPanX" :0.0e1').replace('"Link"', '"\\u004cink"');
  expect(serialiseModelFile(parseModelFile(text, 'm.json'))).toBe(text);
});

test.each([
  ['"smName": "Link",', '"smName": "Link" BAD,', 'not valid JSON: expected "," or "}", but found "BAD,"'],
  ['"smName": "Link",', '<<<<<<< BAD', 'which marks a merge conflict'],
  ['"smName": "Link",', '"smName": "BAD,', 'expected a closing quote'],
  ['"smName": "Link",', '"smName": ["BAD"],', 'globals.fwprop.smName must be text, not ["BAD"]'],
  ['"x": 100', '"x": "BAD"', 'states[1].attrs.x must be a number'],
  ['"type": "state"', '"type": "stateBAD"', 'Choose from: init, final, state'],
  ['"order": 1', '"order": "BAD"', 'connections[0].fwprop.order must be a number'],
  ['"stateToID": 3', '"BAD": 0, "stateToID": 9', 'connections[1].stateToID is 9, but no element has that id'],
  ['"id": 3', '"BAD": 0, "id": 2', "states[2].id is 2, as is an earlier element's"],
])('%s written as %s is refused with its line', (good, bad, cause) => {
  const text = TEXT.replace(good, bad);
  expect(() => parseModelFile(text, 'm.json')).toThrow(`m.json:${lineWith(text, 'BAD')}: `);
  expect(() => parseModelFile(text, 'm.json')).toThrow(cause);
});

test.each([
  ['', 'the file is empty'],
  ['{"name": "a package"}', 'not a model file'],
  ['['.repeat(100_000), 'nested more than 64 deep'],
  [`[${'0,'.repeat(1e6)}0]`, 'limit of 1000000 values'],
  [' '.repeat(17 * 2 ** 20), 'larger than the limit of 16 MiB'],
  [JSON.stringify({ states: Array(2001).fill(0), connections: [] }), 'has 2001 entries; the limit is 2000'],
])('what is no model, or is past a limit, is refused (%#)', (text, cause) => {
  expect(() => parseModelFile(text, 'm.json')).toThrow(cause);
});

const succeeds = (action) => {
  try {
    action();
    return true;
  } catch {
    return false;
  }
};

test('the locator of faults accepts exactly what JSON.parse does', () => {
  const damaged = fc
    .tuple(fc.json({ maxDepth: 3 }), fc.nat(), fc.nat(2), fc.constantFrom('', ...'{}[]",:\\-0.eu \n\t\x01'))
    .map(([json, at, cut, insert]) => json.slice(0, at % json.length) + insert + json.slice((at % json.length) + cut));
  fc.assert(
    fc.property(damaged, (text) => succeeds(() => walkJson(text)) === succeeds(() => JSON.parse(text))),
    { seed: 1, numRuns: 3000 },
  );
});

test('a damaged model is either refused with a line, or can be viewed, checked and drawn', () => {
  const placesIn = (value) =>
    typeof value === 'object' && value
      ? Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])])
      : [];
  const values = fc.oneof(
    fc.jsonValue({ maxDepth: 1 }),
    fc.integer({ min: -2, max: 12 }),
    fc.constantFrom(undefined, 'init', 'note', 'notedot', 'choice', 'state', 'Pr', 'code', '__proto__', 1e6),
  );
  const damage = fc.array(fc.tuple(fc.nat(), values), { minLength: 1, maxLength: 3 });
  let accepted = 0;
  fc.assert(
    fc.property(fc.constantFrom(...FIXTURES.map(fixtureText)), damage, (original, changes) => {
      const json = JSON.parse(original);
      const places = placesIn(json);
      for (const [at, value] of changes) Reflect.set(...places[at % places.length], value);
      let file;
      try {
        file = parseModelFile(JSON.stringify(json, null, 1), 'm.json');
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
        return void expect(error.message).toMatch(/^m\.json:\d+: /);
      }
      accepted++;
      const model = viewModel(file, () => file);
      checkModel(model).forEach(showProblem);
      expect(modelInfo(model).nesting.depth).toBeGreaterThan(0);
      expect(modelSvg(model)).not.toMatch(/="[^"]*(NaN|Infinity|undefined)/);
    }),
    { seed: 2, numRuns: 1000 },
  );
  expect(accepted).toBeGreaterThan(200);
});
