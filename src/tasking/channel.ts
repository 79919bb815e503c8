import type { Micros } from '../time/duration.js';
import type { TimedEvent } from './event.js';
import type { Input } from './input.js';
import type { Task } from './task.js';

export function wholeNumber(what: string, value: number, least: number): number {
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw new RangeError(`${what} must be a whole number, at least ${least}, not ${String(value)}.`);
}

/** What the inputs of tasks listen to. Extend it to make a channel of your own. */
export abstract class Channel {
  // With thousands of tasks, each object that a run touches is a cache miss. So one listener needs no list.
  private lastBound: Input | undefined = undefined;
  private boundEarlier: Input[] | undefined = undefined;

  /** Called as a task that listens begins a run, with the count of its input. */
  beforeRun?(task: Task, count: number): void;
  /** Called as a task that listens ends a run. */
  afterRun?(task: Task): void;
  /** Called whenever a task that listens is reset, whatever woke that task. */
  reset?(): void;

  /** @internal When the clock was due to push it, while busy executors kept it from doing so. At least the first `wanted`. */
  overduePushes?(wanted: number): Micros[];

  /** @internal */
  bind(input: Input): void {
    if (this.lastBound) (this.boundEarlier ??= []).unshift(this.lastBound);
    this.lastBound = input;
  }

  /** Tells the inputs, the last bound first. That may queue tasks, and never runs one. `due` backdates a late push. */
  protected notify(due?: Micros): void {
    this.lastBound?.notify(due);
    if (this.boundEarlier !== undefined) for (const input of this.boundEarlier) input.notify(due);
  }
}

/** A channel with no data. */
export class Signal extends Channel {
  /** @internal The event whose schedule it was last put in. */
  player: TimedEvent | undefined;

  /** @internal */
  override overduePushes(wanted: number): Micros[] {
    return this.player?.overduePushesOf(this, wanted) ?? [];
  }

  push(): void {
    this.notify();
  }

  /** @internal A push by a schedule, which may be running late. */
  pushDue(due: Micros): void {
    this.notify(due);
  }
}

/** Notifies once it has been pushed `size` times. */
export class Barrier extends Channel {
  private missing: number;

  constructor(readonly size = 0) {
    super();
    this.missing = wholeNumber("A barrier's size", size, 0);
  }

  /** Asks for more pushes, until the next reset. */
  increase(by = 1): void {
    this.missing += wholeNumber('An increase', by, 0);
  }

  /** A push on a barrier that has already opened is lost. */
  push(): void {
    if (this.missing > 0 && --this.missing === 0) this.notify();
  }

  override reset(): void {
    this.missing = this.size;
  }
}
