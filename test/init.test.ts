import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hilbench, scratch } from './cli.testkit.js';

test('an init that fails half way takes back its own files, and no others', async () => {
  const folder = scratch({ sim: 'a file where a folder must go', 'package.json': '{}' });
  expect(await hilbench(folder, 'init')).toMatchObject({ status: 2, stdout: '' });
  expect(readdirSync(folder, { recursive: true }).sort()).toEqual(['features', 'package.json', 'sim']);
  rmSync(join(folder, 'sim'));
  expect(await hilbench(folder, 'init')).toMatchObject({ status: 0 });
});
