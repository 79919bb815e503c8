import { createMachine, defineMachine, INITIAL, type StateMachine } from '../machines/index.js';
import type { Application } from './application.js';
import type { CommandOutcome } from './events.js';
import type { Kind } from './kinds.js';
import type { Acknowledge, Packet } from './packet.js';

/** What a command's action returns when it succeeds. Any other number is a failure code. */
export const SUCCESS = 1;

/** One that returns nothing has the same result as the action before it. */
type CommandAction = (command: InCommand) => number | void;

export interface InKind extends Kind {
  /** By default, whether the CRC is right. */
  isValid?(packet: Packet): boolean;
}

export interface CommandKind extends InKind {
  /** A command waits in ACCEPTED until this holds. */
  isReady?(command: InCommand): boolean;
  start?: CommandAction;
  /** Runs on entering PROGRESS, and at each later execution until the command is `completed`. */
  progress?: CommandAction;
  terminate?: CommandAction;
  abort?(command: InCommand): void;
}

const model = defineMachine({
  name: 'InCommand',
  states: [
    { name: 'ACCEPTED' },
    { name: 'PROGRESS', entry: 'progress', do: 'progress' },
    { name: 'TERMINATED' },
    { name: 'ABORTED', entry: 'abort' },
  ],
  choices: ['Started', 'Ended'],
  triggers: ['Terminate'],
  transitions: [
    { from: INITIAL, to: 'ACCEPTED' },
    { from: 'ACCEPTED', to: 'Started', trigger: 'Execute', guard: 'isReady', action: 'start' },
    { from: 'Started', to: 'PROGRESS', guard: 'succeeded' },
    { from: 'Started', to: 'ABORTED' },
    { from: 'PROGRESS', to: 'Ended', trigger: 'Terminate', guard: 'isCompleted', action: 'terminate' },
    { from: 'Ended', to: 'TERMINATED', guard: 'succeeded' },
    { from: 'Ended', to: 'ABORTED' },
  ],
});

const STAGES = { start: 'Str', progress: 'Prg', terminate: 'Trm' } as const;

/** A command that has come in, from its acceptance to its end. */
export class InCommand {
  private static readonly base = createMachine(model, {
    data: {} as InCommand,
    actions: {
      start: ({ data }) => data.perform('start'),
      progress: ({ data }) => data.perform('progress'),
      terminate: ({ data }) => data.perform('terminate'),
      abort: ({ data }) => data.kind.abort?.(data),
    },
    guards: {
      isReady: ({ data }) => data.kind.isReady?.(data) ?? true,
      isCompleted: ({ data }) => data.completed,
      succeeded: ({ data }) => data.result === SUCCESS,
    },
  });

  /** A progress action that needs further executions clears this, and sets it again at the last. */
  completed = true;
  /** A progress action changes this to have its success announced. */
  step = 0;
  /** How many progress actions have failed. Such a failure does not abort the command. */
  progressFailures = 0;
  private result = SUCCESS;
  private readonly machine: StateMachine = InCommand.base.derive(this);

  constructor(
    private readonly application: Application,
    private readonly kind: CommandKind,
    readonly packet: Packet,
  ) {
    this.machine.start();
  }

  get state(): 'ACCEPTED' | 'PROGRESS' | 'TERMINATED' | 'ABORTED' {
    return this.machine.state as InCommand['state'];
  }

  /** @internal Executes it and offers it termination. Says whether it is over. */
  run(): boolean {
    this.machine.execute();
    this.machine.send('Terminate');
    return this.state === 'TERMINATED' || this.state === 'ABORTED';
  }

  /** @internal */
  announce(outcome: CommandOutcome['outcome'], failureCode?: number): void {
    const failure = failureCode === undefined ? {} : { failureCode };
    this.application.announce({ outcome, packet: this.packet, command: this, ...failure });
  }

  private perform(stage: keyof typeof STAGES & keyof Acknowledge): void {
    const { step } = this;
    const action = this.kind[stage];
    // The stock actions succeed, whatever came before.
    const result = action ? action.call(this.kind, this) : SUCCESS;
    if (typeof result === 'number') this.result = result;
    if (this.result !== SUCCESS) {
      if (stage === 'progress') this.progressFailures++;
      this.announce(`${STAGES[stage]}Fail`, this.result);
    } else if (this.packet.ack[stage] && (stage !== 'progress' || this.step !== step)) {
      this.announce(`${STAGES[stage]}Succ`);
    }
  }
}
