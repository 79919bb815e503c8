import { ms } from 'hilbench';
import { createMachine, defineMachine, INITIAL, type StateMachine } from 'hilbench/machines';
import type { Scheduler } from 'hilbench/tasking';
import { FAILURES, type Command } from './uplink.js';

const WARM_UP_TIME = ms(300);

/** In the order of their numbers on the wire. */
const MODES = ['SAFE', 'STANDBY', 'WARM_UP', 'SCIENCE'] as const;
/** The trigger that asks for each mode. Nobody can ask for WARM_UP. */
const TRIGGERS = ['Safe', 'Standby', undefined, 'Science'] as const;

const model = defineMachine({
  name: 'mode',
  states: [
    { name: 'SAFE' },
    { name: 'STANDBY' },
    { name: 'WARM_UP', entry: 'startWarming', exit: 'stopWarming' },
    { name: 'SCIENCE' },
  ],
  triggers: ['Safe', 'Standby', 'Science', 'Warm'],
  transitions: [
    { from: INITIAL, to: 'STANDBY' },
    { from: 'SAFE', to: 'STANDBY', trigger: 'Standby' },
    { from: 'STANDBY', to: 'WARM_UP', trigger: 'Science' },
    { from: 'STANDBY', to: 'SAFE', trigger: 'Safe' },
    { from: 'WARM_UP', to: 'SCIENCE', trigger: 'Warm' },
    { from: 'WARM_UP', to: 'STANDBY', trigger: 'Standby' },
    { from: 'WARM_UP', to: 'SAFE', trigger: 'Safe' },
    { from: 'SCIENCE', to: 'STANDBY', trigger: 'Standby' },
    { from: 'SCIENCE', to: 'SAFE', trigger: 'Safe' },
  ],
});

/** The spacecraft's mode. The payload warms up before science, and safe mode is left only for standby. */
export class Modes {
  readonly machine: StateMachine;

  constructor(
    scheduler: Scheduler,
    private readonly onChange: () => void,
  ) {
    const warm = scheduler.event('payload warm');
    const actions = { startWarming: () => warm.trigger(WARM_UP_TIME), stopWarming: () => warm.stop() };
    this.machine = createMachine(model, { actions, guards: {} });
    this.machine.start();
    scheduler.task('payload', { inputs: [warm], priority: 2, run: () => this.send('Warm') });
  }

  get code(): number {
    return MODES.findIndex((mode) => this.machine.isIn(mode));
  }

  get payloadIsOn(): boolean {
    return this.machine.isIn('WARM_UP') || this.machine.isIn('SCIENCE');
  }

  send(trigger: 'Safe' | 'Standby' | 'Science' | 'Warm'): void {
    const before = this.code;
    this.machine.send(trigger);
    if (this.code !== before) this.onChange();
  }

  /** TC(8,1). It is complete when the mode has been reached. */
  get command(): Command {
    const isWarming = (): boolean => this.machine.isIn('WARM_UP');
    return {
      service: 8,
      subtype: 1,
      accepts: (data) => data.length === 1 && TRIGGERS[data[0]] !== undefined,
      start: ([mode]) => {
        this.send(TRIGGERS[mode]!);
        return this.code === mode || isWarming() ? undefined : FAILURES.WRONG_MODE;
      },
      isOver: () => !isWarming(),
      end: ([mode]) => (this.code === mode ? undefined : FAILURES.INTERRUPTED),
    };
  }
}
