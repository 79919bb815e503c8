import { createProcedure, defineProcedure, FINAL, INITIAL, type Procedure } from '../machines/index.js';
import type { Micros } from '../time/duration.js';
import { Signal } from './channel.js';
import type { Scheduler } from './scheduler.js';
import type { Task } from './task.js';

export interface RtContainerOptions {
  initializeNotification?(): void;
  /** Called by `notify`. Says whether the notification counts; by default it does. */
  notificationLogic?(): boolean;
  finalizeNotification?(): void;
  initializeActivation?(): void;
  /** Called at the start, and after each notification that does not end the container. */
  setUpNotification?(): void;
  /** Says whether to run the functional behaviour for this notification; by default it does. */
  activationLogic?(): boolean;
  /** Says whether the container has finished its work, and so ends; by default it has. */
  functionalBehaviour?(): boolean;
  finalizeActivation?(): void;
  /** How long serving one notification takes. */
  duration?: Micros | (() => Micros);
  priority?: number;
}

const NOTIFICATION = defineProcedure({
  name: 'notification',
  nodes: [
    { name: 'INITIALIZE', action: 'initialize' },
    { name: 'NOTIFY', action: 'notify' },
    { name: 'FINALIZE', action: 'finalize' },
  ],
  decisions: ['ENDED'],
  flows: [
    { from: INITIAL, to: 'INITIALIZE' },
    { from: 'INITIALIZE', to: 'ENDED', guard: 'executedAgain' },
    { from: 'ENDED', to: 'FINALIZE', guard: 'activationEnded' },
    { from: 'ENDED', to: 'NOTIFY' },
    { from: 'NOTIFY', to: 'ENDED', guard: 'executedAgain' },
    { from: 'FINALIZE', to: FINAL },
  ],
});

const ACTIVATION = defineProcedure({
  name: 'activation',
  nodes: [
    { name: 'INITIALIZE', action: 'initialize' },
    { name: 'SET_UP', action: 'setUp' },
    { name: 'FINALIZE', action: 'finalize' },
  ],
  decisions: ['WOKEN'],
  flows: [
    { from: INITIAL, to: 'INITIALIZE' },
    { from: 'INITIALIZE', to: 'SET_UP' },
    { from: 'SET_UP', to: 'WOKEN', guard: 'executedAgain' },
    { from: 'WOKEN', to: 'FINALIZE', guard: 'stopped' },
    { from: 'WOKEN', to: 'FINALIZE', guard: 'workFinishes' },
    { from: 'WOKEN', to: 'SET_UP' },
    { from: 'FINALIZE', to: FINAL },
  ],
});

const executedAgain = ({ nodeExecCount }: { nodeExecCount: number }): boolean => nodeExecCount > 0;

/** An RT container of the FW Profile: a pair of procedures, with a task in the place of its thread. */
export class RtContainer {
  readonly task: Task;
  private phase: 'stopped' | 'started' | 'stopping' = 'stopped';
  /** Whether the run in progress began before any `stop`, and so must be finished. */
  private serving = false;
  private readonly wake = new Signal();
  private readonly notification: Procedure;
  private readonly activation: Procedure;
  private readonly stopWaiters: (() => void)[] = [];

  constructor(
    private readonly scheduler: Scheduler,
    readonly name: string,
    options: RtContainerOptions = {},
  ) {
    const { duration = 0, priority } = options;
    this.notification = createProcedure(NOTIFICATION, {
      actions: {
        initialize: () => options.initializeNotification?.(),
        notify: () => (options.notificationLogic?.() ?? true) && this.phase === 'started' && this.wake.push(),
        finalize: () => options.finalizeNotification?.(),
      },
      guards: { executedAgain, activationEnded: () => this.phase !== 'stopped' && !this.activation.running },
    });
    this.activation = createProcedure(ACTIVATION, {
      actions: {
        initialize: () => options.initializeActivation?.(),
        setUp: () => options.setUpNotification?.(),
        finalize: () => options.finalizeActivation?.(),
      },
      guards: {
        executedAgain,
        stopped: () => !this.serving,
        workFinishes: () => (options.activationLogic?.() ?? true) && (options.functionalBehaviour?.() ?? true),
      },
    });
    this.task = scheduler.task(name, {
      inputs: [this.wake],
      priority,
      duration: () => {
        this.serving = this.phase === 'started';
        return !this.serving ? 0 : typeof duration === 'number' ? duration : duration();
      },
      run: () => this.serve(),
    });
  }

  /** It is `stopping` from `stop` until its task has finalized it. */
  get state(): 'stopped' | 'started' | 'stopping' {
    return this.phase;
  }

  /** Ignored when started. */
  start(): void {
    if (this.phase === 'started') return;
    if (this.phase === 'stopping')
      throw new Error(`Await the stop of the container "${this.name}" before starting it.`);
    // The scheduler's own start would swallow a notification.
    if (!this.scheduler.running) throw new Error(`Start the scheduler before the container "${this.name}".`);
    for (const procedure of [this.notification, this.activation]) {
      procedure.start();
      procedure.execute();
    }
    this.task.inputs[0].sync = true;
    this.phase = 'started';
  }

  /** Notifications are served one by one, never merged. Ignored before the start and after the end. */
  notify(): void {
    this.notification.execute();
  }

  /** Drops the pending notifications. Resolves once the container has been finalized. */
  stop(): Promise<void> {
    if (this.phase === 'stopped') return Promise.resolve();
    if (this.phase === 'started') this.wake.push();
    this.phase = 'stopping';
    return new Promise((resolve) => this.stopWaiters.push(resolve));
  }

  private serve(): void {
    this.activation.execute();
    if (this.activation.running) return;
    this.notification.execute();
    // An input that is not sync forgets its backlog when this run ends.
    this.task.inputs[0].sync = false;
    this.phase = 'stopped';
    for (const resolve of this.stopWaiters.splice(0)) resolve();
  }
}
