import assert from 'node:assert/strict';
import { ms, SimClock } from 'hilbench';
import { Scheduler } from 'hilbench/tasking';
import { compareSpeed } from '../measure.js';
import { onFakeTimers, periodicLoad } from '../periodic.js';

const load = periodicLoad(10_000, 1_000_000);

await compareSpeed({
  work: 'Scheduler, 10,000 periodic tasks',
  count: load.count,
  async ours() {
    const clock = new SimClock();
    const scheduler = new Scheduler(clock);
    let runs = 0;
    for (const [index, period] of load.periodsMs.entries()) {
      const tick = scheduler.event(`tick ${index}`).setPeriodicTiming(ms(period), ms(period));
      scheduler.task(`task ${index}`, { inputs: [tick], run: () => void runs++ });
    }
    scheduler.start();
    await clock.advance(ms(load.spanMs));
    assert.equal(runs, load.count);
  },
  peer: '@sinonjs/fake-timers, bare callbacks',
  theirs: () => onFakeTimers(load),
  atLeast: 2,
});
