// What a diagram means, for checks, generators and engines. In a procedure, a state is an action node,
// a choice is a decision node and a transition is a flow.
import type { ModelKind, SlotKey } from './format.js';
import type { ModelFile } from './model-file.js';
import type { SlotContent } from './slots.js';

export interface Slot extends SlotContent {
  key: SlotKey;
  /**
   * What to bind or generate it by: `func`, or else a C identifier made from its place, as in `IDLE_entry` or
   * `IDLE_to_BUSY_guard`. Slots share a name only if they name the same function.
   */
  name: string;
}

/** A state's reference to a machine that is drawn in another file. */
export interface Link {
  /** The editor's database number. */
  id?: string;
  /** Relative to the file that holds the state. */
  path?: string;
  /** Why the state has no `embedded` machine. */
  problem?: string;
}

export interface Vertex {
  type: 'initial' | 'final' | 'state' | 'choice';
  /** `initial`, `final`, or the identifier. A choice whose identifier is blank or taken gets one that is free. */
  name: string;
  /** The element's id in its machine's file. */
  id: number;
  machine: Machine;
  note: string;
  /** An action node's action is its `entry`. */
  entry?: Slot;
  do?: Slot;
  exit?: Slot;
  /** In the order that they are tried. */
  outgoing: Transition[];
  embedded?: Machine;
  link?: Link;
}

export interface Transition {
  /** The connection's index in the file of its source's machine. */
  index: number;
  from: Vertex;
  to: Vertex;
  /** Empty unless the source is a state of a state machine. */
  trigger: string;
  guard?: Slot;
  action?: Slot;
  note: string;
}

/** One level of nesting. Its lists are in file order. */
export interface Machine {
  source: ModelFile;
  /** The state that it is embedded in. */
  host?: Vertex;
  /** A well-formed machine has exactly one. */
  initials: Vertex[];
  states: Vertex[];
  choices: Vertex[];
  finals: Vertex[];
}

export interface Variable {
  /** As C spells it. */
  type: string;
  name: string;
  value: string;
}

export interface Model {
  source: ModelFile;
  kind: ModelKind;
  /** The file's name if the model has none. */
  name: string;
  project: string;
  notes: string;
  memory: 'dynamic' | 'static';
  /** Whole lines. These and `variables` take in those of linked models, without duplicates. */
  includes: string[];
  variables: Variable[];
  root: Machine;
  /** The root and every embedded machine, each before those inside it. */
  machines: Machine[];
  /** Sorted. */
  triggers: string[];
}

export const verticesOf = (machine: Machine): Vertex[] => [
  ...machine.initials,
  ...machine.states,
  ...machine.choices,
  ...machine.finals,
];

/** The initial one first, then each state's and each choice's in order. */
export const transitionsOf = (machine: Machine): Transition[] =>
  verticesOf(machine).flatMap(({ outgoing }) => outgoing);

export const slotsOf = (owner: Vertex | Transition): Slot[] =>
  ('from' in owner ? [owner.guard, owner.action] : [owner.entry, owner.do, owner.exit]).filter((slot) => !!slot);

/** Every action and guard of one machine; a function that is used twice appears twice. */
export const machineSlots = (machine: Machine): Slot[] =>
  [...machine.states, ...transitionsOf(machine)].flatMap(slotsOf);

/** The names of the states that a machine lies in, outermost first. */
export const hostsOf = ({ host }: Machine): string[] => (host ? [...hostsOf(host.machine), host.name] : []);
