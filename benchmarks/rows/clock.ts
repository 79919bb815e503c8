import assert from 'node:assert/strict';
import { ms, SimClock } from 'hilbench';
import { compareSpeed } from '../measure.js';
import { onFakeTimers, periodicLoad } from '../periodic.js';

for (const size of [100, 10_000]) {
  const load = periodicLoad(size, 1_000_000);
  await compareSpeed({
    work: `SimClock, ${size.toLocaleString('en')} periodic timers`,
    count: load.count,
    async ours() {
      const clock = new SimClock();
      let calls = 0;
      for (const period of load.periodsMs) clock.every(ms(period), () => calls++);
      await clock.advance(ms(load.spanMs));
      assert.equal(calls, load.count);
    },
    peer: '@sinonjs/fake-timers',
    theirs: () => onFakeTimers(load),
    atLeast: 2.5,
  });
}
