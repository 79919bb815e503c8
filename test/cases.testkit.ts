// Runs a table of short scenarios in one go, and makes a test of each.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CLI, readJson, ROOT } from './cli.testkit.js';

export const PUPPET = join(ROOT, 'test/fixtures/puppet');

/** Steps are separated by semicolons. */
export const scenario = (name, steps) =>
  `  Scenario: ${name}\n${steps
    .split(/;\s+/)
    .map((step) => `    * ${step}\n`)
    .join('')}`;

/**
 * Each case is `[name, steps]`, which must pass, or `[name, steps, ...texts]`, which must fail with all of the texts.
 * A replay of the run must give the same verdicts and messages.
 */
export function cases(tags, table, { files = {}, replay = true } = {}) {
  let folder, recorded, replayed;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'hilbench-'));
    cpSync(PUPPET, folder, { recursive: true });
    for (const [path, content] of Object.entries(files)) writeFileSync(join(folder, path), content);
    writeFileSync(
      join(folder, 'cases.feature'),
      `${tags}\nFeature: Cases\n${table.map(([name, steps]) => scenario(name, steps)).join('')}`,
    );
    const run = (out, ...flags) => {
      const { status, stderr } = spawnSync(process.execPath, [CLI, 'run', 'cases.feature', '--out', out, ...flags], {
        cwd: folder,
        encoding: 'utf8',
      });
      expect(status, stderr).toBeLessThan(2);
      return readJson(folder, out, 'summary.json').scenarios;
    };
    recorded = run('recorded');
    replayed = replay ? run('replayed', '--replay', 'recorded') : undefined;
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  for (const [index, [name, , ...texts]] of table.entries()) {
    test(name, () => {
      const { status, message } = recorded[index];
      expect(status, message).toBe(texts.length === 0 ? 'passed' : 'failed');
      for (const text of texts) expect(message).toMatch(text);
      if (replay) expect(replayed[index]).toEqual(recorded[index]);
    });
  }
}
