import type { Clock, Timer } from '../time/clock.js';
import { formatDuration, type Micros } from '../time/duration.js';
import { ArmedEvents } from './armed-events.js';
import type { EventHost } from './event.js';
import type { RunQueue } from './run-queue.js';
import type { Task, TaskHost } from './task.js';

export interface Statistics {
  /** Notifications beyond the threshold that a required input with `sync: false` threw away. */
  lostActivations: number;
  /** Events that were disarmed while they were due. */
  lostEvents: number;
  longestQueue: number;
  mostArmedEvents: number;
  /** The longest that a task waited in the run queue. */
  longestWait: Micros;
}

/** The inside of a scheduler: its executors, which handle due events and then take a task from the run queue. */
export class Dispatcher implements TaskHost, EventHost {
  readonly origin: Micros;
  readonly armed = new ArmedEvents();
  /** Whether a task that becomes active is queued. */
  running = false;

  /** For each executor, whether it has a task. */
  private readonly busy: boolean[];
  private free: number;
  private queued = 0;
  private longestQueue = 0;
  private longestWait: Micros = 0;
  private lostActivations = 0;
  private idleWaiters: (() => void)[] = [];
  private settingUp = true;
  private dispatching = false;
  private wakeAt = Infinity;
  private wake: Timer | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly queue: RunQueue,
    executors: number,
    private readonly mostRepeats: number,
  ) {
    this.origin = clock.now;
    this.busy = new Array<boolean>(executors).fill(false);
    this.free = executors;
    queueMicrotask(() => (this.settingUp = false));
  }

  /** Setting up takes no time. Otherwise an offset of 0 would be in the past on the wall clock, and miss a period. */
  get now(): Micros {
    return this.settingUp ? this.origin : this.clock.now;
  }

  offer(task: Task): void {
    if (!this.running) return;
    task.phase = 'queued';
    task.queued = this.now;
    this.queue.add(task);
    if (++this.queued > this.longestQueue) this.longestQueue = this.queued;
    this.review();
  }

  /** Empties the run queue. Its tasks stay active. */
  discardQueue(): void {
    for (let task; (task = this.queue.take());) task.phase = 'held';
    this.queued = 0;
    this.review();
  }

  /** Resolves once no task is queued or running. */
  idle(): Promise<void> {
    if (this.queued === 0 && this.free === this.busy.length) return Promise.resolve();
    return new Promise((resolve) => this.idleWaiters.push(resolve));
  }

  loseActivations(count: number): void {
    this.lostActivations += count;
  }

  readStatistics(): Statistics {
    const { armed, lostActivations, longestQueue, longestWait } = this;
    const read = { lostActivations, lostEvents: armed.lost, longestQueue, mostArmedEvents: armed.peak, longestWait };
    this.lostActivations = this.longestWait = armed.lost = 0;
    this.longestQueue = this.queued;
    armed.peak = armed.size;
    return read;
  }

  checkRepeats(what: 'task' | 'event', name: string, repeats: number): void {
    if (repeats < this.mostRepeats) return;
    throw new Error(
      `Time is stuck at ${formatDuration(this.now)}: the ${what} "${name}" has run ${repeats} times at that instant. ` +
        `Give a task in the cycle a duration, or raise the scheduler's mostRunsAtOneInstant.`,
    );
  }

  /** Keeps one timer on the clock, for the next time that an executor has something to do. */
  review(): void {
    if (this.dispatching) return;
    const { now } = this;
    const workWaits = this.queued > 0 || (this.idleWaiters.length > 0 && this.free === this.busy.length);
    const wanted = this.free === 0 ? Infinity : workWaits ? now : Math.max(now, this.armed.nextDue);
    if (wanted === Math.max(now, this.wakeAt)) return;
    this.wake?.cancel();
    this.wakeAt = wanted;
    this.wake = wanted === Infinity ? undefined : this.clock.at(wanted, this.dispatch);
  }

  private readonly dispatch = (): void => {
    const { armed, clock } = this;
    const { now } = clock;
    this.wakeAt = Infinity;
    this.settingUp = false;
    this.dispatching = true;
    try {
      while (this.free > 0) {
        while (armed.nextDue <= now) armed.take().handle();
        const task = this.queue.take();
        if (!task) return this.reportIdle();
        this.begin(task, now);
        // Real time passes during a run. Going back to the clock lets other timers and input in.
        if (clock.now !== now) return;
      }
    } finally {
      this.dispatching = false;
      this.review();
    }
  };

  private reportIdle(): void {
    if (this.idleWaiters.length === 0 || this.free < this.busy.length) return;
    for (const resolve of this.idleWaiters.splice(0)) resolve();
  }

  private begin(task: Task, now: Micros): void {
    this.queued--;
    task.phase = 'held';
    task.repeats = task.started === now ? task.repeats + 1 : 0;
    task.started = now;
    this.checkRepeats('task', task.name, task.repeats);
    if (now - task.queued > this.longestWait) this.longestWait = now - task.queued;
    const duration = task.begin();
    let executor = 0;
    while (this.busy[executor]) executor++;
    this.busy[executor] = true;
    this.free--;
    if (duration === 0) this.runBody(task, executor);
    else this.clock.after(duration, () => this.runBody(task, executor));
  }

  /** What a body throws goes to the clock, which fails the run. The task ends all the same. */
  private runBody(task: Task, executor: number): void {
    let result: unknown;
    try {
      result = task.runBody();
    } finally {
      if (result instanceof Promise) this.endWhenSettled(result, task, executor);
      else this.end(task, executor);
    }
  }

  private endWhenSettled(body: Promise<unknown>, task: Task, executor: number): void {
    body
      .finally(() => this.end(task, executor))
      .catch((error: unknown) =>
        this.clock.after(0, () => {
          throw error;
        }),
      );
  }

  private end(task: Task, executor: number): void {
    this.busy[executor] = false;
    this.free++;
    task.end(executor);
    this.review();
  }
}
