import { describe, expect, test } from 'vitest';
import { ms } from '../time/duration.js';
import { Barrier, Channel, DoubleBuffer, Fifo, Signal, SingleBuffer } from './index.js';
import { setUp } from './scheduler.testkit.js';

const times = (count, action) => Array.from({ length: count }, action);

test('a single buffer is overwritten, and reading does not consume', async () => {
  const { scheduler, until } = setUp();
  const buffer = new SingleBuffer(0);
  const read = [];
  scheduler.task('T', { inputs: [buffer], run: () => read.push(buffer.read()) });
  scheduler.start();
  expect(buffer.read()).toBe(0);
  buffer.send(1);
  buffer.send(2);
  await until(1);
  expect(read).toEqual([2, 2]);
});

test('what a double buffer gave stays intact during one further send', () => {
  const buffer = new DoubleBuffer({ value: 0 });
  const send = (value) => buffer.send(Object.assign(buffer.hidden, { value }));
  send(1);
  const held = buffer.read();
  send(2);
  expect([held.value, buffer.read().value]).toEqual([1, 2]);
  send(3);
  expect(held.value).toBe(3);
});

describe('a FIFO', () => {
  test('refuses a send while its slots are in use', () => {
    const fifo = new Fifo(1);
    expect([fifo.send('a'), fifo.send('b')]).toEqual([true, false]);
    const item = fifo.pop();
    expect([item.value, fifo.pop(), fifo.send('c')]).toEqual(['a', undefined, false]);
    times(2, () => item.release());
    expect([fifo.send('d'), fifo.send('e'), fifo.take(), fifo.size]).toEqual([true, false, 'd', 0]);
  });

  test('reveals to each reader what its input counted, and frees a slot when all have released it', async () => {
    const { scheduler, until } = setUp();
    const fifo = new Fifo(3);
    const batches = { single: [], pair: [] };
    for (const [name, threshold] of Object.entries({ single: 1, pair: 2 })) {
      const run = (task) => batches[name].push(times(3, () => fifo.reader(task).take()).filter(Boolean));
      fifo.reader(scheduler.task(name, { inputs: [{ on: fifo, threshold }], run }));
    }
    scheduler.start();
    for (const item of 'abc') fifo.send(item);
    expect(fifo.pop()).toBeUndefined();
    await until(1);
    expect(batches).toEqual({ single: [['a'], ['b'], ['c']], pair: [['a', 'b']] });
    expect(fifo.size).toBe(1);
  });

  test('refuses a reader that could never see an item', () => {
    const { scheduler } = setUp();
    const fifo = new Fifo(1);
    expect(() => fifo.reader(scheduler.task('deaf', { inputs: [] }))).toThrow('"deaf" cannot read');
    fifo.send(1);
    expect(() => fifo.reader(scheduler.task('late', { inputs: [fifo] }))).toThrow('while the FIFO is empty');
  });
});

test('a barrier opens once, and a reset undoes its increases', async () => {
  const { scheduler, until, starts } = setUp();
  const barrier = new Barrier(2);
  scheduler.task('T', { inputs: [barrier] });
  scheduler.start();
  barrier.increase();
  for (let time = 1; time <= 6; time++) await until(time).then(() => barrier.push());
  expect(starts()).toEqual([3, 5]);
});

test("a channel of the user's own is told of each run, around the body", async () => {
  const { scheduler, until } = setUp();
  const seen = [];
  class Probe extends Channel {
    beforeRun = (task, count) => seen.push(`before ${task.name} with ${count}`);
    afterRun = () => seen.push('after');
    reset = () => seen.push('reset');
    ring = () => this.notify();
  }
  const probe = new Probe();
  scheduler.task('T', { inputs: [{ on: probe, sync: false }], run: () => seen.push('body') });
  scheduler.start();
  times(3, probe.ring);
  await until(1);
  expect(seen).toEqual(['reset', 'before T with 3', 'body', 'after', 'reset']);
});

describe('inputs', () => {
  test('switching sync moves notifications between the count and the backlog', () => {
    const signal = new Signal();
    const [input] = setUp().scheduler.task('T', { inputs: [{ on: signal, threshold: 2, sync: false }] }).inputs;
    times(5, () => signal.push());
    input.sync = true;
    expect([input.count, input.backlog]).toEqual([2, 3]);
    input.sync = false;
    expect([input.count, input.backlog]).toEqual([5, 0]);
  });

  test('a predicate replaces the rule for required inputs, and a final input at index 0 still counts', async () => {
    const { scheduler, until, starts } = setUp();
    const [abort, a, b, c] = times(4, () => new Signal());
    const ready = (inputs) => inputs.filter((input) => input.satisfied).length >= 2;
    scheduler.task('T', { inputs: [{ on: abort, final: true }, a, b, c], ready });
    scheduler.start();
    for (const [time, signal] of [a, c, abort].entries()) await until(time).then(() => signal.push());
    await until(5);
    expect(starts()).toEqual([1, 2]);
  });
});

test('the members of a group keep pace, and cannot join another', async () => {
  const { scheduler, until, starts } = setUp();
  const every = (name, period) =>
    scheduler.task(name, { inputs: [{ on: scheduler.event(name).setPeriodicTiming(ms(period)), sync: false }] });
  const [fast, slow] = [every('fast', 3), every('slow', 10)];
  scheduler.group(fast, slow);
  scheduler.start();
  await until(25);
  expect([starts('fast'), starts('slow')]).toEqual([
    [0, 3, 12, 21],
    [0, 10, 20],
  ]);
  expect(() => scheduler.group(slow)).toThrow('"slow" is already in a group');
});
