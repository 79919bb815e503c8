import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generateC } from '../../src/codegen/c/generate.js';
import { readModel } from '../../src/codegen/editor/read.js';
import { readJson, SHARED } from '../cli.testkit.js';
import { compiler } from '../fwprofile.testkit.js';

const folder = join(SHARED, 'real/editor-models');

test('every real model that is well-formed gives C that compiles and passes its check', () => {
  const run = compiler();
  for (const [file, { wellFormed }] of Object.entries(readJson(folder, 'expected.json'))) {
    const generate = () => generateC(readModel(join(folder, file))).files;
    if (wellFormed) expect(run(generate()), file).toMatch(/SUCCESS\n/);
    else expect(generate).toThrow(new RegExp(`${file}:\\d+: `));
  }
});
