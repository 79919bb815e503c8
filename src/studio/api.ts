// What the page and the server say to each other. Paths are relative to the studio's folder, with "/".
import type { ModelKind } from '../codegen/editor/format.js';
import type { Micros } from '../time/duration.js';
import type { Status, TracedMachine, TracedTransition } from '../trace/format.js';

export type Access = 'read' | 'write' | 'owner';

export interface ModelEntry {
  path: string;
  /** Changes whenever the file's bytes do. */
  version: string;
  /** Absent if the file is faulty. */
  kind?: ModelKind;
}

export interface Listing {
  access: Access;
  /** The folder's name, and a key that tells it from others. */
  folder: { name: string; key: string };
  /** For a share link: the model that was shared. Any others listed are those that it links, and are read-only. */
  shared?: string;
  models: ModelEntry[];
  emptyFolders: string[];
  /** The folder holds too much to list it all. */
  cutShort: boolean;
}

export interface Share {
  token: string;
  path: string;
  access: 'read' | 'write';
  created: string;
}

export interface Revision {
  hash: string;
  author: string;
  date: string;
  subject: string;
  /** What the file was called then. */
  path: string;
}

export interface History {
  /** The models that differ from the last commit. */
  changed: string[];
  revisions: Revision[];
}

export interface TraceEntry {
  path: string;
  scenario: string;
}

export type TraceMove = TracedTransition & { t: Micros; device: string; machine: string; step?: number };

export interface TraceSummary {
  scenario: string;
  status: Status;
  message?: string;
  steps: string[];
  machines: TracedMachine[];
  moves: TraceMove[];
  /** How many more there were than the limit. */
  movesLeftOut: number;
}

/** The status of a save whose `base` is not the version on disk. */
export const CONFLICT = 409;
export const MISSING = 404;

/** Each is a POST to `/api/NAME`, with its argument and its result as JSON. */
export interface Operations {
  list(request: object): Listing;
  read(request: { path: string }): { text: string; version: string };
  /** `base` is the version that this replaces, or null for a new file. */
  save(request: { path: string; text: string; base: string | null }): { version: string };
  rename(request: { path: string; to: string }): void;
  remove(request: { path: string; base: string }): void;
  addFolder(request: { path: string }): void;
  removeFolder(request: { path: string }): void;
  shares(request: { path: string }): Share[];
  share(request: { path: string; access: Share['access'] }): Share;
  revoke(request: { token: string }): void;
  /** Null outside a git repository. */
  history(request: { path: string }): History | null;
  revision(request: { path: string; hash: string }): { text: string };
  commit(request: { paths: string[]; message: string }): void;
  startRepository(request: object): void;
  traces(request: object): TraceEntry[];
  trace(request: { path: string }): TraceSummary;
  uploadedTrace(request: { name: string; text: string }): TraceSummary;
}

export type Request<Name extends keyof Operations> = Parameters<Operations[Name]>[0];
export type Result<Name extends keyof Operations> = ReturnType<Operations[Name]>;
