// The FW Profile Editor's JSON, as it is on disk. Objects may hold keys that are not listed here; edits keep them.

export const LIMITS = {
  fileMiB: 16,
  /** Boxes in one file. */
  elements: 2000,
  connections: 4000,
  /** Boxes in a model together with every model that it links. */
  linkedElements: 10_000,
  /** Machines inside each other, drawn or linked. */
  nesting: 32,
  jsonDepth: 64,
  jsonValues: 1_000_000,
  /** Of a coordinate, either way from zero. */
  coordinate: 1e6,
};

export const ELEMENT_TYPES = ['init', 'final', 'state', 'choice', 'note', 'notedot'] as const;
export type ElementType = (typeof ELEMENT_TYPES)[number];

export const STATE_SLOTS = ['entry', 'do', 'exit'] as const;
export const CONNECTION_SLOTS = ['guard', 'action'] as const;
export type SlotKey = (typeof STATE_SLOTS)[number] | (typeof CONNECTION_SLOTS)[number];

/** The C type that each type of variable stands for. */
export const VARIABLE_TYPES: Record<string, string> = {
  int: 'int',
  short: 'short',
  long: 'long',
  char: 'char',
  uint: 'unsigned int',
  ushort: 'unsigned short',
  ulong: 'unsigned long',
  uchar: 'unsigned char',
  double: 'double',
  float: 'float',
};

export interface Point {
  x: number;
  y: number;
}

export interface Box extends Point {
  width: number;
  height: number;
}

export type SlotFields = { [K in `${SlotKey}${'Type' | 'Func' | 'Code' | 'Desc'}`]?: string | null } & {
  [K in `${SlotKey}Ap`]?: boolean;
};

export interface ElementProperties extends SlotFields {
  type: ElementType;
  /** The counter behind default names such as `DECISION3`. */
  autoid?: number;
  note?: string | null;
  identifier?: string | null;
  /** The editor's database number of a linked diagram; `"0"` and null mean none. */
  embedSmId?: string | number | null;
  /** Our addition: the linked diagram's path, relative to this file. */
  embedFile?: string | null;
}

export interface Element {
  id: number;
  attrs: Box & { fill?: unknown };
  fwprop: ElementProperties;
  selected?: boolean;
}

export interface ConnectionProperties extends SlotFields {
  order?: number | string | null;
  /** The trigger. */
  identifier?: string | null;
  note?: string | null;
}

export interface Connection {
  attrs?: object;
  fwprop: ConnectionProperties;
  /** The label's offset. */
  shiftx?: number | null;
  shifty?: number | null;
  /** Bend points. */
  vertexes?: Point[] | null;
  /** The whole line's offset. */
  shiftxy?: Point | null;
  stateFromID: number;
  stateToID: number;
  selected?: boolean;
}

export interface VariableRow {
  type?: string | null;
  name?: string | null;
  value?: string | number | null;
}

export interface ModelProperties {
  editorType?: string | null;
  smName?: string | null;
  /** The project. */
  smTags?: string | null;
  smNotes?: string | null;
  smIncludes?: string | null;
  globalvar?: VariableRow[] | null;
  memalloc?: string | null;
  displayInfo?: number | string | null;
  displayOrder?: number | string | null;
}

export interface Diagram {
  editorVersion?: string | number;
  states: Element[];
  connections: Connection[];
  globals: { fwprop: ModelProperties };
}

export type ModelKind = 'stateMachine' | 'procedure';

/** A keyword as a person may have typed it. */
export const keyword = (text: string | null | undefined): string => text?.trim().toLowerCase() ?? '';

export const kindOf = (diagram: Diagram): ModelKind =>
  keyword(diagram.globals.fwprop.editorType) === 'pr' ? 'procedure' : 'stateMachine';
