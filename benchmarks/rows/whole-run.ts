// `hilbench run` as a whole process, with its trace and reports.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { figure, median, printRow } from '../measure.js';
import { CLI, project, ROOT, runNode } from '../process.js';

const soak = (seconds) => `Feature: Soak
  Scenario: Ten reports a second
    When I wait ${seconds} s
    Then I receive STATUS with seq = ${(seconds * 10) % 256} within 200 ms
    And the sequence counter has no gaps`;
const PING = `  Scenario: Ping
    When I send PING with token = 7
    Then I receive PONG with token = 7 within 20 ms\n`;
const many = (count) =>
  Array.from({ length: count / 100 }, (_, file) => [
    `many-${count}/${file}.feature`,
    `Feature: Many\n${PING.repeat(100)}`,
  ]);

const folder = project({
  'bench.yaml': 'devices:\n  device: { protocol: protocol.yaml, line: 115200 8N1, model: model.ts }',
  'protocol.yaml': readFileSync(join(ROOT, 'sim/thermostat/protocol.yaml')),
  'model.ts': `import { defineDevice, ms } from 'hilbench';
    export default defineDevice(({ clock, port }) => {
      port.on('PING', ({ token }) => port.send('PONG', { token }));
      clock.every(ms(100), () => port.send('STATUS', { celsius: 20 + (clock.now % 7) / 100, mode: 'IDLE' }), { offset: ms(50) });
    });`,
  'day.feature': soak(86_400),
  'tenth.feature': soak(8640),
  'one.feature': `Feature: One\n${PING}`,
  ...Object.fromEntries([...many(1000), ...many(10_000)]),
  'timers.mjs': `import { createClock } from '@sinonjs/fake-timers';
    const clock = createClock();
    let fired = 0;
    clock.setInterval(() => fired++, 100);
    clock.tick(86_400_000);
    console.log(fired);`,
  'bare.mjs': `import assert from 'node:assert';
    import { Then, When } from '@cucumber/cucumber';
    When('I send PING with token = {int}', function (token) { this.token = token; });
    Then('I receive PONG with token = {int} within 20 ms', function (token) { assert.equal(this.token, token); });`,
});

const run = (path, count, options) =>
  runNode(folder, [CLI, 'run', path], new RegExp(`^${count} passed, 0 failed`, 'm'), options);
const cucumber = (path, count, options) =>
  runNode(
    folder,
    ['node_modules/@cucumber/cucumber/bin/cucumber.js', path, '--import', 'bare.mjs'],
    new RegExp(`\\(${count} passed\\)`),
    options,
  );

/** Takes turns, and gives the median of `key` for each. */
function alternate(rounds, key, ...works) {
  const results = Array.from({ length: rounds }, () => works.map((work) => work()[key]));
  return works.map((_, index) => median(results.map((round) => round[index])));
}

function atMost(work, unit, [ours, theirs], peer, limit) {
  const result = `${figure(ours / theirs)}× as much`;
  printRow({
    work,
    ours: `${figure(ours)} ${unit}`,
    peer: `${peer}: ${figure(theirs)} ${unit}`,
    result,
    target: `at most ${limit}×`,
    met: ours / theirs <= limit,
  });
}

const memory = { memory: true };
const [day, timers, tenth] = alternate(
  3,
  'cpu',
  () => run('day.feature', 1),
  () => runNode(folder, ['timers.mjs'], /^864000$/m),
  () => run('tenth.feature', 1),
);
atMost('A simulated day at 10 Hz: CPU time', 's', [day, timers], 'fake-timers, 864,000 bare timers', 30);
atMost('The same day: CPU time', 's', [day, tenth], 'a tenth of it', 10);
atMost(
  'The same day: live memory',
  'MB',
  alternate(
    1,
    'megabytes',
    () => run('day.feature', 1, memory),
    () => run('tenth.feature', 1, memory),
  ),
  'a tenth of it',
  1.3,
);
atMost(
  'One trivial scenario: real time',
  's',
  alternate(
    31,
    'real',
    () => run('one.feature', 1),
    () => cucumber('one.feature', 1),
  ),
  'bare cucumber-js',
  1.5,
);
atMost(
  '10,000 scenarios: CPU time',
  's',
  alternate(
    1,
    'cpu',
    () => run('many-10000', 10_000),
    () => run('many-1000', 1000),
  ),
  '1,000',
  10,
);
atMost(
  '10,000 scenarios: live memory',
  'MB',
  alternate(
    1,
    'megabytes',
    () => run('many-10000', 10_000, memory),
    () => run('many-1000', 1000, memory),
  ),
  '1,000',
  1.3,
);
