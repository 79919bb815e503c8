import type { Micros } from './duration.js';

export interface Timer {
  /** Safe to call at any time, and more than once. */
  cancel(): void;
}

export interface EveryOptions {
  /** Time until the first call. One period by default. */
  offset?: Micros;
}

/** The first seam: callers cannot tell whether their time is simulated or real. */
export interface Clock {
  /** Microseconds since the clock was made. Never goes backwards. */
  readonly now: Micros;
  /** Callbacks due at one instant run in the order they were added. A time in the past means now. */
  at(due: Micros, callback: () => unknown): Timer;
  after(delay: Micros, callback: () => unknown): Timer;
  /** Calls on a fixed grid, which a late call does not shift. */
  every(period: Micros, callback: () => unknown, options?: EveryOptions): Timer;
  sleep(duration: Micros): Promise<void>;
}

/** Checks the arguments of every way to ask for a call, and reduces them all to `schedule`. */
export abstract class BaseClock implements Clock {
  abstract readonly now: Micros;

  /** Both times are whole microseconds, and `period` is 0 for a single call. */
  protected abstract schedule(due: Micros, period: Micros, callback: () => unknown): Timer;

  at(due: Micros, callback: () => unknown): Timer {
    return this.schedule(checked('time', due, -Infinity), 0, callback);
  }

  after(delay: Micros, callback: () => unknown): Timer {
    return this.schedule(this.now + checked('delay', delay, 0), 0, callback);
  }

  every(period: Micros, callback: () => unknown, { offset = period }: EveryOptions = {}): Timer {
    const interval = checked('period', period, 1);
    return this.schedule(this.now + checked('offset', offset, 0), interval, callback);
  }

  sleep(duration: Micros): Promise<void> {
    return new Promise((resolve) => this.after(duration, resolve));
  }
}

export function checked(what: string, value: Micros, least: Micros): Micros {
  if (Number.isFinite(value) && value >= least) return Math.round(value);
  const bound = least === -Infinity ? '' : `, at least ${least}`;
  throw new RangeError(`A ${what} must be a number of microseconds${bound}, not ${String(value)}.`);
}
