import { isPlainElse } from './editor/definition.js';
import { slotsOf, transitionsOf, type Model, type Slot, type Transition, type Vertex } from './editor/model.js';
import { plainLines } from './generated.js';

/** An action or a guard, with every place that uses it. */
export interface ModelFunction {
  name: string;
  isGuard: boolean;
  uses: { slot: Slot; owner: Vertex | Transition }[];
}

/** In the order of first use. A name that serves both as an action and as a guard is listed twice. */
export function functionsOf(model: Model): ModelFunction[] {
  const found = new Map<string, ModelFunction>();
  for (const owner of model.machines.flatMap((machine) => [...machine.states, ...transitionsOf(machine)])) {
    for (const slot of slotsOf(owner)) {
      const isGuard = slot.key === 'guard';
      const key = `${isGuard} ${slot.name}`;
      if (!found.has(key)) found.set(key, { name: slot.name, isGuard, uses: [] });
      found.get(key)!.uses.push({ slot, owner });
    }
  }
  return [...found.values()];
}

/** Whether it is an Else guard wherever it is used, with no code that says otherwise. */
export const isElse = ({ uses }: ModelFunction): boolean =>
  uses.every(({ slot }) => isPlainElse({ ...slot, func: '' }));

/** Those that the engine needs a function for: all but the Else guards that have no name. */
export const boundFunctionsOf = (model: Model): ModelFunction[] =>
  functionsOf(model).filter(({ uses }) => !isPlainElse(uses[0].slot));

function placeOf(model: Model, { slot, owner }: ModelFunction['uses'][number]): string {
  const isProcedure = model.kind === 'procedure';
  const role = slot.key[0].toUpperCase() + slot.key.slice(1);
  if (!('from' in owner)) return isProcedure ? `Action of ${owner.name}` : `${role} action of ${owner.name}`;
  const trigger = owner.trigger && ` on ${owner.trigger}`;
  return `${role} of the ${isProcedure ? 'flow' : 'transition'} from ${owner.from.name} to ${owner.to.name}${trigger}`;
}

/** Lines for a comment: where it is used, and what the model says that it does. */
export function describeFunction(model: Model, { uses }: ModelFunction): string[] {
  const places = uses.map((use) => `${placeOf(model, use)}${use.slot.adaptationPoint ? ' (adaptation point)' : ''}.`);
  return [...new Set([...places, ...uses.map(({ slot }) => slot.description)])].flatMap(plainLines);
}
