// Lays a trace's state changes over a model. A trace names an embedded machine `OUTER/STATE`.
import { connectionKey, elementKey } from '../../../codegen/drawing/scene.js';
import { machineWithin } from '../../../codegen/editor/definition.js';
import { transitionsOf, type Model, type Transition, type Vertex } from '../../../codegen/editor/model.js';
import type { TracedMachine } from '../../../trace/format.js';
import type { TraceMove, TraceSummary } from '../../api.js';
import type { Activity } from '../state/store.js';

/** The traced machines that may be this model, likeliest first: those that share most states with it. */
export function candidatesFor({ root }: Model, { machines }: TraceSummary): TracedMachine[] {
  const likeness = ({ states }: TracedMachine): number => {
    const shared = root.states.filter(({ name }) => states.includes(name)).length;
    return shared / (states.length + root.states.length - shared);
  };
  return machines.filter((machine) => likeness(machine) > 0).sort((a, b) => likeness(b) - likeness(a));
}

/** Its own moves, and those of the machines inside it. */
export const movesOf = ({ moves }: TraceSummary, { device, name }: TracedMachine): TraceMove[] =>
  moves.filter((move) => move.device === device && `${move.machine}/`.startsWith(`${name}/`));

const withinOf = (machine: string, traced: TracedMachine): string[] =>
  machine.slice(traced.name.length).split('/').slice(1);

/** A trace does not tell apart transitions that differ only in their guards, so there may be several. */
function drawnAs(model: Model, traced: TracedMachine, move: TraceMove): Transition[] {
  const machine = machineWithin(model, withinOf(move.machine, traced));
  const nameOf = ({ type, name }: Vertex): string | null => (type === 'initial' || type === 'final' ? null : name);
  return (machine ? transitionsOf(machine) : []).filter(
    ({ from, to, trigger }) =>
      nameOf(from) === move.from && nameOf(to) === move.to && (!trigger || trigger === move.trigger),
  );
}

export interface Moment {
  /** Outermost first. */
  path: string[];
  activity: Activity;
  /** The model has changed since the trace was made, or is another one. */
  isUndrawn: boolean;
}

/** How things stand after that move. */
export function momentAfter(model: Model, traced: TracedMachine, move: TraceMove): Moment {
  const path = [...withinOf(move.machine, traced), ...(move.to === null ? [] : [move.to])];
  const activity = new Map<string, 'active' | 'taken'>();
  path.forEach((name, depth) => {
    const machine = machineWithin(model, path.slice(0, depth));
    const vertex = machine && [...machine.states, ...machine.choices].find((each) => each.name === name);
    if (vertex) activity.set(elementKey(machine.source, vertex.id), 'active');
  });
  const transitions = drawnAs(model, traced, move);
  for (const { from, index } of transitions) activity.set(connectionKey(from.machine.source, index), 'taken');
  // A machine that is stopped from outside is recorded as going to its final node, with no trigger.
  return { path, activity, isUndrawn: transitions.length === 0 && (move.to !== null || !!move.trigger) };
}
