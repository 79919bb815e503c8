import type { Clock, Timer } from '../time/clock.js';
import type { Micros } from '../time/duration.js';
import { TimerQueue } from '../time/timer-queue.js';

/**
 * What the bench is due to do to its links: background sends, outages, and the release of what a fault holds back.
 * On the wall clock timers fire late and work takes time. This hides both from the faults, so that they strike as in a replay.
 */
export class Agenda {
  private readonly pending = new TimerQueue();
  private instant: Micros | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly live: boolean,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** The time of what is being handled: when it arrived, or was due. */
  get now(): Micros {
    return this.instant ?? this.clock.now;
  }

  /** Holds `now` at `time` while it handles something, unless that is part of handling something else. */
  asOf<T>(time: Micros, handle: (item: T) => unknown, item: T): void {
    const outer = this.instant;
    this.instant ??= time;
    try {
      handle(item);
    } finally {
      this.instant = outer;
    }
  }

  at(time: Micros, action: () => unknown): Timer {
    if (!this.live) return this.clock.at(time, action);
    const cancel = (): void => {
      timer.cancel();
      entry.cancel();
    };
    const run = (): void => {
      cancel();
      this.asOf(time, action, undefined);
    };
    const [timer, entry] = [this.clock.at(time, run), this.pending.add(time, 0, run)];
    return { cancel };
  }

  /** Does, in order, all that is due by `now` and has not had its turn. */
  catchUp(now: Micros): void {
    if (this.instant !== undefined) return;
    try {
      while (this.pending.nextDue <= now) this.pending.take()();
    } catch (error) {
      this.onError(error);
    }
  }
}
