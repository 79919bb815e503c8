// The output folder. Whatever goes into it is listed first, so that it can be removed again even after a kill.
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { UserError } from '../support/errors.js';
import { fileError, onFile, showPath } from '../support/text-file.js';
import type { RunManifest } from '../trace/format.js';
import { MANIFEST, readManifest } from '../trace/run-folder.js';

/** Not a hidden file, because CI artefacts leave those out. */
const LIST = 'report-files.json';
const REPLAY = 'replay';
const DRAFT = '.part';
const FLUSH_AT_BYTES = 64 * 1024;

export const FILES = {
  summary: 'summary.json',
  junit: 'junit.xml',
  page: 'index.html',
  markdown: 'summary.md',
  matrix: 'requirements-matrix.csv',
} as const;
const OWN_FILES = [...Object.values(FILES), MANIFEST, LIST];

/** Paths inside the folder. */
interface Written {
  /** Those of the report. */
  files: string[];
  /** The folders of the runs that were copied for it. */
  runs: string[];
  /** What cucumber's formatters wrote during the run. No report can make these again. */
  formatted: string[];
  /** Whether a replay of a run in this folder wrote its own below it. */
  replayed?: boolean;
}

const isInner = (path: unknown): path is string =>
  typeof path === 'string' && path.split('/').every((part) => /^[^\\:]+$/.test(part) && part !== '..');

function readList(folder: string): Written | undefined {
  try {
    const { files, runs, formatted = [], replayed } = JSON.parse(readFileSync(join(folder, LIST), 'utf8')) as Written;
    return { files: files.filter(isInner), runs: runs.filter(isInner), formatted: formatted.filter(isInner), replayed };
  } catch {
    return undefined;
  }
}

/** The folders of the runs that an earlier report copied here. */
const copiedRuns = (folder: string): string[] => (readList(folder)?.runs ?? []).map((run) => join(folder, run));

/** Whether clearing the folder would remove that run. */
export const holdsRun = (folder: string, run: string): boolean =>
  [folder, ...copiedRuns(folder)].some((held) => resolve(held) === resolve(run)) ||
  (readList(folder)?.replayed === true && holdsRun(join(folder, REPLAY), run));

/** Where a replay writes: never over its own recording, but below it, from where the next run clears it too. */
export function claimReplayFolder(folder: string, recording: string): string {
  if (!holdsRun(folder, recording)) return folder;
  announce(folder, { replayed: true });
  return claimReplayFolder(join(folder, REPLAY), recording);
}

/** The large dictionaries of a run, relative to its folder. */
export function dictionariesOf(run: string): string[] {
  const folder = join(run, 'dictionaries');
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => /^[\da-f]{16}\.json$/.test(name)).map((name) => `dictionaries/${name}`);
}

/** Removes files, and then those of their folders that this leaves empty. */
function remove(folder: string, files: string[]): void {
  for (const path of files.map((file) => join(folder, file))) {
    if (existsSync(path)) onFile(path, () => unlinkSync(path));
  }
  const parents = (file: string): string[] => (dirname(file) === '.' ? [] : [dirname(file), ...parents(dirname(file))]);
  for (const inner of [...new Set(files.flatMap(parents))].sort().reverse()) {
    try {
      rmdirSync(join(folder, inner));
    } catch {
      // It holds something of the user's, or is gone already.
    }
  }
}

function filesOfRun(folder: string, run: string): string[] {
  let manifest: RunManifest;
  try {
    manifest = readManifest(join(folder, run));
  } catch {
    return [];
  }
  const files = [...manifest.scenarios.map(({ trace }) => trace), ...dictionariesOf(join(folder, run)), MANIFEST];
  return files.map((file) => join(run, file));
}

/** Throws if one of the files exists, since by now it can only be someone else's. */
export function requireFree(folder: string, files: string[]): void {
  const taken = files.map((file) => join(folder, file)).find((path) => existsSync(path));
  if (taken === undefined) return;
  throw new UserError(
    `${showPath(taken)} is in the way, and hilbench has no record of writing it. Move it, or choose another --out.`,
  );
}

/** Removes the last report's files, and leaves the runs that it was made from. */
export function clearReport(folder: string): void {
  const files = readList(folder)?.files ?? [];
  remove(folder, [...files, ...files.map((file) => file + DRAFT)]);
}

/** Removes all that an earlier run or report wrote in the folder, and nothing else. */
export function clearOutput(folder: string): void {
  if (existsSync(folder) && !statSync(folder).isDirectory())
    throw UserError.at(showPath(folder), undefined, 'this is a file, and --out needs a folder');
  removeOutput(folder);
  requireFree(folder, OWN_FILES);
}

function removeOutput(folder: string): void {
  const written = readList(folder);
  if (written?.replayed) removeOutput(join(folder, REPLAY));
  clearReport(folder);
  const runs = ['.', ...(written?.runs ?? [])].flatMap((run) => filesOfRun(folder, run));
  // Naming a file of the replay takes its folder away too, if that is empty now.
  const replay = written?.replayed ? [`${REPLAY}/${LIST}`] : [];
  remove(folder, written ? [...runs, ...replay, ...written.formatted, LIST] : runs);
}

/** Lists what is about to be written. */
export function announce(folder: string, more: Partial<Written>): void {
  requireFree(folder, more.files ?? []);
  const written: Written = { files: [], runs: [], formatted: [], ...readList(folder), ...more };
  writeWhole(join(folder, LIST), [`${JSON.stringify(written, undefined, 1)}\n`]);
}

/** Lists those of the formatters' files that are inside the folder. Any that is elsewhere is the user's to look after. */
export function announceFormatted(folder: string, paths: string[]): void {
  const inner = paths.map((path) => relative(folder, path)).filter((path) => !isAbsolute(path));
  const formatted = inner.map((path) => path.replaceAll(sep, '/')).filter(isInner);
  const own = formatted.find((path) => OWN_FILES.includes(path));
  if (own)
    throw new UserError(`--format cannot write ${showPath(join(folder, own))}, which is one of hilbench's own files.`);
  if (formatted.length > 0) announce(folder, { formatted });
}

/** The file appears whole or not at all. */
export function writeWhole(path: string, parts: Iterable<string | Uint8Array>): void {
  const draft = path + DRAFT;
  let descriptor: number | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true });
    descriptor = openSync(draft, 'w');
    let waiting: Uint8Array[] = [];
    let size = 0;
    for (const part of parts) {
      waiting.push(typeof part === 'string' ? Buffer.from(part) : part);
      if ((size += part.length) < FLUSH_AT_BYTES) continue;
      writeFileSync(descriptor, Buffer.concat(waiting));
      [waiting, size] = [[], 0];
    }
    writeFileSync(descriptor, Buffer.concat(waiting));
  } catch (error) {
    if (descriptor !== undefined) unlinkSync(draft);
    throw error instanceof Error && 'errno' in error ? fileError(path, error) : error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  renameSync(draft, path);
}
