// All that the page knows, in one immutable value.
import { useSyncExternalStore, type ReactNode } from 'react';
import type { Box, Diagram, ElementType, Point } from '../../../codegen/editor/format.js';
import type { ModelFile } from '../../../codegen/editor/model-file.js';
import type { Listing, Revision } from '../../api.js';

/** A file that is open, or is linked by one that is. */
export interface Document {
  /** The file as it was read or last saved, and its version then. */
  text: string;
  version: string;
  saved: Diagram;
  diagram: Diagram;
  past: Diagram[];
  future: Diagram[];
  /** Edits in a row with the same gesture are undone together. */
  gesture?: unknown;
  /** What someone else has done to the file since. */
  onDisk?: 'changed' | 'gone';
}

export interface Selection {
  elements: number[];
  connection?: number;
}

export interface Notice {
  text: string;
  isError: boolean;
}

export type PanelName = 'Properties' | 'Run' | 'Trace' | 'Code' | 'History';

/** What a run or a trace lights up, by the keys of figures and lines. */
export type Activity = ReadonlyMap<string, 'active' | 'taken'>;

/** What is drawn only while the pointer is down. */
export interface Hints {
  guides?: Partial<Point>;
  /** A connection on its way. */
  thread?: [Point, Point];
  /** The element that would receive the drop. */
  target?: number;
}

export interface State {
  listing?: Listing;
  /** Why the server cannot be reached. */
  offline?: string;
  documents: ReadonlyMap<string, Document>;
  /** Files that could not be read. */
  faults: ReadonlyMap<string, { version: string | undefined; message: string }>;
  path?: string;
  /** The models whose links led to this one. */
  trail: string[];
  /** An old version that is shown in place of the document. */
  revision?: Revision & { file: ModelFile };
  selection: Selection;
  panel: PanelName;
  /** Asks for the first field of the properties to be focused. */
  focus?: true;
  /** A new object asks for the canvas to show that box, or else everything. */
  reveal?: { box?: Box };
  tool?: ElementType;
  hints: Hints;
  activity: Activity;
  notices: Notice[];
  dialogs: ReactNode[];
}

export const NOTHING: Selection = { elements: [] };

let state: State = {
  documents: new Map(),
  faults: new Map(),
  trail: [],
  selection: NOTHING,
  panel: 'Properties',
  hints: {},
  activity: new Map(),
  notices: [],
  dialogs: [],
};
const listeners = new Set<() => void>();

export const current = (): State => state;

export function update(changes: Partial<State>): void {
  state = { ...state, ...changes };
  for (const listener of listeners) listener();
}

export function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** `select` must give the same value for the same state. */
export const useStudio = <T>(select: (state: State) => T): T => useSyncExternalStore(subscribe, () => select(state));

/** A copy of the map with that entry set, or without it. */
export function withEntry<V>(map: ReadonlyMap<string, V>, key: string, value: V | undefined): Map<string, V> {
  const copy = new Map(map);
  if (value === undefined) copy.delete(key);
  else copy.set(key, value);
  return copy;
}
