// Works out the meaning of a diagram. A faulty diagram has one too, so that the check can say what is wrong with it.
import { UserError } from '../../support/errors.js';
import { keyword, kindOf, LIMITS, VARIABLE_TYPES } from './format.js';
import type { ModelProperties, SlotFields, SlotKey } from './format.js';
import { baseName, linkOf } from './links.js';
import type { ModelFile } from './model-file.js';
import { transitionsOf, type Link, type Machine, type Model, type Slot, type Variable, type Vertex } from './model.js';
import { nameChoices, nameSlots } from './names.js';
import { outgoingOf, parentsOf } from './nesting.js';
import { clean, readSlot } from './slots.js';

/** Gives the file that a state links, undefined if it cannot tell which that is, or throws a `UserError`. */
export type OpenLink = (link: Link, from: ModelFile, state: string) => ModelFile | undefined;

const VERTEX_TYPES = { init: 'initial', final: 'final', state: 'state', choice: 'choice' } as const;

function slotOf(fields: SlotFields, key: SlotKey): Slot | undefined {
  const content = readSlot(fields, key);
  return content && { ...content, key, name: content.func };
}

const newMachine = (source: ModelFile, host?: Vertex): Machine => ({
  source,
  host,
  initials: [],
  states: [],
  choices: [],
  finals: [],
});

/** The outermost machine of one file, with those drawn inside it. Links are not followed. */
function drawnMachine(source: ModelFile, host?: Vertex): Machine {
  const { diagram } = source;
  const isMachine = kindOf(diagram) === 'stateMachine';
  const root = newMachine(source, host);

  const vertices = new Map<number, Vertex>();
  for (const { id, fwprop } of diagram.states) {
    if (fwprop.type === 'note' || fwprop.type === 'notedot') continue;
    const type = VERTEX_TYPES[fwprop.type];
    const name = type === 'state' || type === 'choice' ? clean(fwprop.identifier) : type;
    const vertex: Vertex = { type, name, id, machine: root, note: clean(fwprop.note), outgoing: [] };
    if (type === 'state') vertex.entry = slotOf(fwprop, 'entry');
    if (type === 'state' && isMachine) {
      Object.assign(vertex, { do: slotOf(fwprop, 'do'), exit: slotOf(fwprop, 'exit'), link: linkOf(fwprop) });
    }
    vertices.set(id, vertex);
  }

  const parents = parentsOf(diagram);
  const outgoing = outgoingOf(diagram);
  for (const from of vertices.values()) {
    const parent = vertices.get(parents.get(from.id)?.id ?? NaN);
    if (parent) from.machine = parent.embedded ??= newMachine(source, parent);
    from.machine[`${from.type}s`].push(from);
    for (const index of outgoing.get(from.id) ?? []) {
      const { fwprop, stateToID } = diagram.connections[index];
      const to = vertices.get(stateToID);
      if (!to) continue;
      from.outgoing.push({
        index,
        from,
        to,
        trigger: isMachine && from.type === 'state' ? clean(fwprop.identifier) : '',
        guard: isMachine && from.type === 'initial' ? undefined : slotOf(fwprop, 'guard'),
        action: isMachine ? slotOf(fwprop, 'action') : undefined,
        note: clean(fwprop.note),
      });
    }
  }
  return root;
}

/** Follows every link, and lists the machines. */
function gather(root: Machine, open: OpenLink): Machine[] {
  const machines: Machine[] = [];
  let elements = root.source.diagram.states.length;
  const refuse = (cause: string): UserError => UserError.at(root.source.file, undefined, cause);

  function linked(state: Vertex, link: Link, around: string[]): Machine {
    if (state.embedded) throw new UserError('it also has a machine drawn inside it, and may embed only one');
    const source = open(link, state.machine.source, state.name);
    if (!source) throw new UserError(link.path ? 'there is no such model' : 'no file is known for that number');
    if (around.includes(source.file)) throw new UserError(`${source.file} would then be inside itself`);
    if (kindOf(source.diagram) === 'procedure') throw new UserError('it is a procedure, which cannot be embedded');
    elements += source.diagram.states.length;
    return drawnMachine(source, state);
  }

  function visit(machine: Machine, around: string[]): void {
    if (around.length > LIMITS.nesting) throw refuse(`machines are nested more than ${LIMITS.nesting} deep`);
    if (elements > LIMITS.linkedElements) {
      throw refuse(`with the models that it links, it has more than ${LIMITS.linkedElements} elements`);
    }
    machines.push(machine);
    for (const state of machine.states) {
      try {
        if (state.link) state.embedded = linked(state, state.link, around);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        state.link!.problem = error.message;
      }
      if (state.embedded) visit(state.embedded, [...around, state.embedded.source.file]);
    }
  }

  visit(root, [root.source.file]);
  return machines;
}

/** A row that lacks a name or a value is no variable. */
const variablesOf = ({ globalvar }: ModelProperties): Variable[] =>
  (globalvar ?? [])
    .map((row) => ({
      type: VARIABLE_TYPES[keyword(row.type) || 'int'],
      name: clean(row.name),
      value: String(row.value ?? '').trim(),
    }))
    .filter(({ name, value }) => name && value);

const distinct = <T>(items: T[]): T[] => [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];

export function viewModel(source: ModelFile, open: OpenLink = () => undefined): Model {
  const kind = kindOf(source.diagram);
  const root = drawnMachine(source);
  const machines = gather(root, open);
  machines.forEach(nameChoices);
  nameSlots(machines, kind);

  const own = source.diagram.globals.fwprop;
  const all = [...new Set(machines.map((machine) => machine.source.diagram.globals.fwprop))];
  return {
    source,
    kind,
    name: clean(own.smName) || baseName(source.file),
    project: clean(own.smTags),
    notes: clean(own.smNotes),
    memory: keyword(own.memalloc) === 'static' ? 'static' : 'dynamic',
    includes: distinct(all.flatMap(({ smIncludes }) => clean(smIncludes).split('\n').map(clean)).filter(Boolean)),
    variables: distinct(all.flatMap(variablesOf)),
    root,
    machines,
    triggers: distinct(machines.flatMap(transitionsOf).map(({ trigger }) => trigger))
      .filter(Boolean)
      .sort(),
  };
}
