import { ms } from '../time/duration.js';
import { SimClock } from '../time/sim-clock.js';
import { Scheduler } from './index.js';

/** A scheduler on a simulated clock. `starts(name)` gives the times, in ms, at which a task's finished runs began. */
export function setUp(options = {}) {
  const clock = new SimClock();
  const scheduler = new Scheduler(clock, options);
  const runs = [];
  scheduler.observe((run) => runs.push(run));
  return {
    clock,
    scheduler,
    runs,
    until: (time) => clock.advance(ms(time) - clock.now),
    order: () => runs.map((run) => run.task.name),
    starts: (name = 'T') => runs.filter((run) => run.task.name === name).map((run) => run.start / 1000),
  };
}
