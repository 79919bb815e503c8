// The pump's three planted bugs: passed over by its plain suite, found by exploring, and pinned by what that prints.
import { execFileSync } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hilbench, readJson, ROOT, scratch } from '../cli.testkit.js';

const FIXES = ['RETRY', 'PARSER', 'TICK'];

test('exploration finds each bug, and each printed scenario fails before its fix and passes after it', async () => {
  const folder = scratch();
  cpSync(join(ROOT, 'examples/pump'), folder, { recursive: true });
  const build = (...fixes) =>
    execFileSync('make', [`HILBENCH_INCLUDE=${join(ROOT, 'include')}`, `FIXES=${fixes.join(' ')}`], { cwd: folder });

  build();
  expect((await hilbench(folder, 'run')).status).toBe(0);

  const { status, stdout } = await hilbench(folder, 'explore', 'explore', '--seeds', '40');
  expect(status).toBe(1);
  expect(readJson(folder, 'reports/explore.json').failures.map(({ faults }) => faults)).toEqual([
    [expect.stringMatching(/^Given the link duplicates the \w+ DOSE to the device$/)],
    [expect.stringMatching(/^Given the link flips bit \d of the \w+ byte to the device$/)],
    [expect.stringMatching(/^Given the device has been up for 42949[\d.]+ s$/)],
  ]);

  const printed = stdout.match(/^ {2}Scenario: .*\n(?: {4}.*\n)+/gm);
  writeFileSync(join(folder, 'pasted.feature'), `Feature: Regressions\n${printed.join('')}`);
  for (const fixed of [undefined, ...FIXES]) {
    build(...(fixed ? [fixed] : []));
    await hilbench(folder, 'run', 'pasted.feature', '--seed', '12345');
    const statuses = readJson(folder, 'reports/summary.json').scenarios.map((scenario) => scenario.status);
    expect(statuses).toEqual(FIXES.map((fix) => (fix === fixed ? 'passed' : 'failed')));
  }

  build(...FIXES);
  const after = await hilbench(folder, 'explore', 'features', 'explore', '--seeds', '40');
  expect(after.status, after.output).toBe(0);
});
