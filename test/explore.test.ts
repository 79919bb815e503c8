import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hilbench, readJson, startHilbench } from './cli.testkit.js';
import { counterBench } from './counter.testkit.js';

async function explore(folder, ...args) {
  const run = await hilbench(folder, 'explore', ...args);
  expect(existsSync(join(folder, 'reports/explore.json')), run.output).toBe(true);
  return { ...run, ...readJson(folder, 'reports/explore.json') };
}

const PINGS = [1, 2, 3]
  .map((n) => `When I send PING with n = ${n}\nThen I receive PONG with n = ${n} within 10 ms`)
  .join('\n');
const LOSSY = `Given the link drops 20 % of packets from the device\nAnd the link adds up to 1 ms of jitter to packets to the device\n${PINGS}`;

test('every kind of seeded step shrinks to steps that fail with any seed, in the same way', async () => {
  const seeded = [
    'the link drops 30 % of packets to the device',
    'the link corrupts 30 % of PONG from counter',
    'the link reorders 30 % of packets from the device',
    'the link corrupts 5 % of bytes from the device',
    'the link drops 5 % of bytes to the device',
    'the link inserts noise before 5 % of bytes to the device',
    'the link delays packets from the device by 1 ms to 9 ms',
    'the link adds 1 ms to 4 ms of jitter to packets to the device',
    'the link splits bytes to the device into chunks of 1 to 3, up to 2 ms apart',
    'the link goes down for 1 ms to 5 ms about every 20 ms',
  ];
  const folder = counterBench({
    ...Object.fromEntries(seeded.map((step) => [step, `Given ${step}\n${PINGS}`])),
    drift: "Given the device's clock drifts by up to 1 %\nThen I receive TOTAL within 1010 ms",
  });
  const { status, failures } = await explore(folder, '--seeds', '8');
  expect(status).toBe(1);
  expect(failures.map(({ scenario }) => scenario)).toEqual([...seeded, 'drift']);
  expect(
    failures.filter(({ shrunk, needsSeed, faults }) => shrunk !== 'minimal' || needsSeed || !faults.length),
  ).toEqual([]);

  const without = (gherkin, fault) => gherkin.replace(new RegExp(`.*${fault.replace('Given ', '')}\n`), '');
  const lesser = failures.flatMap(({ gherkin, faults }) => faults.map((fault) => without(gherkin, fault)));
  writeFileSync(
    join(folder, 'b.feature'),
    ['Feature: B', ...failures.map(({ gherkin }) => gherkin), ...lesser].join('\n'),
  );
  await hilbench(folder, 'run', 'b.feature', '--seed', '99');
  const { scenarios } = readJson(folder, 'reports/summary.json');
  const explanation = ({ message }) => message.split('\n').slice(1, -1);
  expect(scenarios.slice(0, failures.length).map(explanation)).toEqual(failures.map(explanation));
  expect(scenarios.slice(failures.length).map((one) => one.status)).toEqual(lesser.map(() => 'passed'));
});

test('one cause is reported once, and two are told apart even with one symptom', async () => {
  const folder = counterBench({
    lossy: LOSSY,
    'lossy too': LOSSY,
    sum: `Given the link drops 15 % of ADD to the device\nAnd the link duplicates 15 % of ADD to the device
      When I send ADD with:\n| n | 1 |\nAnd I send ADD with n = 2\nThen I receive TOTAL within 2 s\nAnd its n is 3`,
    'two at once': `Given the link drops 50 % of packets to the device\nWhen I keep sending PING every 100 ms
      Then I receive PONG within 150 ms`,
  });
  const { failures, failedRuns, stdout } = await explore(folder, '--seeds', '25');
  expect(failures.map(({ scenario, faults }) => [scenario, ...faults]).sort()).toEqual([
    ['lossy', 'Given the link drops the 1st PONG from the device'],
    ['sum', 'Given the link drops the 1st ADD to the device'],
    ['sum', 'Given the link duplicates the 1st ADD to the device'],
    [
      'two at once',
      'Given the link drops the 1st PING to the device',
      'Given the link drops the 2nd PING to the device',
    ],
  ]);
  expect(failures[0].alsoIn).toEqual([expect.objectContaining({ scenario: 'lossy too' })]);
  expect(failures.reduce((sum, failure) => sum + failure.failedRuns, 0)).toBe(failedRuns);
  expect(stdout).toContain('    When I send ADD with:\n      | n | 1 |\n');
  expect((await hilbench(folder, ...failures[0].repeat.split(' ').slice(1))).status).toBe(1);
});

