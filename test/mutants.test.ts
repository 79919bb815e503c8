// Tests the tester: each example suite must pass on its device, and fail on every faulty copy of it.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { hilbench, readJson, ROOT, scratch } from './cli.testkit.js';
import { MUTANTS, SLOW } from './mutants.testkit.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

/** An example's files and bench entries with the fault in them, under names of their own, so that all share one run. */
function copy(id, { example, title, from, to, slow }) {
  const sources = readdirSync(join(ROOT, 'sim', example)).map((file) => [file, read(`sim/${example}/${file}`)]);
  if (from)
    expect(
      sources
        .map(([, text]) => text)
        .join()
        .split(from).length - 1,
      `places for ${title}`,
    ).toBe(1);
  const scenarios = read(`features/${example}.feature`).split(/\n(?=\n *(?:@.*\n *)?(?:Scenario|Rule))/);
  const feature = scenarios
    .filter((text) => SLOW.every((name) => slow.includes(name) || !text.includes(name)))
    .join('\n');

  const names = [...feature.matchAll(/@device:(\S+)/g)].map(([, name]) => name);
  const rename = (text) => text.replace(new RegExp(`(?<![\\w/])(${names.join('|')})\\b`, 'g'), `$1_${id}`);
  const { devices, wires } = parse(rename(read('bench.yaml')).replaceAll(`sim/${example}/`, `${id}/`));
  const own = (entries) => Object.fromEntries(Object.entries(entries).filter(([name]) => name.endsWith(`_${id}`)));
  const files = sources.map(([file, text]) => [`${id}/${file}`, rename(from ? text.replace(from, () => to) : text)]);
  return {
    devices: own(devices),
    wires: own(wires),
    files: Object.fromEntries([...files, [`features/${id}.feature`, rename(feature)]]),
  };
}

test('the example suites pass, and catch every fault that is planted in their devices', async () => {
  expect(Object.keys(MUTANTS).sort()).toEqual(readdirSync(join(ROOT, 'sim')).sort());
  const subjects = Object.entries(MUTANTS).flatMap(([example, faults]) => [
    { example, title: `${example}, sound`, slow: faults.flatMap((fault) => fault.slice(4)) },
    ...faults.map(([kind, what, from, to, ...slow]) => ({
      example,
      title: `${example}, ${kind}: ${what}`,
      kind,
      from,
      to,
      slow,
    })),
  ]);
  const copies = subjects.map((subject, id) => copy(id, subject));
  const all = (part) => Object.assign({}, ...copies.map((one) => one[part]));
  const steps = [join(ROOT, 'sim/bootloader/steps.ts')];
  const folder = scratch({
    ...all('files'),
    'bench.yaml': stringify({ devices: all('devices'), wires: all('wires'), steps }),
  });

  const { status, stderr } = await hilbench(folder, 'run');
  expect(status, stderr).toBe(1);
  const { scenarios } = readJson(folder, 'reports/summary.json');
  for (const [id, { title, kind }] of subjects.entries()) {
    const own = scenarios.filter(({ feature }) => feature === `features/${id}.feature`);
    const causes = own.filter(({ status }) => status !== 'passed').map(({ message }) => message);
    expect(own, title).not.toEqual([]);
    if (!kind) expect.soft(causes, title).toEqual([]);
    else expect.soft(causes.join(), title).toMatch(kind === 'bad CRC' ? /checksum|CRC/ : /./);
    // A copy that crashes proves nothing about the suite.
    expect.soft(causes.join(), title).not.toMatch(/The model \S+ failed/);
  }
});
