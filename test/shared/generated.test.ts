import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generateC } from '../../src/codegen/c/generate.js';
import { readModel } from '../../src/codegen/editor/read.js';
import { baseNameOf } from '../../src/codegen/naming.js';
import { readJson, SHARED } from '../cli.testkit.js';
import { compiler } from '../fwprofile.testkit.js';
import { runGenerated } from '../generated.testkit.js';

const folder = join(SHARED, 'real/editor-models');

test('every real model that is well-formed gives C that compiles and passes its check', () => {
  const run = compiler();
  for (const [file, { wellFormed }] of Object.entries(readJson(folder, 'expected.json'))) {
    const generate = () => generateC(readModel(join(folder, file))).files;
    if (wellFormed) expect(run(generate()), file).toMatch(/SUCCESS\n/);
    else expect(generate).toThrow(new RegExp(`${file}:\\d+: `));
  }
});

test('their scenarios pass against their skeletons, and miss transitions only where an Else hides them', async () => {
  const expected = Object.entries(readJson(folder, 'expected.json')).filter(([, { wellFormed }]) => wellFormed);
  const { status, output, untaken } = await runGenerated(expected.map(([file]) => readModel(join(folder, file))));
  expect(status, output).toBe(0);
  const sound = expected
    .filter(([, { warnings }]) => warnings.length === 0)
    .map(([, { name }]) => baseNameOf({ name }));
  expect(untaken.filter((transition) => sound.includes(transition.split(':')[0]))).toEqual([]);
});
