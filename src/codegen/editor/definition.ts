// From a drawn model to the plain data that the engine runs, and from the engine's events back to the drawing.
import { EXECUTE, FINAL, INITIAL, type MachineModel, type ProcedureModel } from '../../machines/model.js';
import { transitionsOf, type Machine, type Model, type Slot, type Transition, type Vertex } from './model.js';

/** An Else that names no function and tests nothing is no guard at all, so there is nothing to bind to it. */
export const isPlainElse = ({ isElse, func, code }: Slot): boolean =>
  isElse && !func && /^(return\s+1\s*;?)?$/.test(code);

const endOf = ({ type, name }: Vertex): string => (type === 'initial' ? INITIAL : type === 'final' ? FINAL : name);

const flowOf = ({ from, to, guard }: Transition): { from: string; to: string; guard?: string } => ({
  from: endOf(from),
  to: endOf(to),
  ...(guard && !isPlainElse(guard) && { guard: guard.name }),
});

function machineOf(machine: Machine, name: string): MachineModel {
  const transitions = transitionsOf(machine);
  return {
    name,
    states: machine.states.map((state) => ({
      name: state.name,
      ...(state.entry && { entry: state.entry.name }),
      ...(state.do && { do: state.do.name }),
      ...(state.exit && { exit: state.exit.name }),
      ...(state.embedded && { embedded: machineOf(state.embedded, state.name) }),
    })),
    choices: machine.choices.map((choice) => choice.name),
    triggers: [...new Set(transitions.map(({ trigger }) => trigger))].filter((each) => each && each !== EXECUTE),
    transitions: transitions.map((transition) => ({
      ...flowOf(transition),
      ...(transition.trigger && { trigger: transition.trigger }),
      ...(transition.action && { action: transition.action.name }),
    })),
  };
}

/** Actions and guards go by their slots' names. An embedded machine is named after its host state. */
export const machineDefinition = (model: Model): MachineModel => machineOf(model.root, model.name);

export const procedureDefinition = ({ name, root }: Model): ProcedureModel => ({
  name,
  nodes: root.states.map((node) => ({ name: node.name, ...(node.entry && { action: node.entry.name }) })),
  decisions: root.choices.map((decision) => decision.name),
  flows: transitionsOf(root).map(flowOf),
});

/** The machine inside those states, outermost first. An event's `index` is a place in `transitionsOf` it. */
export const machineWithin = (model: Model, within: readonly string[]): Machine | undefined =>
  within.reduce<Machine | undefined>(
    (machine, host) => machine?.states.find(({ name }) => name === host)?.embedded,
    model.root,
  );
