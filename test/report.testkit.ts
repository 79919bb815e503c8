import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratch } from './cli.testkit.js';

export const WHEEL = join(ROOT, 'test/fixtures/wheel');

/** A copy of the wheel's bench, whose first scenario fails, with further files. */
export function wheelBench(files) {
  const folder = scratch(files);
  cpSync(WHEEL, folder, { recursive: true, force: false });
  return folder;
}

export const recordsOf = (...path) =>
  readFileSync(join(...path), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
