import { checked } from '../time/clock.js';
import type { Micros } from '../time/duration.js';
import type { Channel } from './channel.js';
import { Input, type InputOptions } from './input.js';

export interface TaskOptions {
  inputs: readonly (Channel | InputOptions)[];
  /** The body. If it returns a promise, the task keeps its executor until that settles. */
  run?: (task: Task) => unknown;
  /** How long a run computes, asked as it starts. The body is called after that, so its effects come at the end. */
  duration?: Micros | ((task: Task) => Micros);
  /** Under the priority policy, the larger number goes first. 0 by default. */
  priority?: number;
  /** Replaces the rule that all inputs that are not final must be satisfied. */
  ready?: (inputs: readonly Input[]) => boolean;
  /** Called by the scheduler's `initialize()`. */
  initialize?: (task: Task) => void;
}

/** One run of a task. The times are the clock's. */
export interface TaskRun {
  task: Task;
  /** Counts from 0. */
  executor: number;
  /** When the notification that made it ready came or, for an event that was held up, was due. */
  activated: Micros;
  start: Micros;
  end: Micros;
}

export interface TaskWatcher {
  began?(): void;
  ended(run: TaskRun): void;
}

/** What a task needs of its scheduler. */
export interface TaskHost {
  readonly now: Micros;
  /** Queues the task, if the scheduler is running. */
  offer(task: Task): void;
  loseActivations(count: number): void;
}

/** `held` is active, but outside the queue because the scheduler is not running. */
type Phase = 'done' | 'waiting' | 'held' | 'queued' | 'running';

/** A piece of work that runs, to its end, whenever its inputs say that it is ready. */
export class Task {
  /** @internal */
  phase: Phase = 'done';
  /** @internal When the notification that made it ready was due. */
  activated: Micros = 0;
  /** @internal */
  queued: Micros = 0;
  /** @internal When its latest run started, and how many others started at that same instant. */
  started: Micros = -1;
  /** @internal */
  repeats = 0;
  private watchers: readonly TaskWatcher[] | undefined;
  private group: readonly Task[] | undefined;
  // With thousands of tasks, each object that a run touches is a cache miss. So a plain run touches no list or options.
  private readonly firstInput: Input | undefined;
  private readonly hasChannelHooks: boolean;
  private readonly duration: NonNullable<TaskOptions['duration']>;
  private readonly body: TaskOptions['run'];
  private readonly ready: TaskOptions['ready'];
  private readonly initializer: TaskOptions['initialize'];
  readonly priority: number;
  readonly inputs: readonly Input[];

  /** @internal */
  constructor(
    private readonly host: TaskHost,
    readonly name: string,
    options: TaskOptions,
  ) {
    this.priority = options.priority ?? 0;
    if (!Number.isFinite(this.priority)) throw new RangeError(`The priority of the task "${name}" must be a number.`);
    const { duration = 0 } = options;
    this.duration = typeof duration === 'function' ? duration : checked('duration', duration, 0);
    this.body = options.run;
    this.ready = options.ready;
    this.initializer = options.initialize;
    this.inputs = options.inputs.map((input) => new Input(this, input));
    for (const [index, input] of this.inputs.entries()) {
      input.next = this.inputs[index + 1];
      for (const channel of input.channels) channel.bind(input);
    }
    this.firstInput = this.inputs[0];
    this.hasChannelHooks = this.inputs.some(({ channels }) => channels.some((each) => each.beforeRun ?? each.afterRun));
  }

  /** `active` is queued or running. `done` is before the first start, or waiting for the rest of its group. */
  get state(): 'done' | 'waiting' | 'active' {
    return this.phase === 'done' || this.phase === 'waiting' ? this.phase : 'active';
  }

  /** @internal */
  get now(): Micros {
    return this.host.now;
  }

  /** @internal */
  static group(members: readonly Task[]): void {
    const taken = members.find((task, index) => task.group || members.indexOf(task) < index);
    if (taken) throw new Error(`The task "${taken.name}" is already in a group.`);
    for (const task of members) task.group = members;
  }

  /** @internal Returns how to stop. The list is never changed in place, so a watcher may leave while it is told. */
  watch(watcher: TaskWatcher): () => void {
    this.watchers = [...(this.watchers ?? []), watcher];
    return () => void (this.watchers = this.watchers?.filter((other) => other !== watcher));
  }

  /** @internal The activation of the run that it owes, which busy executors or the rest of its group may be holding up. */
  get owedSince(): Micros | undefined {
    if (this.state === 'active') return this.activated;
    const awaitsReset = this.phase === 'done';
    const pokes = (inputs: readonly Input[]): Micros[] => inputs.map((input) => input.pokeOwedSince(awaitsReset));
    const others = this.inputs.filter(({ final }) => !final);
    // There is no telling what a `ready` predicate will say, so any poke counts.
    const lacking = others.filter((input) => !this.ready && (awaitsReset ? input.threshold > 0 : !input.satisfied));
    const byOthers = lacking.length > 0 ? Math.max(...pokes(lacking)) : Math.min(...pokes(others));
    const since = Math.min(byOthers, ...pokes(this.inputs.filter(({ final }) => final)));
    return since === Infinity ? undefined : since;
  }

  /** @internal */
  initialize(): void {
    this.initializer?.(this);
  }

  /** @internal An input has become satisfied. */
  poke(due: Micros | undefined): void {
    if (this.phase === 'waiting' && this.isReady()) this.activate(due ?? this.host.now);
  }

  /** @internal Begins a run, and says how long it computes. */
  begin(): Micros {
    this.phase = 'running';
    if (this.watchers !== undefined) for (const watcher of this.watchers) watcher.began?.();
    if (this.hasChannelHooks) {
      for (const input of this.inputs) for (const channel of input.channels) channel.beforeRun?.(this, input.count);
    }
    const { duration } = this;
    return typeof duration === 'number' ? duration : checked('duration', duration(this), 0);
  }

  /** @internal */
  runBody(): unknown {
    const { body } = this;
    return body?.(this);
  }

  /** @internal */
  end(executor: number): void {
    if (this.watchers !== undefined) {
      const run = { task: this, executor, activated: this.activated, start: this.started, end: this.host.now };
      for (const watcher of this.watchers) watcher.ended(run);
    }
    if (this.hasChannelHooks) {
      for (const input of this.inputs) for (const channel of input.channels) channel.afterRun?.(this);
    }
    this.phase = 'done';
    if (!this.group) this.reset();
    else if (this.group.every((member) => member.phase === 'done')) for (const member of this.group) member.reset();
  }

  /** @internal */
  reset(): void {
    let refilled = -1;
    for (let input = this.firstInput; input !== undefined; input = input.next) {
      if (input.surplus > 0) this.host.loseActivations(input.surplus);
      refilled = Math.max(refilled, input.reset() ?? -1);
    }
    this.phase = 'waiting';
    if (refilled >= 0 && this.isReady()) this.activate(refilled);
  }

  private isReady(): boolean {
    let allSatisfied = true;
    for (let input = this.firstInput; input !== undefined; input = input.next) {
      if (!input.final) allSatisfied &&= input.satisfied;
      else if (input.satisfied) return true;
    }
    return this.ready?.(this.inputs) ?? allSatisfied;
  }

  private activate(at: Micros): void {
    this.phase = 'held';
    this.activated = at;
    this.host.offer(this);
  }
}
