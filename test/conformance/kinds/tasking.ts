// Builds a case's model at time 0, plays its script, and compares what was recorded. A case's times are in ms.
import assert from 'node:assert/strict';
import { ms, SimClock } from 'hilbench';
import { Barrier, Fifo, Scheduler, Signal } from 'hilbench/tasking';

const CHANNELS = { signal: Signal, barrier: Barrier, fifo: Fifo };

/** Gives the items of a list one by one, for ever. */
function cycle(items) {
  let next = 0;
  return () => items[next++ % items.length];
}

export default async function check({ model, script, expect }) {
  const clock = new SimClock();
  const scheduler = new Scheduler(clock, { policy: model.policy });
  const named = new Map();
  const seen = [];
  const record = (name, what) => seen.push([clock.now / 1000, name, what]);
  let sent = 0;
  let taskInProgress = false;

  const actions = {
    push: (channel) => channel.push(),
    increase: (barrier, [by]) => barrier.increase(by),
    send: (fifo, _, name) => fifo.send(++sent) || record(name, 'full'),
    take: (fifo, _, name) => record(name, fifo.take() ?? 'empty'),
    trigger: (event, [delay]) => event.trigger(ms(delay)),
    relative: (event, [delay]) => event.setRelativeTiming(ms(delay)),
    periodic: (event, [period, offset]) => event.setPeriodicTiming(ms(period), ms(offset)),
    schedule: (event, [period, offset, name]) => event.setPeriodicSchedule(ms(period), ms(offset), named.get(name)),
    stop: (event) => event.stop(),
    reset: (event) => event.reset(),
    probe: (event, _, name) => record(name, event.isTriggered() ? 'armed' : 'idle'),
  };
  const act = ([action, name, ...rest]) => actions[action](named.get(name), rest, name);

  const scriptActions = {
    start: (reset) => scheduler.start({ reset }),
    async terminate(drain) {
      let ended = false;
      scheduler.terminate({ drain }).then(() => (ended = true));
      await clock.runWhile(() => !ended);
    },
    async runUntil(time) {
      if (clock.now > ms(time)) return;
      await clock.advance(ms(time) - clock.now);
      await clock.runWhile(() => taskInProgress);
    },
  };

  for (const { name, kind, size } of model.channels ?? []) named.set(name, new CHANNELS[kind](size));
  for (const { name, gate, onSkip = [], onFire = [] } of model.events ?? []) {
    const answer = gate && cycle(gate);
    const shallFire = (event) => {
      const fires = answer ? Boolean(answer()) : event.mode !== 'schedule';
      record(name, fires ? 'fire' : 'skip');
      if (!fires) onSkip.forEach(act);
      return fires;
    };
    named.set(name, scheduler.event(name, { shallFire, onFire: () => onFire.forEach(act) }));
  }
  for (const { name, triggers } of model.schedules ?? []) {
    for (const trigger of triggers) named.set(trigger.name, new Signal());
    const entries = triggers.map((trigger) => ({ offset: ms(trigger.offset), trigger: named.get(trigger.name) }));
    named.set(name, entries);
  }
  for (const { name, priority, inputs = [], runs } of model.tasks ?? []) {
    const nextRun = cycle(runs?.length ? runs : [{}]);
    let current;
    const task = scheduler.task(name, {
      priority,
      inputs: inputs.map((input) => ({ ...input, on: input.on.map((channel) => named.get(channel)) })),
      duration() {
        const counts = task.inputs.map((input) => input.count);
        record(name, counts);
        taskInProgress = true;
        current = nextRun();
        return ms(current.ms ?? 0);
      },
      run() {
        current.do?.forEach(act);
        taskInProgress = false;
        // The clock looks at what `runWhile` wants only after a promise has moved.
        void Promise.resolve();
      },
    });
    named.set(name, task);
  }
  for (const members of model.groups ?? []) scheduler.group(...members.map((name) => named.get(name)));

  for (const action of script) await (scriptActions[action[0]] ? scriptActions[action[0]](action[1]) : act(action));
  assert.deepEqual(seen, expect);
}
