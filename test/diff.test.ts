import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PUPPET, scenario } from './cases.testkit.js';
import { hilbench, readJson, scratch } from './cli.testkit.js';

const NAMES = ['same', 'value', 'missing', 'extra', 'late', 'counter'];
const model = (changed) => `export default ({ clock, port }) => port.on('A', ({ n }) => {
  const change = ${changed} && ${JSON.stringify(NAMES)}[n];
  for (let index = 0; index < 100; index++) {
    const here = index === 40 && change;
    const send = () => port.send('B', { n: here === 'value' ? 200 : index, seq: change === 'counter' ? 7 : index });
    if (here !== 'missing') clock.after(index * 10000 + (here === 'late' ? 3000 : 0), send);
    if (here === 'extra') clock.after(index * 10000, () => port.send('BIG'));
  }
});`;

test('diff finds the first differing field, missing and extra packets, and shifts', async () => {
  const folder = scratch({
    'features/a.feature': `Feature: F\n${NAMES.map((name, n) => scenario(name, `I send A with n = ${n}; I wait 2 s`)).join('')}`,
    ...Object.fromEntries(
      [false, true].flatMap((changed) => [
        [`${changed}.ts`, model(changed)],
        [`${changed}.yaml`, `devices:\n  d: { protocol: protocol.yaml, model: ${changed}.ts }`],
      ]),
    ),
  });
  cpSync(`${PUPPET}/protocol.yaml`, `${folder}/protocol.yaml`);
  await Promise.all([
    hilbench(folder, 'run', '--bench', 'false.yaml', '--out', 'a'),
    hilbench(folder, 'run', '--bench', 'true.yaml', '--out', 'b'),
  ]);

  const [same, strict, lenient, wrong, mixed] = await Promise.all([
    hilbench(folder, 'diff', 'a', 'a'),
    hilbench(folder, 'diff', 'a', 'b'),
    hilbench(folder, 'diff', 'a', 'b', '--tolerance', '3ms', '--ignore', 'B.seq,sq'),
    hilbench(folder, 'diff', 'a', 'features'),
    hilbench(folder, 'diff', 'a', `b/${readJson(folder, 'b/summary.json').scenarios[0].trace}`),
  ]);
  expect([same, strict, lenient, wrong, mixed].map(({ status }) => status)).toEqual([0, 1, 1, 2, 2]);
  expect(strict.stdout).not.toContain(': same');
  expect(strict.stdout).toMatch(
    /: value\n +at 400 ms, B from d differs: n is 40 in A and 200 in B\n +in all: 1 different,/,
  );
  expect(strict.stdout).toMatch(/: missing\n +at 400 ms, B from d is missing from B: .*\n +in all: 1 missing,/);
  expect(strict.stdout).toMatch(/: extra\n +at 400 ms, BIG from d is extra in B: .*\n +in all: 1 extra,/);
  expect(strict.stdout).toMatch(/: late\n +at 400 ms, B from d comes 3 ms later in B\n +in all: 1 shifted,/);
  expect(strict.stdout).toMatch(/: counter\n +at 0 ms, B from d differs: seq is 0 in A and 7 in B/);
  expect(lenient.stdout.match(/(?<=✘ a.feature: )\w+/g)).toEqual(['value', 'missing', 'extra']);
  expect(lenient.stderr).toContain('No packet has the field "sq". Did you mean "seq"?');
});

test('diff sees a shift among background sends and a changed prompt, but not how bytes were cut into reads', async () => {
  const bench = (changed: boolean) => `devices:
  ticker: { protocol: lines, model: say.ts, options: { at: ${changed ? 165 : 105}, text: "tick\\n" } }
  shell: { protocol: lines, model: say.ts, options: { at: 0, text: "hi\\n${changed ? '#' : '>'} " } }
  bytes: { protocol: raw, ${changed ? 'line: 115200, ' : ''}model: say.ts, options: { at: 0, text: abc } }`;
  const folder = scratch({
    'features/a.feature': `Feature: F\n${scenario('one', 'I keep sending LINE to ticker with text = "x" every 20 ms; I wait 1 s')}`,
    'say.ts':
      'export default ({ clock, port, options }) => clock.after(options.at * 1000, () => port.write(options.text));',
    'a.yaml': bench(false),
    'b.yaml': bench(true),
  });
  await Promise.all(['a', 'b'].map((run) => hilbench(folder, 'run', '--bench', `${run}.yaml`, '--out', run)));
  const { stdout } = await hilbench(folder, 'diff', 'a', 'b', '--tolerance', '1ms');
  expect(stdout.match(/(?<=^ +)\S.*/gm)).toEqual([
    'at 0 ms, unfinished line from shell differs: text is "> " in A and "# " in B',
    'at 105 ms, LINE from ticker comes 60 ms later in B',
    'in all: 1 different, 1 shifted, of 57 packets in both (tolerance 1 ms)',
  ]);
});
