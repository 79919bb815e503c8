// The load of the clock and scheduler rows: periodic work of mixed periods, in whole milliseconds for the peer's sake.
import assert from 'node:assert/strict';
import { createClock } from '@sinonjs/fake-timers';

/** `size` periods spread from 10 to 1000 ms, and a span in which they come due about `wanted` times in all. */
export function periodicLoad(size, wanted) {
  const periodsMs = Array.from({ length: size }, (_, index) => 10 + ((index * 619) % 991));
  const spanMs = Math.round(wanted / periodsMs.reduce((sum, period) => sum + 1 / period, 0));
  const count = periodsMs.reduce((sum, period) => sum + Math.floor(spanMs / period), 0);
  return { periodsMs, spanMs, count };
}

/** Uses `tick`, the faster of its two ways to advance, which lets no promise continue between timers. */
export function onFakeTimers({ periodsMs, spanMs, count }) {
  const clock = createClock();
  let calls = 0;
  for (const period of periodsMs) clock.setInterval(() => calls++, period);
  clock.tick(spanMs);
  assert.equal(calls, count);
}
