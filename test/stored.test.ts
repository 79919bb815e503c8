// What users stored with an earlier release opens in this one.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hilbench, readJson, ROOT, scratch } from './cli.testkit.js';

const STORED = join(ROOT, 'test/fixtures/format-1');

test('runs of format 1 can be reported, replayed and compared', async () => {
  const commands = ['sim', 'tcp'].flatMap((run) => [
    ['report', run],
    ['run', '--replay', run],
  ]);
  for (const command of commands) {
    const out = scratch();
    await hilbench(STORED, ...command, '--out', out);
    expect(readJson(out, 'summary.json').scenarios, command.join(' ')).toMatchObject([
      { name: 'It passed', status: 'passed' },
      { name: 'It failed', status: 'failed', message: expect.stringContaining('token = 1') },
    ]);
  }
  const { status, stdout } = await hilbench(STORED, 'diff', 'sim', 'tcp', '--tolerance', '0');
  expect(stdout).toMatch(/PONG from thermostat comes .* in B/);
  expect(status).toBe(1);
});
