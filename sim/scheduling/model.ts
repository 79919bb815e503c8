// A computer whose tasks show each way to time an event. Every part has a scheduler of its own on the one clock.
import { defineDevice, ms, type DeviceContext } from 'hilbench';
import { Fifo, Scheduler, Signal } from 'hilbench/tasking';

function timelines({ clock }: DeviceContext): Scheduler {
  // With an executor for each task, none waits for another.
  const scheduler = new Scheduler(clock, { executors: 4 });
  scheduler.task('one-shot', { inputs: [scheduler.event('once').trigger(ms(500))] });
  scheduler.task('relative', { inputs: [scheduler.event('pause').setRelativeTiming(ms(500))], duration: ms(1) });
  scheduler.task('periodic', {
    inputs: [scheduler.event('tick').setPeriodicTiming(ms(500), ms(110))],
    duration: ms(1),
  });

  const slots = [0, 100, 350].map((offset) => ({ offset: ms(offset), trigger: new Signal() }));
  scheduler.event('cycle').setPeriodicSchedule(ms(500), ms(110), slots);
  scheduler.task('scheduled', { inputs: [{ on: slots.map(({ trigger }) => trigger) }] });
  return scheduler;
}

/** A UART with no interrupt. An event looks at it every 10 ms, and wakes the task only if bytes are waiting. */
function polledUart({ clock, port }: DeviceContext): Scheduler {
  const scheduler = new Scheduler(clock);
  const received = new Fifo<number>(16);
  port.onBytes((bytes) => bytes.forEach((byte) => received.send(byte)));

  const poll = scheduler.event('poll', {
    shallFire(event) {
      // No task runs after a refusal, so nothing else would restart the event.
      if (received.size === 0) event.reset();
      return received.size > 0;
    },
  });
  scheduler.task('echo', {
    inputs: [poll.setRelativeTiming(ms(10))],
    duration: ms(2),
    run: () => port.write(Array.from({ length: received.size }, () => received.take()!)),
  });
  return scheduler;
}

/** Two long jobs take both executors from 50 ms on. Nothing is pre-empted, so the urgent task has to wait. */
function busyExecutors({ clock }: DeviceContext): Scheduler {
  const scheduler = new Scheduler(clock, { executors: 2, policy: 'priority' });
  const picture = scheduler.event('picture').trigger(ms(50));
  scheduler.task('compress', { inputs: [picture], duration: ms(35) });
  scheduler.task('checksum', { inputs: [picture], duration: ms(60) });
  const beat = scheduler.event('beat').setPeriodicTiming(ms(20));
  scheduler.task('control', { inputs: [beat], duration: ms(1), priority: 1 });
  return scheduler;
}

export default defineDevice((context) => {
  const schedulers = { timelines: timelines(context), uart: polledUart(context), busy: busyExecutors(context) };
  context.expose(schedulers);
  for (const scheduler of Object.values(schedulers)) scheduler.start();
});
