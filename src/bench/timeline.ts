import { UserError } from '../support/errors.js';
import type { Clock, Timer } from '../time/clock.js';
import { days, type Micros } from '../time/duration.js';
import { SimClock } from '../time/sim-clock.js';
import { WallClock } from '../time/wall-clock.js';

/** Not much later, a number stops holding every microsecond. */
const LATEST = days(200 * 365);

/** Starts to listen, calls `found` when it has what it wants (at once, if it may), and returns how to stop. */
export type Listen<T> = (found: (value: T) => void) => () => void;

/**
 * One scenario's time, and the only way to wait in it. Simulated time moves only while something waits here,
 * so that real work in a step, such as reading a file, cannot change a result.
 */
export class Timeline {
  readonly clock: Clock;
  /** What ended the scenario from outside its steps: a crash, a broken invariant, an interrupt. */
  failure: Error | undefined;
  /** Counts the waits begun, to tell a busy step from a hung one. */
  waitsBegun = 0;
  private readonly waits = new Set<(error?: Error) => void>();
  private readonly failureListeners = new Set<(error: Error) => void>();
  private driver: Promise<void> | undefined;

  constructor(simulated: boolean) {
    this.clock = simulated ? new SimClock() : new WallClock((error) => this.fail(error));
  }

  get waiting(): boolean {
    return this.waits.size > 0;
  }

  /** Whether this instant of simulated time has events that are yet to run. */
  get eventsDue(): boolean {
    return this.clock instanceof SimClock && this.clock.quietUntil < this.clock.now;
  }

  /** Waits for what `listen` finds. Gives undefined once all events up to the deadline, which may recede, have run. */
  race<T>(deadline: () => Micros, listen: Listen<T>): Promise<T | undefined> {
    const { clock, waits } = this;
    if (this.failure) return Promise.reject(this.failure);
    if (deadline() > LATEST) return Promise.reject(new UserError('A scenario cannot last longer than 200 years.'));
    this.waitsBegun++;
    return new Promise((resolve, reject) => {
      let timer: Timer | undefined;
      let stopListening: (() => void) | undefined = undefined;
      const end = (error?: Error): void => {
        waits.delete(end);
        timer?.cancel();
        stopListening?.();
        if (error) reject(error);
      };
      const finish = (value?: T): void => {
        if (!waits.has(end)) return;
        end();
        resolve(value);
      };
      const judge = (): void => {
        if (!waits.has(end)) return;
        if (deadline() > clock.now) timer = clock.at(deadline(), onDeadline);
        else finish();
      };
      const onDeadline = (): void => {
        if (clock instanceof SimClock && deadline() <= clock.now) void clock.settled().then(judge);
        else judge();
      };

      waits.add(end);
      try {
        stopListening = listen(finish);
      } catch (error) {
        return end(error as Error);
      }
      if (!waits.has(end)) return stopListening();
      timer = clock.at(deadline(), onDeadline);
      if (clock instanceof SimClock) this.driver ??= this.drive(clock);
    });
  }

  /** Waits until everything that is due up to and including `time` has run. */
  async until(time: Micros): Promise<void> {
    await this.race(
      () => time,
      () => () => {},
    );
  }

  /** Ends the waits that are under way. Later ones may succeed. */
  interrupt(error: Error): void {
    for (const end of [...this.waits]) end(error);
  }

  /** Fails the scenario for good. The first failure is the one reported. */
  fail(cause: unknown): void {
    if (this.failure) return;
    const error = (this.failure = cause instanceof Error ? cause : new Error(String(cause)));
    this.interrupt(error);
    for (const listener of this.failureListeners) listener(error);
  }

  onFailure(listener: (error: Error) => void): () => void {
    this.failureListeners.add(listener);
    return () => this.failureListeners.delete(listener);
  }

  /** Stops time. Waits that are under way never end, so that the code that left them behind does not run on. */
  async stop(): Promise<void> {
    for (const end of [...this.waits]) end();
    if (this.clock instanceof WallClock) this.clock.stop();
    // A program that hangs while it holds the clock must not hang the run.
    let timer: NodeJS.Timeout | undefined;
    if (this.driver) await Promise.race([this.driver, new Promise((done) => (timer = setTimeout(done, 1000)))]);
    clearTimeout(timer);
  }

  private async drive(clock: SimClock): Promise<void> {
    do await clock.runWhile(() => this.waiting).catch((error: unknown) => this.fail(error));
    while (this.waiting);
    this.driver = undefined;
  }
}
