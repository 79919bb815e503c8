import { expect, test } from 'vitest';
import { ms } from '../time/duration.js';
import { RtContainer } from './index.js';
import { setUp } from './scheduler.testkit.js';

const START = ['initializeNotification', 'initializeActivation', 'setUpNotification'];
const END = ['finalizeActivation', 'finalizeNotification'];
const SERVE = ['activationLogic', 'functionalBehaviour'];

/** A container whose callbacks log their names and give the next of their `answers`, or else their usual one. */
function logged(answers = {}) {
  const bench = setUp();
  const log = [];
  const callbacks = [...START, ...END, ...SERVE, 'notificationLogic'].map((name) => [
    name,
    () => (log.push(name), answers[name]?.shift() ?? name !== 'functionalBehaviour'),
  ]);
  const container = new RtContainer(bench.scheduler, 'T', { ...Object.fromEntries(callbacks), duration: ms(5) });
  bench.scheduler.start();
  return { ...bench, container, called: () => log.splice(0) };
}

test('it serves each notification that counts, one by one', async () => {
  const { container, called, until, starts } = logged({ notificationLogic: [true, false], activationLogic: [false] });
  container.notify();
  container.start();
  container.start();
  expect(called()).toEqual(START);
  for (let count = 0; count < 3; count++) container.notify();
  expect(called()).toEqual(Array(3).fill('notificationLogic'));
  await until(100);
  expect(called()).toEqual(['activationLogic', 'setUpNotification', ...SERVE, 'setUpNotification']);
  expect(starts()).toEqual([0, 5]);
});

test('it ends itself, forgets what was pending, and can start again', async () => {
  const { container, called, until, starts } = logged({ functionalBehaviour: [true] });
  container.start();
  for (let count = 0; count < 3; count++) container.notify();
  called();
  await until(100);
  container.notify();
  expect([container.state, called()]).toEqual(['stopped', [...SERVE, ...END]]);
  container.start();
  container.notify();
  container.notify();
  await until(200);
  expect(starts()).toEqual([0, 100, 105]);
});

test('a stop lets the run in progress finish, and drops the other notifications', async () => {
  const { container, called, until, clock } = logged();
  container.start();
  for (let count = 0; count < 3; count++) container.notify();
  await until(1);
  called();
  const stopped = container.stop().then(() => clock.now);
  expect(() => container.start()).toThrow('Await the stop of the container "T"');
  await until(100);
  expect([await stopped, called()]).toEqual([ms(5), [...SERVE, 'setUpNotification', ...END]]);
});

test('with no callbacks, the first notification ends it', async () => {
  const { scheduler, until } = setUp();
  const container = new RtContainer(scheduler, 'T');
  expect(() => container.start()).toThrow('Start the scheduler before');
  scheduler.start();
  container.start();
  container.notify();
  await until(1);
  expect(container.state).toBe('stopped');
});
