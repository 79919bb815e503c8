import { suggest } from '../support/errors.js';
import type { Clock } from '../time/clock.js';
import { wholeNumber } from './channel.js';
import { Dispatcher, type Statistics } from './dispatcher.js';
import { TimedEvent, type EventOptions } from './event.js';
import { RUN_QUEUES, type Policy } from './run-queue.js';
import { Task, type TaskOptions, type TaskRun } from './task.js';

export interface SchedulerOptions {
  /** The order in which queued tasks run. `fifo` by default. */
  policy?: Policy;
  /** How many tasks can run at once. 1 by default. */
  executors?: number;
  /** How often one task or event may run at one instant before that counts as an endless cycle. 100,000 by default. */
  mostRunsAtOneInstant?: number;
}

/** Runs tasks when their inputs are ready, on either clock. Nothing is pre-empted. Several can share a clock. */
export class Scheduler {
  private readonly dispatcher: Dispatcher;
  private readonly tasksByName = new Map<string, Task>();
  private readonly events: TimedEvent[] = [];
  private readonly visitors = new Set<(task: Task) => void>();
  private everStarted = false;

  constructor(
    readonly clock: Clock,
    { policy = 'fifo', executors = 1, mostRunsAtOneInstant = 100_000 }: SchedulerOptions = {},
  ) {
    if (!Object.hasOwn(RUN_QUEUES, policy)) {
      throw new RangeError(`There is no policy "${policy}". ${suggest(String(policy), Object.keys(RUN_QUEUES))}`);
    }
    this.dispatcher = new Dispatcher(
      clock,
      new RUN_QUEUES[policy](),
      wholeNumber('The number of executors', executors, 1),
      wholeNumber('mostRunsAtOneInstant', mostRunsAtOneInstant, 1),
    );
  }

  get running(): boolean {
    return this.dispatcher.running;
  }

  /** In the order they were made. */
  get tasks(): Task[] {
    return [...this.tasksByName.values()];
  }

  task(name: string, options: TaskOptions): Task {
    if (this.tasksByName.has(name)) throw new Error(`This scheduler already has a task named "${name}".`);
    const task = new Task(this.dispatcher, name, options);
    this.tasksByName.set(name, task);
    for (const visit of this.visitors) visit(task);
    if (this.everStarted) task.reset();
    return task;
  }

  /** Events fire whether or not the scheduler is running. */
  event(name: string, options?: EventOptions): TimedEvent {
    const event = new TimedEvent(this.dispatcher, name, options);
    this.events.push(event);
    return event;
  }

  /** Makes tasks keep pace, for good: none runs again before each has run once. */
  group(...members: Task[]): void {
    Task.group(members);
  }

  /** Calls each task's `initialize`, the last made first. */
  initialize(): void {
    for (const task of this.tasks.reverse()) task.initialize();
  }

  /** Resets every task, the last made first, and runs. With `reset: false` a later start resumes where it stopped. */
  start({ reset = true } = {}): void {
    const { dispatcher } = this;
    if (dispatcher.running) return;
    const resets = reset || !this.everStarted;
    if (resets) dispatcher.discardQueue();
    dispatcher.running = this.everStarted = true;
    for (const task of this.tasks.reverse()) {
      if (task.phase === 'running') continue;
      if (resets) task.reset();
      else if (task.phase === 'held') dispatcher.offer(task);
    }
  }

  /**
   * Stops running and disarms every event. The run queue is discarded or, with `drain`, worked off. Resolves when
   * the last task has ended, for which the clock must go on.
   */
  terminate({ drain = false } = {}): Promise<void> {
    const { dispatcher } = this;
    dispatcher.running = false;
    for (const event of this.events) event.disarm();
    if (!drain) dispatcher.discardQueue();
    return dispatcher.idle();
  }

  /** Tells `observer` of each run as it ends. Returns a function that stops that. */
  observe(observer: (run: TaskRun) => void): () => void {
    const leaves: (() => void)[] = [];
    leaves.push(this.eachTask((task) => leaves.push(task.watch({ ended: observer }))));
    return () => leaves.forEach((leave) => leave());
  }

  /** @internal Visits the tasks that there are, and each that is made until the returned function is called. */
  eachTask(visit: (task: Task) => void): () => void {
    this.tasks.forEach(visit);
    this.visitors.add(visit);
    return () => this.visitors.delete(visit);
  }

  /** The figures since they were last read. */
  readStatistics(): Statistics {
    return this.dispatcher.readStatistics();
  }
}
