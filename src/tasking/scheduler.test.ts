import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ms } from '../time/duration.js';
import { SimClock } from '../time/sim-clock.js';
import { WallClock } from '../time/wall-clock.js';
import { Scheduler, Signal } from './index.js';
import { setUp } from './scheduler.testkit.js';

/** Makes a task that listens to a signal of its own, and gives the signal. */
function signalled(scheduler, name, options = {}) {
  const signal = new Signal();
  scheduler.task(name, { inputs: [signal], ...options });
  return signal;
}

describe('policies', () => {
  test.each([
    ['fifo', (queued) => queued],
    ['lifo', (queued) => queued.toReversed()],
    ['priority', (queued) => queued.toSorted((a, b) => b.priority - a.priority)],
  ])('%s orders any batch, also after the queue has been empty', async (policy, sort) => {
    const batches = fc.array(fc.array(fc.integer({ min: -2, max: 3 }), { maxLength: 20 }), { maxLength: 4 });
    const property = fc.asyncProperty(batches, async (batches) => {
      const { scheduler, clock, order } = setUp({ policy });
      const expected = [];
      scheduler.start();
      for (const [batch, priorities] of batches.entries()) {
        const queued = priorities.map((priority, index) => ({ name: `${batch}.${index}`, priority }));
        for (const { name, priority } of queued) signalled(scheduler, name, { priority }).push();
        expected.push(...sort(queued).map(({ name }) => name));
        await clock.advance(1);
      }
      expect(order()).toEqual(expected);
    });
    await fc.assert(property, { seed: 1, numRuns: 50 });
  });

  test('bad settings are named', () => {
    const clock = new SimClock();
    expect(() => new Scheduler(clock, { policy: 'prio' })).toThrow('Choose from: fifo, lifo, priority');
    expect(() => new Scheduler(clock, { executors: 0 })).toThrow('executors must be a whole number, at least 1');
    const scheduler = new Scheduler(clock);
    signalled(scheduler, 'T');
    expect(() => signalled(scheduler, 'T')).toThrow('already has a task named "T"');
    expect(() => scheduler.task('U', { inputs: [undefined] })).toThrow('input of the task "U"');
    expect(() => scheduler.task('U', { inputs: [{ on: new Signal(), threshold: -1 }] })).toThrow('task "U"');
    expect(() => signalled(scheduler, 'U', { duration: -1 })).toThrow('duration');
  });
});

describe('executors', () => {
  test('the lowest free one takes the next task', async () => {
    const { scheduler, runs, until } = setUp({ executors: 2 });
    scheduler.start();
    for (const [name, time] of Object.entries({ A: 10, B: 4, C: 4, D: 1 })) {
      signalled(scheduler, name, { duration: ms(time) }).push();
    }
    await until(20);
    const seen = runs.map(({ task, executor, start }) => `${task.name} on ${executor} at ${start / 1000}`);
    expect(seen).toEqual(['B on 1 at 0', 'C on 1 at 4', 'D on 1 at 8', 'A on 0 at 0']);
  });

  test('a task never overlaps itself, and each run dates from its own push', async () => {
    const { scheduler, runs, until, starts } = setUp({ executors: 3 });
    const signal = signalled(scheduler, 'T', { duration: ms(5) });
    scheduler.start();
    for (const time of [0, 1, 2]) await until(time).then(() => signal.push());
    await until(20);
    expect(starts()).toEqual([0, 5, 10]);
    expect(runs.map((run) => run.activated)).toEqual([0, ms(1), ms(2)]);
  });

  test('an event waits while all are busy, and its run dates from when it was due', async () => {
    const { scheduler, runs, until } = setUp({ executors: 2 });
    scheduler.task('T', { inputs: [scheduler.event('E').trigger(ms(3))] });
    scheduler.start();
    signalled(scheduler, 'A', { duration: ms(10) }).push();
    signalled(scheduler, 'B', { duration: ms(7) }).push();
    await until(20);
    expect(runs.find((run) => run.task.name === 'T')).toMatchObject({ activated: ms(3), start: ms(7), executor: 1 });
  });

  test('an async body keeps its executor', async () => {
    const { scheduler, clock, until, starts } = setUp();
    scheduler.start();
    signalled(scheduler, 'A', { run: () => clock.sleep(ms(4)) }).push();
    signalled(scheduler, 'T').push();
    await until(10);
    expect(starts()).toEqual([4]);
  });

  test.each([
    ['thrown', () => JSON.parse('{')],
    ['rejected', async () => JSON.parse('{')],
  ])('an error %s by a body fails the advance and frees the executor', async (_, run) => {
    const { scheduler, until, order } = setUp();
    scheduler.start();
    signalled(scheduler, 'A', { run }).push();
    signalled(scheduler, 'B').push();
    await expect(until(1)).rejects.toThrow(SyntaxError);
    await until(1);
    expect(order()).toEqual(['A', 'B']);
  });

  test('schedulers share a clock and channels, and each counts offsets from its own creation', async () => {
    const { clock, scheduler: first, until, starts } = setUp();
    const done = signalled(first, 'T');
    first.start();
    await until(1000);
    const second = new Scheduler(clock);
    const tick = second.event('tick').setPeriodicTiming(ms(500), ms(110));
    second.task('source', { inputs: [tick], duration: ms(2), run: () => done.push() });
    second.start();
    await until(2000);
    expect(starts()).toEqual([1112, 1612]);
  });

  test('on the wall clock an offset of 0 is not missed, and nothing runs early', async () => {
    const clock = new WallClock();
    const scheduler = new Scheduler(clock);
    const runs = [];
    const before = clock.now;
    while (clock.now < before + 50);
    scheduler.task('T', { inputs: [scheduler.event('tick').setPeriodicTiming(ms(20))], duration: ms(2) });
    scheduler.start();
    await new Promise((resolve) => scheduler.observe((run) => runs.push(run) === 3 && resolve()));
    await scheduler.terminate();
    expect(runs[0].activated).toBeLessThanOrEqual(before);
    expect(runs.slice(0, 3).map((run) => run.activated - runs[0].activated)).toEqual([0, ms(20), ms(40)]);
    for (const { activated, start, end } of runs) expect(start >= activated && end >= start + ms(2)).toBe(true);
  });
});

