import { checked } from '../time/clock.js';
import { formatDuration, type Micros } from '../time/duration.js';
import type { QueuedTimer } from '../time/timer-queue.js';
import type { ArmedEvents } from './armed-events.js';
import { Channel, type Signal } from './channel.js';

export interface EventOptions {
  /** Asked each time the event is due. By default true, except while it plays a schedule. */
  shallFire?(event: TimedEvent): boolean;
  /** Called just before the clock pushes the event. An immediate `trigger()` skips it. */
  onFire?(event: TimedEvent): void;
}

/** A signal to push in each cycle of a schedule, `offset` after the cycle begins. */
export interface ScheduleEntry {
  offset: Micros;
  trigger: Signal;
}

/** What an event needs of its scheduler. */
export interface EventHost {
  readonly now: Micros;
  /** The time at which the scheduler was made. Offsets count from it. */
  readonly origin: Micros;
  readonly armed: ArmedEvents;
  /** The head of `armed` may have changed. */
  review(): void;
  /** Fails the run if `what` has happened too often at one instant. */
  checkRepeats(what: 'event', name: string, repeats: number): void;
}

const NO_ENTRIES: readonly ScheduleEntry[] = [];

/** A channel that the clock pushes. It is armed for one time at most. */
export class TimedEvent extends Channel {
  private timing: 'free' | 'relative' | 'periodic' | 'schedule' = 'free';
  /** The period, or the delay of relative timing. */
  private interval: Micros = 0;
  private lastDue: Micros = -1;
  private repeats = 0;
  private armed = false;
  private readonly timer: QueuedTimer<TimedEvent>;
  private readonly host: EventHost;
  private readonly hooks: EventOptions | undefined;
  private entries: readonly ScheduleEntry[] = NO_ENTRIES;
  private nextEntry = 0;

  /** @internal */
  constructor(
    host: EventHost,
    readonly name: string,
    hooks: EventOptions | undefined,
  ) {
    super();
    this.host = host;
    this.hooks = hooks;
    this.timer = host.armed.newTimer(this);
  }

  get mode(): 'free' | 'relative' | 'periodic' | 'schedule' {
    return this.timing;
  }

  /** When it is next due on the clock, if it is armed. That may be in the past while the executors are busy. */
  get due(): Micros | undefined {
    return this.armed ? this.timer.due : undefined;
  }

  isTriggered(): boolean {
    return this.armed;
  }

  /** Fires once after `delay`, in place of any earlier call, or inside this call if it is 0. Needs the free mode. */
  trigger(delay: Micros = 0): this {
    const wait = checked('delay', delay, 0);
    if (this.timing !== 'free') return this;
    this.disarm();
    if (wait > 0) this.arm(this.host.now + wait);
    else if (this.shallFire()) this.notify();
    return this;
  }

  /** Fires at `offset` from the scheduler's creation, and then every `period`. With a period of 0, it fires once. */
  setPeriodicTiming(period: Micros, offset: Micros = 0): this {
    const interval = checked('period', period, 0);
    const first = this.firstBeat(interval, offset);
    this.setMode(interval > 0 ? 'periodic' : 'free', interval);
    this.arm(first);
    return this;
  }

  /** Plays `schedule` in cycles that begin when `setPeriodicTiming(period, offset)` would fire. */
  setPeriodicSchedule(period: Micros, offset: Micros, schedule: readonly ScheduleEntry[]): this {
    const interval = checked('period', period, 1);
    const first = this.firstBeat(interval, offset);
    const entries = schedule
      .map((entry) => ({ trigger: entry.trigger, offset: checked('offset', entry.offset, 0) }))
      .sort((a, b) => a.offset - b.offset);
    const last = entries.at(-1)?.offset;
    if (last === undefined) throw new RangeError(`The schedule of the event "${this.name}" is empty.`);
    if (last >= interval) {
      throw new RangeError(
        `The schedule of the event "${this.name}" has an offset of ${formatDuration(last)}, ` +
          `which does not fit in its period of ${formatDuration(interval)}.`,
      );
    }
    this.setMode('schedule', interval);
    for (const { trigger } of entries) trigger.player = this;
    this.entries = entries;
    this.nextEntry = 0;
    this.arm(first + entries[0].offset);
    return this;
  }

  /** Fires `delay` after each reset, which comes with the scheduler's start and the end of each listener's run. */
  setRelativeTiming(delay: Micros): this {
    this.setMode('relative', checked('delay', delay, 0));
    return this;
  }

  /** Restarts relative timing. In the other modes it does nothing. */
  override reset(): void {
    if (this.timing !== 'relative') return;
    this.disarm();
    this.arm(this.host.now + this.interval);
  }

  /** Disarms it and frees its mode. Notifications already delivered stay. */
  stop(): void {
    this.setMode('free', 0);
  }

  /** @internal */
  override overduePushes(wanted: number): Micros[] {
    if (this.timing === 'schedule' || !this.armed) return [];
    return this.beatsSoFar(this.timer.due, this.timing === 'periodic' ? wanted : 1);
  }

  /** @internal */
  overduePushesOf(trigger: Signal, wanted: number): Micros[] {
    if (this.timing !== 'schedule' || !this.armed) return [];
    const cycle = this.timer.due - this.entries[this.nextEntry].offset;
    return this.entries.flatMap((entry, index) => {
      const first = cycle + entry.offset + (index < this.nextEntry ? this.interval : 0);
      return entry.trigger === trigger ? this.beatsSoFar(first, wanted) : [];
    });
  }

  /** @internal */
  disarm(): void {
    if (!this.armed) return;
    this.armed = false;
    this.host.armed.disarm(this.timer, this.host.now);
    this.host.review();
  }

  private arm(due: Micros): void {
    this.armed = true;
    this.host.armed.arm(this.timer, due, this.host.now);
    this.host.review();
  }

  private setMode(mode: TimedEvent['mode'], interval: Micros): void {
    this.disarm();
    this.timing = mode;
    this.interval = interval;
  }

  private beatsSoFar(first: Micros, most: number): Micros[] {
    const beats: Micros[] = [];
    for (let due = first; due <= this.host.now && beats.length < most; due += this.interval) beats.push(due);
    return beats;
  }

  private firstBeat(period: Micros, offset: Micros): Micros {
    const { now, origin } = this.host;
    const start = origin + checked('offset', offset, 0);
    if (now <= start) return start;
    return period === 0 ? now : start + (Math.floor((now - start) / period) + 1) * period;
  }

  private shallFire(): boolean {
    return this.hooks?.shallFire ? this.hooks.shallFire(this) : this.timing !== 'schedule';
  }

  /** @internal It is due, and has been taken out of the list. */
  handle(): void {
    const { due } = this.timer;
    this.armed = false;
    this.repeats = due === this.lastDue ? this.repeats + 1 : 0;
    this.lastDue = due;
    if (this.repeats > 0) this.host.checkRepeats('event', this.name, this.repeats);
    if (this.timing === 'periodic') this.arm(due + this.interval);
    else if (this.timing === 'schedule') this.playSchedule(due);
    if (!this.shallFire()) return;
    this.hooks?.onFire?.(this);
    this.notify(due);
  }

  private playSchedule(due: Micros): void {
    const { entries } = this;
    const { offset } = entries[this.nextEntry];
    while (entries[this.nextEntry]?.offset === offset) entries[this.nextEntry++].trigger.pushDue(due);
    let cycle = due - offset;
    if (this.nextEntry === entries.length) {
      this.nextEntry = 0;
      cycle += this.interval;
    }
    this.arm(cycle + entries[this.nextEntry].offset);
  }
}
