import { describe, expect, test } from 'vitest';
import { ms } from '../time/duration.js';
import { Signal } from './index.js';
import { setUp } from './scheduler.testkit.js';

/** The task T, which listens to an event and to the triggers of a schedule with the given offsets. */
function listening({ offsets = [], hooks, ...task } = {}) {
  const bench = setUp();
  const event = bench.scheduler.event('E', hooks);
  const schedule = offsets.map((offset) => ({ offset: ms(offset), trigger: new Signal() }));
  bench.scheduler.task('T', { inputs: [{ on: [event, ...schedule.map((entry) => entry.trigger)] }], ...task });
  return { ...bench, event, schedule };
}

test.each([
  ['one shot', (event) => event.trigger(ms(500)), [500]],
  ['relative', (event) => event.setRelativeTiming(ms(500)), [500, 1001, 1502]],
  ['periodic', (event) => event.setPeriodicTiming(ms(500), ms(110)), [110, 610, 1110, 1610]],
])('%s timing', async (_, configure, expected) => {
  const { scheduler, event, until, starts } = listening({ duration: ms(1) });
  configure(event);
  scheduler.start();
  await until(2000);
  expect(starts()).toEqual(expected);
});

test('an overrun skips no period and keeps the grid', async () => {
  const durations = [35];
  const { scheduler, event, until, starts, runs } = listening({ duration: () => ms(durations.pop() ?? 0) });
  event.setPeriodicTiming(ms(10));
  scheduler.start();
  await until(40);
  expect(starts()).toEqual([0, 35, 35, 35, 40]);
  expect(runs.map((run) => run.activated / 1000)).toEqual([0, 10, 20, 30, 40]);
});

describe('a schedule', () => {
  test('starts when its first firing is later than its period', async () => {
    const { scheduler, event, schedule, until, starts } = listening({ offsets: [350, 0, 100] });
    scheduler.start();
    await until(700);
    event.setPeriodicSchedule(ms(500), ms(110), schedule);
    await until(1700);
    expect(starts()).toEqual([1110, 1210, 1460, 1610]);
  });

  test('is refused if it is empty, has no period or does not fit, and the old timing stays', () => {
    const { event, schedule } = listening({ offsets: [0, 500] });
    event.setPeriodicTiming(ms(7), ms(7));
    expect(() => event.setPeriodicSchedule(ms(500), 0, [])).toThrow('"E" is empty');
    expect(() => event.setPeriodicSchedule(0, 0, schedule)).toThrow('period');
    expect(() => event.setPeriodicSchedule(ms(500), 0, schedule)).toThrow('offset of 500 ms, which does not fit');
    expect([event.mode, event.due]).toEqual(['periodic', ms(7)]);
  });

  test('begins afresh when it is set again', async () => {
    const { scheduler, event, schedule, until, starts } = listening({ offsets: [0, 100, 350] });
    scheduler.start();
    event.setPeriodicSchedule(ms(500), ms(10), schedule);
    await until(200);
    event.setPeriodicSchedule(ms(500), ms(300), schedule);
    await until(700);
    expect(starts()).toEqual([10, 110, 300, 400, 650]);
  });

  test('pushes triggers of equal offset in the order given', async () => {
    const { scheduler, until, order } = setUp();
    const schedule = Object.entries({ A: 5, B: 1, C: 5, D: 1, E: 5 }).map(([name, offset]) => {
      const trigger = new Signal();
      scheduler.task(name, { inputs: [trigger] });
      return { offset: ms(offset), trigger };
    });
    scheduler.event('E').setPeriodicSchedule(ms(10), 0, schedule);
    scheduler.start();
    await until(9);
    expect(order().join('')).toBe('BDACE');
  });
});

describe('an old mode does not linger', () => {
  test('after stop', async () => {
    const { scheduler, event, until, starts } = listening();
    scheduler.start();
    event.setPeriodicTiming(ms(10), ms(10)).stop();
    event.trigger(ms(5));
    await until(100);
    expect(starts()).toEqual([5]);
  });

  test('under relative timing', async () => {
    const { scheduler, event, schedule, until, starts } = listening({ offsets: [3] });
    event.setPeriodicSchedule(ms(10), 0, schedule).setRelativeTiming(ms(40));
    scheduler.start();
    await until(100);
    expect(starts()).toEqual([40, 80]);
  });
});

test('an event armed for now is armed like any other', async () => {
  const { scheduler, event, until, starts } = listening();
  scheduler.start();
  event.setPeriodicTiming(0, 0);
  expect(event.isTriggered()).toBe(true);
  event.setPeriodicTiming(0, 0).setPeriodicTiming(0, ms(4));
  await until(10);
  expect(starts()).toEqual([4]);
});

test('shallFire may reset the event during an immediate trigger, which skips onFire', async () => {
  const shallFire = (event) => (event.reset(), true);
  const { scheduler, event, until, starts } = listening({ hooks: { shallFire, onFire: () => expect.unreachable() } });
  scheduler.start();
  event.trigger();
  await until(1);
  expect(starts()).toEqual([0]);
});

test('every channel of an input is reset with it', async () => {
  const { scheduler, until, starts } = setUp();
  const [byte, timeout] = [new Signal(), scheduler.event('timeout').setRelativeTiming(ms(10))];
  scheduler.task('other', { inputs: [byte] });
  scheduler.task('T', { inputs: [{ on: [byte, timeout] }] });
  scheduler.start();
  await until(4);
  byte.push();
  await until(20);
  expect([starts(), starts('other')]).toEqual([[4, 14], [4]]);
});
