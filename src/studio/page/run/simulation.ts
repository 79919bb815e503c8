// Runs a model on the bench's own engine. Guards answer as the user has set them, and code is never executed.
import { connectionKey, elementKey } from '../../../codegen/drawing/scene.js';
import {
  isPlainElse,
  machineDefinition,
  machineWithin,
  procedureDefinition,
} from '../../../codegen/editor/definition.js';
import { machineSlots, transitionsOf, type Model, type Slot } from '../../../codegen/editor/model.js';
import { createMachine, createProcedure, INITIAL, type Observer } from '../../../machines/index.js';
import { UserError } from '../../../support/errors.js';
import type { Activity } from '../state/store.js';

/** Guards cannot change during a command here, so a procedure that goes on this long would never return. */
const MOST_FLOWS_PER_COMMAND = 5000;
const MOST_EVENTS_SHOWN = 60;
const MOST_COMMANDS_KEPT = 100;

export interface RunEvent {
  kind: 'transition' | 'action' | 'error' | 'note';
  text: string;
}

export interface Command {
  number: number;
  name: string;
  events: RunEvent[];
}

const distinct = (slots: Slot[]): Slot[] => [...new Map(slots.map((slot) => [slot.name, slot])).values()];

export const guardsOf = ({ machines }: Model): Slot[] =>
  distinct(machines.flatMap(machineSlots).filter((slot) => slot.key === 'guard' && !isPlainElse(slot)));

export const captionOf = ({ description, func, code }: Slot): string =>
  (description || func || code).replace(/\s+/g, ' ');

/** Changes with anything that a run depends on, and not when a box is merely moved. */
export const behaviourOf = (model: Model): string =>
  JSON.stringify(model.kind === 'procedure' ? procedureDefinition(model) : machineDefinition(model));

export class Simulation {
  /** The latest first. */
  readonly commands: Command[] = [];
  private taken: { within: readonly string[]; index: number }[] = [];
  private readonly instance;

  constructor(model: Model, isTrue: (guard: Slot) => boolean) {
    const actions = distinct(model.machines.flatMap(machineSlots).filter(({ key }) => key !== 'guard'));
    const behaviour = {
      actions: Object.fromEntries(actions.map((slot) => [slot.name, () => this.record('action', captionOf(slot))])),
      guards: Object.fromEntries(guardsOf(model).map((slot) => [slot.name, () => isTrue(slot)])),
    };
    this.instance =
      model.kind === 'procedure'
        ? createProcedure(procedureDefinition(model), behaviour)
        : createMachine(machineDefinition(model), behaviour);
    this.instance.observe(this.observer());
  }

  get running(): boolean {
    return this.instance.running;
  }

  /** The active states, outermost first, or the node at which a procedure waits. */
  get path(): string[] {
    const { instance } = this;
    return 'path' in instance ? instance.path : instance.node ? [instance.node] : [];
  }

  get counts(): [total: number, here: number] {
    const { instance } = this;
    return [instance.execCount, 'path' in instance ? instance.stateExecCount : instance.nodeExecCount];
  }

  start(): void {
    this.perform('Start', () => this.instance.start());
  }

  stop(): void {
    this.perform('Stop', () => this.instance.stop());
  }

  send(trigger: string): void {
    const { instance } = this;
    this.perform(trigger, () => ('send' in instance ? instance.send(trigger) : instance.execute()));
  }

  /** `model` may have been redrawn since the run began, as long as it behaves the same. */
  activity(model: Model): Activity {
    const activity = new Map<string, 'active' | 'taken'>();
    for (const { within, index } of this.taken) {
      const machine = machineWithin(model, within)!;
      activity.set(connectionKey(machine.source, transitionsOf(machine)[index].index), 'taken');
    }
    this.path.forEach((name, depth, path) => {
      const machine = machineWithin(model, path.slice(0, depth))!;
      const vertex = name === INITIAL ? machine.initials[0] : machine.states.find((state) => state.name === name)!;
      activity.set(elementKey(machine.source, vertex.id), 'active');
    });
    return activity;
  }

  private observer(): Observer {
    return {
      transition: ({ within, index, from, to }) => {
        this.record('transition', `${from} → ${to}`);
        if (this.taken.push({ within, index }) < MOST_FLOWS_PER_COMMAND) return;
        throw new UserError('With the guards as they are set, this loop never ends. The run was stopped.');
      },
      error: ({ message }) => this.record('error', message),
    };
  }

  private record(kind: RunEvent['kind'], text: string): void {
    const { events } = this.commands[0];
    if (events.length < MOST_EVENTS_SHOWN || kind === 'error') events.push({ kind, text });
    else if (events.length === MOST_EVENTS_SHOWN) events.push({ kind: 'note', text: 'and more' });
  }

  private perform(name: string, command: () => void): void {
    this.commands.unshift({ number: (this.commands[0]?.number ?? 0) + 1, name, events: [] });
    this.commands.splice(MOST_COMMANDS_KEPT);
    this.taken = [];
    try {
      command();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.record('error', error.message);
      this.instance.stop();
    }
  }
}
