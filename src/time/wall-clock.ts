import { BaseClock, type Timer } from './clock.js';
import type { Micros } from './duration.js';
import { TimerQueue } from './timer-queue.js';

const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

/** Real time, from a monotonic source. A callback never runs early. It holds the process open while it has timers. */
export class WallClock extends BaseClock {
  private readonly origin = performance.now();
  private readonly timers = new TimerQueue();
  private wakeAt = Infinity;
  private cancelWake = (): void => {};

  /** What a callback throws goes to `onError`, or else is an uncaught exception. */
  constructor(private readonly onError?: (error: unknown) => void) {
    super();
  }

  get now(): Micros {
    return Math.floor((performance.now() - this.origin) * 1000);
  }

  /** Cancels every timer. */
  stop(): void {
    this.timers.clear();
    this.arm();
  }

  protected schedule(due: Micros, period: Micros, callback: () => unknown): Timer {
    const timer = this.timers.add(due, period, callback);
    this.arm();
    return {
      cancel: () => {
        timer.cancel();
        this.arm();
      },
    };
  }

  private arm(): void {
    const due = this.timers.nextDue;
    if (due === this.wakeAt) return;
    this.cancelWake();
    this.wakeAt = due;
    if (due === Infinity) return;
    const delay = due - this.now;
    if (delay <= 0) {
      const immediate = setImmediate(this.wake);
      this.cancelWake = () => clearImmediate(immediate);
    } else {
      const timeout = setTimeout(this.wake, Math.min(Math.ceil(delay / 1000), LONGEST_TIMEOUT_MS));
      this.cancelWake = () => clearTimeout(timeout);
    }
  }

  /** One callback to a turn, so that promises continue and input is read between callbacks. */
  private readonly wake = (): void => {
    this.wakeAt = Infinity;
    try {
      if (this.timers.nextDue <= this.now) this.timers.take()();
    } catch (error) {
      if (!this.onError) throw error;
      this.onError(error);
    } finally {
      this.arm();
    }
  };
}
