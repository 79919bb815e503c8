import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../test/cli.testkit.js';
import { pathsUnder } from './folders.js';

test('links are followed, each folder is entered once, and only hidden files and node_modules are left out', () => {
  const root = scratch({ 'z/a': '', '.git/b': '', 'node_modules/c': '', node_modules_too: '' });
  const links = { loop: '.', 'z/up': '..', latest: 'z', far: scratch({ d: '' }), dangling: 'gone' };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(root, name));
  const found = pathsUnder(root).map((path) => relative(root, path));
  expect(found).toEqual(['dangling', 'far', 'far/d', 'node_modules_too', 'z', 'z/a']);
});
