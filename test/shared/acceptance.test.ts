import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hilbench, readJson, scratch, SHARED } from '../cli.testkit.js';

const THERMOSTAT = join(SHARED, 'acceptance/thermostat');

async function run(feature, ...flags) {
  const out = scratch();
  const { status, output } = await hilbench(THERMOSTAT, 'run', feature, '--out', out, ...flags);
  return { status, output, out, summary: readJson(out, 'summary.json') };
}

test('pass.feature passes on sim, with the same traces each time', async () => {
  const runs = [await run('pass.feature'), await run('pass.feature')];
  expect(runs[0].status, runs[0].output).toBe(0);
  expect(runs[0].summary.passed).toBe(11);
  for (const file of readdirSync(join(runs[0].out, 'traces'))) {
    const [a, b] = runs.map(({ out }) => readFileSync(join(out, 'traces', file)));
    expect(a.equals(b), file).toBe(true);
  }
});

test.each(['pty', 'tcp'])('pass.feature passes on %s', async (target) => {
  const { status, output, summary } = await run('pass.feature', '--target', target);
  expect(status, output).toBe(0);
  expect(summary.passed).toBe(7);
});

test('every scenario of fail.feature fails, for its own reason', async () => {
  const { status, summary } = await run('fail.feature');
  expect(status).toBe(1);
  expect(summary.scenarios.map(({ message }) => message)).toEqual(
    [
      'after 15.417 ms',
      'had token = 1',
      'already claimed',
      'before what it has to follow',
      'The link is down',
      'never to receive ALARM',
      '500 ms after the one before',
      'into the silence',
      'Did you mean "ALARM"',
      '1 lost',
      'nothing to check',
      '-327.68 to 327.67',
    ].map((reason) => expect.stringContaining(reason)),
  );
});
