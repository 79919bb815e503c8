import { createHook } from 'node:async_hooks';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { BaseClock, checked, type Timer } from './clock.js';
import { formatDuration, type Micros } from './duration.js';
import { TimerQueue } from './timer-queue.js';

const MOST_EVENTS_AT_ONE_INSTANT = 1_000_000;
const EVENTS_BETWEEN_TURNS = 16_384;

// A turn of the event loop costs as much as a hundred events, so the clock takes one only after an event that
// left work behind: it made or resolved a promise, or queued a tick or a microtask. The hook only observes.
let workPending = false;
let runningClocks = 0;
const notice = (): void => void (workPending = true);
const workWatch = createHook({ init: notice, promiseResolve: notice });

/** Simulated time. It moves only when asked to, and then as fast as its events can run. */
export class SimClock extends BaseClock {
  private time: Micros = 0;
  private readonly timers = new TimerQueue();
  private readonly holds: Promise<unknown>[] = [];
  private readonly settlers: (() => void)[] = [];
  private eventsAtThisInstant = 0;
  private running = false;
  private paused = false;
  private end: Micros = 0;

  get now(): Micros {
    return this.time;
  }

  /** During an event: the last instant before anything else may happen, or the clock stops. */
  get quietUntil(): Micros {
    return this.settlers.length > 0 ? this.time : Math.min(this.timers.nextDue - 1, this.end);
  }

  /** Runs everything that is due up to and including `duration` from now. Rejects with what an event throws. */
  async advance(duration: Micros): Promise<void> {
    const end = this.time + checked('duration', duration, 0);
    await this.run(end, () => true);
    this.time = end;
  }

  /**
   * Runs events for as long as `wanted()` holds and there are any. It is asked only after promises have moved,
   * so what makes it false must also settle a promise.
   */
  runWhile(wanted: () => boolean): Promise<void> {
    return this.run(Number.MAX_SAFE_INTEGER, wanted);
  }

  /** Resolves, while the clock runs, once nothing more is due at this instant and before time moves on. */
  settled(): Promise<void> {
    return new Promise((resolve) => this.settlers.push(resolve));
  }

  /** Keeps simulated time still until `work`, which happens outside it, is done. */
  hold(work: Promise<unknown>): void {
    work.catch(() => {}); // The run that awaits it rethrows.
    this.holds.push(work);
    this.paused = true;
  }

  protected schedule(due: Micros, period: Micros, callback: () => unknown): Timer {
    return this.timers.add(due > this.time ? due : this.time, period, callback);
  }

  private async run(end: Micros, wanted: () => boolean): Promise<void> {
    if (this.running) throw new Error('This clock is already advancing: await the earlier advance first.');
    this.running = true;
    this.end = end;
    if (runningClocks++ === 0) workWatch.enable();
    try {
      for (;;) {
        while (this.holds.length > 0) await this.holds.shift();
        await nextTurn();
        if (this.holds.length > 0) continue;
        if (!wanted()) return;
        if (this.settlers.length > 0 && this.timers.nextDue > this.time) this.settlers.shift()!();
        else if (this.timers.nextDue > end) return;
        else this.runEvents(this.settlers.length > 0 ? this.time : end);
      }
    } finally {
      this.running = false;
      if (--runningClocks === 0) workWatch.disable();
    }
  }

  /** Runs events until one leaves work behind, or it is time to let signals and progress reports in. */
  private runEvents(end: Micros): void {
    const { timers } = this;
    workPending = this.paused = false;
    for (let count = 0; count < EVENTS_BETWEEN_TURNS && !workPending && !this.paused; count++) {
      const due = timers.nextDue;
      if (due > end) return;
      if (due > this.time) {
        this.time = due;
        this.eventsAtThisInstant = 0;
      } else if (++this.eventsAtThisInstant > MOST_EVENTS_AT_ONE_INSTANT) {
        this.eventsAtThisInstant = 0;
        throw new Error(`Time is stuck at ${formatDuration(due)}: events keep scheduling others for the same instant.`);
      }
      timers.take()();
    }
  }
}
