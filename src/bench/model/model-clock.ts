import { BaseClock, type Clock, type Timer } from '../../time/clock.js';
import type { Micros } from '../../time/duration.js';

const MOST_CALLS_AT_ONE_INSTANT = 200_000;
/** Fewer than the bench's clock takes, since a model's timer needs several times the memory. */
const MOST_TIMERS = 100_000;

/** The clock of one start of one model. It runs all of the model's code, so that its failures carry its name. */
export class ModelClock extends BaseClock {
  stopped = false;
  private instant: Micros = -1;
  private calls = 0;
  private waiting = 0;

  constructor(
    private readonly base: Clock,
    private readonly onError: (error: unknown) => void,
  ) {
    super();
  }

  get now(): Micros {
    return this.base.now;
  }

  /** Calls the model's code, unless the model has stopped. */
  run<A, B>(code: (first: A, second: B) => unknown, first?: A, second?: B): void {
    if (this.stopped) return;
    try {
      const { now } = this.base;
      if (now !== this.instant) {
        this.instant = now;
        this.calls = 0;
      } else if (++this.calls > MOST_CALLS_AT_ONE_INSTANT) {
        throw new RangeError(
          `Time is stuck: it was called ${MOST_CALLS_AT_ONE_INSTANT} times at this one instant, and keeps scheduling more.`,
        );
      }
      const result = code(first!, second!);
      if (result instanceof Promise) result.catch(this.fail);
    } catch (error) {
      this.fail(error);
    }
  }

  /** At the limit it throws, since a rejected promise would not stop a loop that awaits nothing. */
  override sleep(duration: Micros): Promise<void> {
    this.requireRoom();
    return super.sleep(duration);
  }

  protected schedule(due: Micros, period: Micros, callback: () => unknown): Timer {
    this.requireRoom();
    this.waiting++;
    let over = false;
    const cancel = (): void => {
      if (!over) this.waiting--;
      over = true;
      timer.cancel();
    };
    const call = (): void => {
      if (this.stopped || period === 0) cancel();
      this.run(callback);
    };
    const timer =
      period === 0 ? this.base.at(due, call) : this.base.every(period, call, { offset: Math.max(due - this.now, 0) });
    return { cancel };
  }

  private requireRoom(): void {
    if (this.waiting >= MOST_TIMERS)
      throw new RangeError(`${MOST_TIMERS} of its timers are waiting, which is the limit.`);
  }

  private readonly fail = (error: unknown): void => {
    if (this.stopped) return;
    this.stopped = true;
    this.onError(error);
  };
}