test('workers find what one process does, and shards divide the seeds', async () => {
  const [alone, parallel, shard] = await Promise.all(
    [[], ['--parallel', '2'], ['--shard', '2/3']].map((args) =>
      explore(counterBench({ LOSSY }), '--seeds', '60', ...args),
    ),
  );
  expect(parallel.failures).toEqual(alone.failures);
  expect([alone.runs, parallel.runs, shard.runs]).toEqual([60, 60, 20]);
  expect(shard.failures[0].seeds).toEqual(alone.failures[0].seeds.filter((seed) => seed % 3 === 2));
});

test('a failure that needs no fault, or the randomness of a model, says so', async () => {
  const { failures, stdout } = await explore(
    counterBench({
      typo: 'Given the link drops 50 % of packets to the device\nWhen I dance',
      dice: 'When I send ROLL\nThen I receive PONG with n < 6 within 1 s',
    }),
    '--seeds',
    '30',
  );
  expect(failures).toMatchObject([
    { faults: [], needsSeed: false, failedRuns: 30, message: expect.stringContaining('undefined step') },
    { faults: [], needsSeed: true },
  ]);
  expect(stdout).toContain(`reproduces it with --seed ${failures[1].seed}`);
});

test('a time budget ends a search that finds nothing, and the steps are loaded once', async () => {
  const steps = `import { When } from '@cucumber/cucumber';\nconsole.log('loaded');\nWhen('I dance', () => {});`;
  const folder = counterBench({ sound: `${PINGS}\nWhen I dance` }, { 'steps/own.mjs': steps });
  const { status, runs, complete, failures, stdout } = await explore(folder, '--time-budget', '300ms');
  expect([status, complete, failures, stdout.match(/loaded/g)]).toEqual([0, false, [], ['loaded']]);
  expect(runs).toBeGreaterThan(0);
});

test('Ctrl-C keeps the seeds that have failed', async () => {
  const steps = `import { Before } from '@cucumber/cucumber';\nlet runs = 0;\nBefore(() => { if (++runs === 30) console.log('going'); });`;
  const folder = counterBench({ LOSSY }, { 'steps/own.mjs': steps });
  const { child, shows, done } = startHilbench(folder, 'explore', '--seeds', '100000000', '--parallel', '2');
  await shows(/going/);
  child.kill('SIGINT');
  expect((await done).status).toBe(1);
  expect(readJson(folder, 'reports/explore.json')).toMatchObject({
    error: 'The run was interrupted.',
    failures: [
      { shrunk: 'none', seed: expect.any(Number), message: expect.stringMatching(/Expected PONG with n = \d/) },
    ],
  });
});

test.each([
  [['--seeds', '0'], /--seeds: "0" is not a whole number from 1/],
  [['--name', 'other'], /No scenario ran/],
  [['--target', 'tcp', '--seeds', '1000000'], /all were skipped/],
  [['--bench', 'broken.yaml'], /broken.yaml:1/],
])('it exits with 2, and leaves no older result, given %s', async (args, message) => {
  const folder = counterBench(
    {},
    {
      'features/a.feature': `@sim\nFeature: A\nScenario: One\n${PINGS}`,
      'broken.yaml': 'devices: { a: { protocol: missing.yaml, model: none } }',
      ...(args[0] !== '--seeds' && { 'reports/explore.json': '{}' }),
    },
  );
  const { status, stderr } = await hilbench(folder, 'explore', ...args);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(existsSync(join(folder, 'reports/explore.json'))).toBe(false);
});
