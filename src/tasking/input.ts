import type { Micros } from '../time/duration.js';
import { Channel, wholeNumber } from './channel.js';
import type { Task } from './task.js';

export interface InputOptions {
  on: Channel | readonly Channel[];
  /** The notifications that satisfy it: 1 by default, and 0 for an optional input. */
  threshold?: number;
  /** A final input runs its task whatever the others say, and never holds it back. This is how a timeout is made. */
  final?: boolean;
  /** Whether notifications beyond the threshold are kept for later runs. True by default. */
  sync?: boolean;
}

/** A backlog has no limit, but the memory of when it arrived has. */
const MOST_ARRIVALS_TIMED = 10_000;

/** Counts the notifications of its channels for one task. */
export class Input {
  /** @internal The next input of its task. */
  next: Input | undefined = undefined;
  readonly threshold: number;
  readonly final: boolean;
  private keeps: boolean;
  private counted = 0;
  private kept = 0;
  /** When the oldest notifications of the backlog came, so that a run that had to wait is not taken for a prompt one. */
  private arrivals: Micros[] | undefined;
  private readonly onlyChannel: Channel | undefined;
  readonly channels: readonly Channel[];

  /** @internal */
  constructor(
    private readonly task: Task,
    options: Channel | InputOptions,
  ) {
    const settings = options instanceof Channel ? { on: options } : { ...options };
    const { on, threshold = 1, final = false, sync = true }: InputOptions = settings;
    this.channels = Array.isArray(on) ? [...on] : [on];
    if (this.channels.length === 0 || !this.channels.every((channel) => channel instanceof Channel)) {
      throw new TypeError(`Each input of the task "${task.name}" must be a channel, or name its channels in "on".`);
    }
    this.threshold = wholeNumber(`A threshold of the task "${task.name}"`, threshold, 0);
    this.onlyChannel = this.channels.length === 1 ? this.channels[0] : undefined;
    this.final = final;
    this.keeps = sync && threshold > 0;
  }

  /** Notifications towards this run. */
  get count(): number {
    return this.counted;
  }

  /** Notifications kept for later runs. */
  get backlog(): number {
    return this.kept;
  }

  get satisfied(): boolean {
    return this.counted >= this.threshold && (this.counted > 0 || !this.final);
  }

  get sync(): boolean {
    return this.keeps;
  }

  set sync(on: boolean) {
    if (on === this.keeps || this.threshold === 0) return;
    const total = this.counted + this.kept;
    this.keeps = on;
    this.counted = on ? Math.min(total, this.threshold) : total;
    this.kept = total - this.counted;
    this.arrivals = undefined;
  }

  /** @internal The notifications that a reset would now throw away. */
  get surplus(): number {
    return this.keeps || this.threshold === 0 ? 0 : Math.max(0, this.counted - this.threshold);
  }

  /**
   * @internal Counting the notifications that its task has yet to hear of, when it was satisfied and so poked the task,
   * or Infinity. Those are its overdue pushes and, if the task `awaitsReset`, its backlog.
   */
  pokeOwedSince(awaitsReset: boolean): Micros {
    const missing = Math.max(1, this.threshold - (awaitsReset ? 0 : this.counted));
    const overdue = this.channels.flatMap((channel) => channel.overduePushes?.(missing) ?? []);
    const backlog = (awaitsReset && this.arrivals) || [];
    return [...backlog, ...overdue].sort((a, b) => a - b)[missing - 1] ?? Infinity;
  }

  /** @internal */
  notify(due: Micros | undefined): void {
    if (this.keeps && this.counted >= this.threshold) {
      const arrivals = (this.arrivals ??= []);
      if (this.kept++ < MOST_ARRIVALS_TIMED) arrivals.push(due ?? this.task.now);
    } else if (++this.counted >= this.threshold) {
      this.task.poke(due);
    }
  }

  /** @internal If the backlog satisfies it again, gives the time at which that much had arrived. */
  reset(): Micros | undefined {
    if (this.onlyChannel !== undefined) this.onlyChannel.reset?.();
    else for (const channel of this.channels) channel.reset?.();
    this.counted = Math.min(this.kept, this.threshold);
    if (this.counted === 0) return undefined;
    this.kept -= this.counted;
    const arrived = this.arrivals?.splice(0, this.counted).pop();
    return this.counted === this.threshold ? (arrived ?? this.task.now) : undefined;
  }
}