describe('start and terminate', () => {
  test('initialize goes from the last task made, and start does not call it', () => {
    const { scheduler } = setUp();
    const seen = [];
    for (const name of 'AB') signalled(scheduler, name, { initialize: (task) => seen.push(task.name) });
    scheduler.start();
    expect(seen).toEqual([]);
    scheduler.initialize();
    expect(seen).toEqual(['B', 'A']);
  });

  test('a first start always resets, and a start while running does nothing', async () => {
    const { scheduler, until, starts } = setUp();
    const signal = signalled(scheduler, 'T');
    scheduler.start({ reset: false });
    signal.push();
    scheduler.start({ reset: false });
    scheduler.start();
    await until(1);
    expect(starts()).toEqual([0]);
  });

  test('resuming queues the active tasks, and not those that are merely ready', async () => {
    const { scheduler, until, order } = setUp();
    scheduler.task('ready', { inputs: [{ on: new Signal(), threshold: 0 }] });
    const signal = signalled(scheduler, 'active');
    scheduler.start();
    await scheduler.terminate();
    signal.push();
    scheduler.start({ reset: false });
    await until(1);
    expect(order()).toEqual(['active']);
  });

  test.each([
    [false, ['A'], 5],
    [true, ['A', 'B'], 10],
  ])('terminate with drain %s resolves after the runs %j', async (drain, expected, time) => {
    const { scheduler, clock, until, order } = setUp();
    scheduler.start();
    for (const name of 'AB') signalled(scheduler, name, { duration: ms(5) }).push();
    await until(1);
    const ended = scheduler.terminate({ drain }).then(() => clock.now);
    await until(20);
    expect([order(), await ended]).toEqual([expected, ms(time)]);
  });

  test.each([true, false])('a restart (reset %s) in mid-run does not start that task again', async (reset) => {
    const { scheduler, until, starts } = setUp({ executors: 2 });
    const signal = signalled(scheduler, 'T', { duration: ms(5) });
    scheduler.start();
    signal.push();
    await until(1);
    scheduler.terminate();
    scheduler.start({ reset });
    signal.push();
    await until(20);
    expect(starts()).toEqual([0, 5]);
  });

  test('a cycle that takes no time fails and names its task', async () => {
    const { scheduler, until, runs } = setUp({ mostRunsAtOneInstant: 50 });
    const signal = signalled(scheduler, 'spin', { run: () => signal.push() });
    scheduler.start();
    signal.push();
    await expect(until(1)).rejects.toThrow('Time is stuck at 0 ms: the task "spin" has run 50 times');
    expect(runs).toHaveLength(50);
  });

  test('so does an event that keeps arming itself for now', async () => {
    const { scheduler, until } = setUp();
    scheduler.event('spin', { onFire: (event) => event.setPeriodicTiming(0) }).trigger(ms(2));
    await expect(until(3)).rejects.toThrow('Time is stuck at 2 ms: the event "spin"');
  });
});

test('statistics count losses and peaks, and start again when read', async () => {
  const { scheduler, until } = setUp();
  const lossy = new Signal();
  const overtaken = scheduler.event('overtaken').trigger(ms(2));
  scheduler.event('far').trigger(ms(100));
  scheduler.start();
  signalled(scheduler, 'slow', { duration: ms(5), run: () => overtaken.stop() }).push();
  scheduler.task('lossy', { inputs: [{ on: lossy, sync: false }] });
  for (let push = 0; push < 4; push++) lossy.push();
  await until(10);
  expect([scheduler.readStatistics(), scheduler.readStatistics()]).toEqual([
    { lostActivations: 3, lostEvents: 1, longestQueue: 2, mostArmedEvents: 2, longestWait: ms(5) },
    { lostActivations: 0, lostEvents: 0, longestQueue: 0, mostArmedEvents: 1, longestWait: 0 },
  ]);
});

test('an observer can leave', async () => {
  const { scheduler, until, starts } = setUp();
  scheduler.task('T', { inputs: [scheduler.event('E').setPeriodicTiming(ms(1))] });
  scheduler.start();
  let told = 0;
  const leave = scheduler.observe(() => ++told === 2 && leave());
  await until(3);
  expect([told, starts()]).toEqual([2, [0, 1, 2, 3]]);
});
