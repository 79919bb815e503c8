// The one door to the disk: every path that a request names passes through here.
import { randomBytes } from 'node:crypto';
import { chmodSync, lstatSync, mkdirSync, readdirSync, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { accessSync, closeSync, constants, fsyncSync, openSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { UserError } from '../support/errors.js';
import { showPath } from '../support/text-file.js';
import { Refusal } from './refusal.js';

const DEEPEST_FOLDER = 12;
const MOST_ENTRIES = 50_000;
// eslint-disable-next-line no-control-regex -- no file name may hold these on every system.
const UNFIT = /[\\:*?"<>|\u0000-\u001f]/;

const isHidden = (name: string): boolean => name.startsWith('.') || name.toLowerCase() === 'node_modules';

/** The path with every symbolic link resolved, though its last parts may not exist yet. */
const realPath = (path: string): string =>
  lstatSync(path, { throwIfNoEntry: false }) ? realpathSync(path) : join(realPath(dirname(path)), basename(path));

export interface Contents {
  files: string[];
  emptyFolders: string[];
  cutShort: boolean;
}

export class Folder {
  readonly root: string;

  constructor(path: string) {
    const stat = statSync(path, { throwIfNoEntry: false });
    if (!stat) throw UserError.at(showPath(path), undefined, 'there is no such folder');
    if (!stat.isDirectory()) throw UserError.at(showPath(path), undefined, 'this is a file; name its folder');
    this.root = realpathSync(path);
  }

  /** Where `path` really is. Refuses one that leaves the folder or is hidden, even by way of a symbolic link. */
  locate(path: string): string {
    const isFit = (parts: string[]): boolean =>
      parts.length <= DEEPEST_FOLDER + 1 && parts.every((part) => part !== '' && !isHidden(part) && !UNFIT.test(part));
    if (!isFit(path.split('/'))) {
      const rule = `be inside the folder, at most ${DEEPEST_FOLDER} deep, with no name that starts with a dot or holds \\ : * ? " < > |`;
      throw new Refusal(403, `"${path}" is refused: a path must ${rule}`);
    }
    let real: string;
    try {
      real = realPath(join(this.root, path));
    } catch (error) {
      throw new Refusal(403, `"${path}" leads nowhere that can be used (${(error as NodeJS.ErrnoException).code}).`);
    }
    const inside = relative(this.root, real);
    if (isAbsolute(inside) || !isFit(inside.split(sep))) {
      throw new Refusal(403, `"${path}" is a symbolic link to somewhere outside the studio's folder, or hidden in it.`);
    }
    return real;
  }

  /** Hidden files and symbolic links are left out. */
  contents(): Contents {
    const contents: Contents = { files: [], emptyFolders: [], cutShort: false };
    const folders = [''];
    let seen = 0;
    for (const folder of folders) {
      if (seen > MOST_ENTRIES) return { ...contents, cutShort: true };
      let entries;
      try {
        entries = readdirSync(join(this.root, folder), { withFileTypes: true });
      } catch {
        continue; // It was removed meanwhile, or is not ours to read.
      }
      seen += entries.length;
      if (folder && entries.length === 0) contents.emptyFolders.push(folder);
      for (const entry of entries.filter(({ name }) => !isHidden(name) && !UNFIT.test(name))) {
        const path = folder ? `${folder}/${entry.name}` : entry.name;
        if (entry.isFile()) contents.files.push(path);
        else if (entry.isDirectory() && path.split('/').length <= DEEPEST_FOLDER) folders.push(path);
      }
    }
    return contents;
  }
}

/** A hidden name in `folder` that nothing else has. */
export const draftPath = (folder: string): string => join(folder, `.hilbench-${randomBytes(8).toString('hex')}.tmp`);

/** A reader, or a crash, meets the old file or the new one and never a part. A file keeps its permissions. */
export function writeAtomically(path: string, text: string, newMode = 0o666): void {
  mkdirSync(dirname(path), { recursive: true });
  const old = statSync(path, { throwIfNoEntry: false });
  // Renaming would replace even a file that has been made read-only.
  if (old) accessSync(path, constants.W_OK);
  const draft = draftPath(dirname(path));
  try {
    const descriptor = openSync(draft, 'wx', newMode);
    try {
      writeFileSync(descriptor, text);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    if (old) chmodSync(draft, old.mode);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}
