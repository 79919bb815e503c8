import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratch } from '../../test/cli.testkit.js';
import { UserError } from '../support/errors.js';
import { readRequirementList } from './requirement-list.js';
import { traceRequirements } from './requirements.js';

const read = (content) => readRequirementList(join(scratch({ 'list.csv': content }), 'list.csv'));
const LIST = [
  { id: 'SW-1', title: 'Heats to 21 °C, then stops' },
  { id: 'SW-2', title: 'Answers' },
];

test.each(
  Object.entries({
    plain: 'id,title\nSW-1,"Heats to 21 °C, then stops"\nSW-2,Answers\n',
    'European Excel': '\ufeffsep=;\r\nID;Title\r\nSW-1;Heats to 21 °C, then stops\r\n;\r\nSW-2;Answers',
    'Windows-1252 with tabs': Buffer.from('Req. ID\tText\nSW-1\tHeats to 21 °C, then stops\nSW-2\tAnswers', 'latin1'),
    'a title, sections and other columns':
      'Requirements,,\n\nOwner,Description,Requirement ID\n,Heating,\nA," Heats to 21 °C,\nthen stops", SW-1 \nB,Answers,SW-2\n',
    'the text under "Requirement"': 'ID,Requirement\nSW-1,"Heats to 21 °C, then stops"\nSW-2,Answers\n',
  }),
)('reads a list: %s', (_, content) => {
  expect(read(content)).toEqual(LIST);
});

test.each([
  ['SW-1,Heats\n', /list.csv:1: no column is headed "id"/],
  ['id,title\n', /list.csv:1: no requirement follows/],
  ['id,title\nSW-1,a\nsw-1,b\n', /list.csv:3: "sw-1" is already on line 2/],
  ['id,title\nSW-1,"a\nSW-2,b\n', /list.csv:\d: Quote Not Closed/],
])('refuses %j', (content, message) => {
  expect(() => read(content)).toThrow(message);
});

test('a list past its limits is refused', () => {
  expect(() => read(`id,title${'\n'.repeat(100_001)}`)).toThrow(/csv:100001: .* 100000 lines/);
  expect(() => read(`id,title\n${','.repeat(100_001)}`)).toThrow(/csv:2: .* 100000 characters/);
});

test('any text is read or refused, never a crash', () => {
  const path = join(scratch(), 'list.csv');
  fc.assert(
    fc.property(fc.array(fc.constantFrom('id', 'title', 'A-1', ',', ';', '\t', '"', '\n', ' ', '\0')), (parts) => {
      writeFileSync(path, parts.join(''));
      try {
        expect(readRequirementList(path).every(({ id }) => id !== '')).toBe(true);
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('a requirement passes only if none of its scenarios failed, and each passed on some target', () => {
  const result = (line, status, ...tags) => ({ feature: 'a', featureName: 'A', line, status, tags });
  const results = [
    result(1, 'passed', '@req:A,B', '@slow'),
    result(1, 'skipped', '@req:A,B'),
    result(2, 'skipped', '@req:b', '@REQ:C'),
    result(3, 'passed', '@req:D_1', '@req:X'),
    result(3, 'failed', '@req:D_1', '@req:X'),
  ];
  const list = ['A', 'B', 'C', 'D 1', 'E'].map((id) => ({ id, title: '' }));
  expect(traceRequirements(results, list).map(({ id, verdict, unlisted }) => [id, verdict, unlisted])).toEqual([
    ['A', 'passed', undefined],
    ['B', 'partial', undefined],
    ['C', 'untested', undefined],
    ['D 1', 'failed', undefined],
    ['E', 'untested', undefined],
    ['X', 'failed', true],
  ]);
});

test('no requirement passes while a scenario with unknown tags never ran', () => {
  const ran = { feature: 'a', featureName: 'A', line: 1, status: 'passed', tags: ['@req:A'] };
  const lost = { feature: 'a', line: 2, status: 'failed', tags: [] };
  expect(traceRequirements([ran, lost])[0].verdict).toBe('partial');
});
