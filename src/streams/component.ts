import { createMachine, FINAL, INITIAL, type StateMachine } from '../machines/index.js';
import { UserError } from '../support/errors.js';
import type { Application } from './application.js';
import type { ErrorCode, ErrorReport } from './events.js';

/** A hook replaces what the component does by default, and is given that as `standard` to call if it wishes. */
export interface Hooks {
  initCheck?(standard: () => boolean): boolean;
  initAction?(standard: () => boolean): boolean;
  configCheck?(standard: () => boolean): boolean;
  configAction?(standard: () => boolean): boolean;
  shutdownAction?(standard: () => void): void;
  /** The periodic work. */
  execute?(standard: () => void): void;
}

export interface ComponentOptions {
  /** For error reports, scenarios and the trace. No other component of the application may have it. */
  name: string;
  hooks?: Hooks;
}

interface Life {
  attempt(check: 'initCheck' | 'configCheck', action: 'initAction' | 'configAction'): void;
  perform(hook: 'shutdownAction' | 'execute'): void;
  succeeded: boolean;
}

const lifeCycle = createMachine(
  {
    name: 'Component',
    states: [{ name: 'CREATED' }, { name: 'INITIALIZED' }, { name: 'CONFIGURED', do: 'work' }],
    choices: ['Initialized', 'Configured'],
    triggers: ['Init', 'Reset', 'Shutdown'],
    transitions: [
      { from: INITIAL, to: 'CREATED' },
      { from: 'CREATED', to: 'Initialized', trigger: 'Init', action: 'initialize' },
      { from: 'Initialized', to: 'INITIALIZED', guard: 'succeeded' },
      { from: 'Initialized', to: 'CREATED' },
      { from: 'INITIALIZED', to: 'Configured', trigger: 'Reset', action: 'configure' },
      { from: 'CONFIGURED', to: 'Configured', trigger: 'Reset', action: 'configure' },
      { from: 'Configured', to: 'CONFIGURED', guard: 'succeeded' },
      { from: 'Configured', to: 'INITIALIZED' },
      { from: 'CONFIGURED', to: FINAL, trigger: 'Shutdown', action: 'shutDown' },
    ],
  },
  {
    data: {} as Life,
    actions: {
      initialize: ({ data }) => data.attempt('initCheck', 'initAction'),
      configure: ({ data }) => data.attempt('configCheck', 'configAction'),
      shutDown: ({ data }) => data.perform('shutdownAction'),
      work: ({ data }) => data.perform('execute'),
    },
    guards: { succeeded: ({ data }) => data.succeeded },
  },
);

/** The life cycle that every stream, loader and manager has. A command that does not fit its state is ignored. */
export class Component<OwnState extends string = string> {
  readonly name: string;
  /** The life cycle, with the component's own states embedded in CONFIGURED. */
  readonly machine: StateMachine;

  constructor(
    readonly application: Application,
    { name, hooks = {} }: ComponentOptions,
  ) {
    if (!name || application.components.some((other) => other.name === name)) {
      throw new UserError(`Each component of an application needs a name of its own, and "${name}" is not one.`);
    }
    this.name = name;
    const passes = (hook: Parameters<Life['attempt']>[number]) => {
      const standard = () => this[hook]();
      return hooks[hook] ? hooks[hook](standard) : standard();
    };
    const life: Life = {
      succeeded: false,
      attempt: (check, action) => (life.succeeded = passes(check) && passes(action)),
      perform: (hook) => {
        const standard = () => (hook === 'execute' ? this.work() : this.shutdownAction());
        if (hooks[hook]) hooks[hook](standard);
        else standard();
      },
    };
    this.machine = lifeCycle.derive(life);
    this.machine.start();
    application.components.push(this);
  }

  /** The innermost state: inside CONFIGURED, the component's own if it has any. */
  get state(): 'CREATED' | 'INITIALIZED' | 'CONFIGURED' | 'STOPPED' | OwnState {
    return (this.machine.path.at(-1) ?? 'STOPPED') as OwnState;
  }

  get configured(): boolean {
    return this.machine.state === 'CONFIGURED';
  }

  init(): void {
    this.machine.send('Init');
  }

  reset(): void {
    this.machine.send('Reset');
  }

  execute(): void {
    this.machine.execute();
  }

  shutdown(): void {
    this.machine.send('Shutdown');
  }

  /** Brings a component that was shut down back to CREATED. */
  start(): void {
    this.machine.start();
  }

  protected initCheck(): boolean {
    return true;
  }

  protected initAction(): boolean {
    return true;
  }

  protected configCheck(): boolean {
    return true;
  }

  protected configAction(): boolean {
    return true;
  }

  protected shutdownAction(): void {}

  protected work(): void {}

  protected report(code: ErrorCode, details?: ErrorReport['details']): void {
    this.application.report({ code, component: this.name, ...(details && { details }) });
  }
}
