import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hilbench, readJson, ROOT, scratch } from '../cli.testkit.js';

test('the three CORDET models pass their scenarios over real TCP', async () => {
  const out = join(scratch(), 'reports');
  const { status, output } = await hilbench(ROOT, 'run', 'features/cordet.feature', '--target', 'tcp', '--out', out);
  expect(status, output).toBe(0);
  const { target, scenarios } = readJson(out, 'summary.json');
  expect([target, scenarios.map(({ status }) => status)]).toEqual(['tcp', Array(5).fill('passed')]);
});
