// Runs a model file. Its actions and guards are bound by name, and the C in it is never executed.
import { fileURLToPath } from 'node:url';
import { createMachine, createProcedure, type Procedure, type StateMachine } from '../machines/index.js';
import type { MachineNames, ProcedureNames } from '../machines/names.js';
import { nearest, suggest, UserError } from '../support/errors.js';
import { assertWellFormed } from './editor/check.js';
import { machineDefinition, procedureDefinition } from './editor/definition.js';
import type { Model } from './editor/model.js';
import { readModel } from './editor/read.js';
import { boundFunctionsOf, isElse } from './functions.js';
import { locate, oneLine } from './generated.js';

export interface Bindings<Owner, Data> {
  actions?: Readonly<Record<string, (owner: Owner) => void>>;
  /** A guard that is described as "Else" is true unless it is given here. */
  guards?: Readonly<Record<string, (owner: Owner) => boolean>>;
  data?: Data;
  /** The files of linked diagrams, by the editor's number for each or by the name of the state that embeds it. */
  embed?: Readonly<Record<string, string | URL>>;
}

const MOST_FAULTS_SHOWN = 20;

const pathOf = (file: string | URL): string => (file instanceof URL ? fileURLToPath(file) : file);

function open(file: string | URL, kind: Model['kind'], embed: Record<string, string | URL> = {}): Model {
  const paths = Object.fromEntries(Object.entries(embed).map(([key, linked]) => [key, pathOf(linked)]));
  const model = readModel(pathOf(file), { embed: paths });
  if (model.kind !== kind) {
    const cause = kind === 'procedure' ? 'a state machine: use loadMachine' : 'a procedure: use loadProcedure';
    throw UserError.at(model.source.file, undefined, `this is ${cause}`);
  }
  assertWellFormed(model);
  return model;
}

/** Reports every function that is missing and every name that the model lacks, since a redrawn model has several. */
function bind<Owner, Data>(model: Model, { actions = {}, guards = {}, data }: Bindings<Owner, Data>) {
  const faults: string[] = [];
  const bound = { actions: { ...actions }, guards: { ...guards }, data };
  for (const noun of ['action', 'guard'] as const) {
    const given = Object.keys(bound[`${noun}s`]);
    const wanted = boundFunctionsOf(model).filter(({ isGuard }) => isGuard === (noun === 'guard'));
    const names = wanted.map(({ name }) => name);
    const strays = given.filter((name) => !names.includes(name));
    for (const fn of wanted.filter(({ name }) => !given.includes(name))) {
      const [{ owner, slot }] = fn.uses;
      const about = slot.description && ` (${oneLine(slot.description)})`;
      if (isElse(fn)) bound.guards = { ...bound.guards, [fn.name]: () => true };
      else if (!nearest(fn.name, strays)) faults.push(locate(owner, `the ${noun} ${fn.name}${about} has no function`));
    }
    for (const name of strays)
      faults.push(`${model.source.file}: it has no ${noun} "${name}". ${suggest(name, names)}`);
  }
  if (faults.length === 0) return bound;
  const more = faults.length > MOST_FAULTS_SHOWN ? [`and ${faults.length - MOST_FAULTS_SHOWN} more`] : [];
  throw new UserError([...faults.slice(0, MOST_FAULTS_SHOWN), ...more].join('\n'));
}

/** Makes a stopped instance of the state machine in a model file, with the machines that it embeds. */
export function loadMachine<Data = undefined>(
  file: string | URL,
  bindings: Bindings<StateMachine<MachineNames, NoInfer<Data>>, Data> = {},
): StateMachine<MachineNames, Data> {
  const model = open(file, 'stateMachine', bindings.embed);
  return createMachine(machineDefinition(model), bind(model, bindings));
}

/** Makes a stopped instance of the procedure in a model file. */
export function loadProcedure<Data = undefined>(
  file: string | URL,
  bindings: Omit<Bindings<Procedure<ProcedureNames, NoInfer<Data>>, Data>, 'embed'> = {},
): Procedure<ProcedureNames, Data> {
  const model = open(file, 'procedure');
  return createProcedure(procedureDefinition(model), bind(model, bindings));
}
