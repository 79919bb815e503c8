// Turns a model into linked tables, so that running it looks up no name and allocates nothing.
import type { Action, Callbacks, Guard, Slot } from './callbacks.js';
import { INITIAL, type MachineModel } from './model.js';

/** A state, a choice, or the initial pseudo-state. All have one shape, which keeps the engine's code monomorphic. */
export interface Vertex<Owner> {
  readonly name: string;
  readonly isChoice: boolean;
  readonly entry: Slot<Action<Owner>> | undefined;
  readonly do: Slot<Action<Owner>> | undefined;
  readonly exit: Slot<Action<Owner>> | undefined;
  embedded: Owner | undefined;
  readonly out: Transition<Owner>[];
}

export interface Transition<Owner> {
  readonly index: number;
  readonly trigger: string;
  readonly guard: Slot<Guard<Owner>> | undefined;
  readonly action: Slot<Action<Owner>> | undefined;
  /** Undefined for the final pseudo-state. */
  readonly target: Vertex<Owner> | undefined;
}

/** Takes an ill-formed model too, so that its instance can be checked. Such an instance refuses to start. */
export function buildVertices<Owner>(
  model: MachineModel,
  actions: Callbacks<Action<Owner>>,
  guards: Callbacks<Guard<Owner>>,
): Map<string, Vertex<Owner>> {
  const vertices = new Map<string, Vertex<Owner>>();
  const add = (state: MachineModel['states'][number], isChoice: boolean) => {
    if (vertices.has(state.name)) return;
    vertices.set(state.name, {
      name: state.name,
      isChoice,
      entry: actions.use(state.entry),
      do: actions.use(state.do),
      exit: actions.use(state.exit),
      embedded: undefined,
      out: [],
    });
  };
  add({ name: INITIAL }, false);
  for (const state of model.states) add(state, false);
  for (const name of model.choices ?? []) add({ name }, true);
  for (const [index, { from, to, trigger = '', guard, action }] of model.transitions.entries()) {
    vertices.get(from)?.out.push({
      index,
      trigger,
      guard: guards.use(guard),
      action: actions.use(action),
      target: vertices.get(to),
    });
  }
  return vertices;
}
