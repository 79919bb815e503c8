import { UserError } from '../../support/errors.js';
import type { Timer } from '../../time/clock.js';
import type { Micros } from '../../time/duration.js';
import type { Agenda } from '../agenda.js';

const MOST_HELD = 100_000;

/** Holds things back, and lets none overtake another. */
export class DelayLine {
  /** When the last thing comes out. */
  lastAt: Micros = 0;
  private readonly timers = new Set<Timer>();

  constructor(private readonly agenda: Agenda) {}

  get busy(): boolean {
    return this.timers.size > 0;
  }

  add(due: Micros, release: () => void): void {
    if (this.timers.size >= MOST_HELD)
      throw new UserError(`Fault steps are holding back ${MOST_HELD} packets or chunks, which is the limit.`);
    this.lastAt = Math.max(this.lastAt, due);
    const timer = this.agenda.at(this.lastAt, () => {
      this.timers.delete(timer);
      release();
    });
    this.timers.add(timer);
  }

  discard(): void {
    for (const timer of this.timers) timer.cancel();
    this.timers.clear();
    this.lastAt = 0;
  }
}
