import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hilbench, readJson, scratch } from './cli.testkit.js';

// From 25 ms on, "hog" keeps the only executor for 100 ms.
const MODEL = `
import { defineDevice, ms } from 'hilbench';
import { RtContainer, Scheduler, Signal } from 'hilbench/tasking';
export default defineDevice(({ clock, port, expose }) => {
  port.write('boot');
  const scheduler = new Scheduler(clock);
  expose({ scheduler });
  const trigger = new Signal();
  scheduler.event('cycle').setPeriodicSchedule(ms(20), 0, [{ offset: ms(15), trigger }]);
  scheduler.task('slot', { inputs: [trigger] });
  scheduler.task('tick', { inputs: [scheduler.event('tick').setPeriodicTiming(ms(10))], duration: ms(1) });
  scheduler.task('hog', { inputs: [scheduler.event('hog').trigger(ms(25))], duration: ms(100) });
  const idle = scheduler.task('idle', { inputs: [] });
  const beat = () => scheduler.event('beat').setPeriodicTiming(ms(10), ms(2));
  scheduler.task('triple', { inputs: [{ on: beat(), threshold: 3 }] });
  scheduler.task('both', { inputs: [beat(), scheduler.event('once').trigger(ms(3))] });
  scheduler.group(scheduler.task('stalled', { inputs: [beat()] }), idle);
  scheduler.start();

  const other = new Scheduler(clock);
  const container = new RtContainer(other, 'thread', { duration: ms(2) });
  expose({ container, lone: other.task('T', { inputs: [other.event('E').trigger(ms(7))] }) });
  other.start();
  container.start();
  container.notify();
});`;

const task = (name, claim) => `the task "${name}" ${claim}`;

/** The steps of a scenario, and what its failure must say. */
const CASES = [
  [[task('tick', 'ran at 0 ms, 10 ms'), task('tick', 'ran at 21 ms ± 1 ms'), task('tick', 'ran 3 times')]],
  [[task('hog', 'ran at 25 ms'), task('hog', 'ran 1 time'), 'I wait 1 s', task('hog', 'met its deadline of 100 ms')]],
  [[task('lone', 'ran at 7 ms'), task('container', 'met its deadline of 2 ms')]],
  [[task('tick', 'ran at 0 ms, 11 ms')], 'Run 2 of 2 came at 10 ms, 1 ms early'],
  [[task('tick', 'ran at 0 ms, 10 ms, 20 ms, 30 ms')], 'Run 4 of 4 came at 125 ms, 95 ms late'],
  [['I wait 20 ms', task('tick', 'ran at 0 ms, 10 ms')], 'It also ran at 20 ms'],
  [[task('idle', 'ran at 5 ms')], 'Run 1 of 1 did not come'],
  [['I wait 20 ms', task('tick', 'ran 2 times')], 'It ran 3 times, last at 20 ms'],
  [[task('tock', 'ran 0 times')], 'Did you mean "tick"?'],
  [[task('idle', 'met its deadline of 1 s')], 'nothing to judge'],
  [['I wait 30 ms', task('hog', 'met its deadline of 1 s')], 'nothing to judge'],
  [
    ['I wait 1 s', task('tick', 'met its deadline of 5 ms')],
    'activated at 30 ms started at 125 ms and ended at 126 ms',
  ],
  [['I wait 50 ms', task('tick', 'met its deadline of 5 ms')], 'activated at 30 ms had not started by 50 ms'],
  [['I wait 50 ms', task('slot', 'met its deadline of 5 ms')], 'activated at 35 ms had not started by 50 ms'],
  [['I wait 50 ms', task('triple', 'met its deadline of 5 ms'), task('both', 'met its deadline of 5 ms')]],
  [['I wait 60 ms', task('triple', 'met its deadline of 5 ms')], 'activated at 52 ms had not started by 60 ms'],
  [['I wait 20 ms', task('stalled', 'met its deadline of 5 ms')], 'activated at 12 ms had not started by 20 ms'],
  [['I wait 50 ms', 'I reset the device', task('tick', 'met its deadline of 5 ms')], 'had not started by 50 ms'],
  [
    [
      'the device has been up for 1 d',
      'I receive the text "boot" within 1 ms',
      'I receive the text "boot" within 1 ms',
    ],
    'Expected',
  ],
  [['the device has been up for 1 d', 'I receive the text "boot" within 1 ms']],
  // Steps and traces keep the bench's time, whatever the model's clock reads.
  [
    [
      'the device has been up for 49 d',
      task('tick', 'ran at 0 ms, 10 ms, 20 ms'),
      task('tick', 'met its deadline of 1 ms'),
    ],
  ],
  [
    ['the device has been up for 49 d', 'I wait 50 ms', task('tick', 'met its deadline of 5 ms')],
    'activated at 30 ms had not started by 50 ms',
  ],
  [["the device's clock runs 25 % fast", task('tick', 'ran at 0 ms, 8 ms, 16 ms, 100 ms')]],
  [
    ["the device's clock runs 20 % slow", 'I wait 1 s', task('hog', 'met its deadline of 100 ms')],
    'activated at 31.25 ms started at 31.25 ms and ended at 156.25 ms',
  ],
];

test('the steps on tasks pass what is true, and say why the rest is not', async () => {
  const scenarios = CASES.map(([steps], index) => `Scenario: ${index}\n${steps.map((step) => `* ${step}\n`).join('')}`);
  const cwd = scratch({
    'bench.yaml': 'devices: { obc: { protocol: raw, model: obc.ts } }',
    'obc.ts': MODEL,
    'features/tasks.feature': `Feature: Tasks\n${scenarios.join('')}`,
  });
  await hilbench(cwd, 'run');
  const results = readJson(cwd, 'reports/summary.json').scenarios;
  expect(results).toMatchObject(
    CASES.map(([, cause]) =>
      cause ? { status: 'failed', message: expect.stringContaining(cause) } : { status: 'passed' },
    ),
  );
  expect(readFileSync(join(cwd, 'reports', results[1].trace), 'utf8')).toContain(
    '{"t":126000,"type":"task","device":"obc","task":"tick","activated":30000,"start":125000}',
  );
});

test('two schedulers may not have tasks of one name', async () => {
  const cwd = scratch({
    'bench.yaml': 'devices: { obc: { protocol: raw, model: obc.ts } }',
    'obc.ts': MODEL.replace('other.start();', "expose({ other }); other.task('tick', { inputs: [] });"),
    'features/tasks.feature': 'Feature: Tasks\nScenario: Any\n* I wait 1 ms',
  });
  expect((await hilbench(cwd, 'run')).output).toContain('"scheduler" and "other" both have a task "tick"');
});
