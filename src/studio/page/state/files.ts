// Saving, creating, renaming, deleting and importing. Whatever would replace or remove a file asks first.
import type { Diagram } from '../../../codegen/editor/format.js';
import { withLinksMoved } from '../../../codegen/editor/links.js';
import { parseModelFile, serialiseModelFile } from '../../../codegen/editor/model-file.js';
import { CONFLICT } from '../../api.js';
import { ask } from '../ui/ask.js';
import { documentAt, isUnsaved, listedVersion, load, putDocument, refresh } from './documents.js';
import { open } from './navigation.js';
import { complain, inform } from './notices.js';
import { call, ServerError } from './server.js';
import { current } from './store.js';

/** Gives the new version, or undefined if the file was not as expected and the user chose to leave it. */
async function write(path: string, text: string, base: string | null): Promise<{ version: string } | undefined> {
  try {
    return await call('save', { path, text, base });
  } catch (error) {
    if (!(error instanceof ServerError) || error.status !== CONFLICT) throw error;
    await refresh();
    const onDisk = listedVersion(path) ?? null;
    const isAgreed = await (onDisk === null
      ? ask('Save it again?', error.message, 'Save')
      : ask('Overwrite the file?', `${error.message} What it holds now will be lost.`, 'Overwrite', 'danger'));
    return isAgreed ? write(path, text, onDisk) : undefined;
  }
}

let lastSave: Promise<unknown> = Promise.resolve();

/** Whether it was saved. Saves take turns, or the second of two would find the file changed by the first. */
export function save(path: string): Promise<boolean> {
  const saving = lastSave.then(async () => {
    const { text: original, diagram, version } = documentAt(path)!;
    const text = serialiseModelFile({ text: original, diagram });
    const written = await write(path, text, version);
    if (!written) return false;
    putDocument(path, {
      ...documentAt(path)!,
      ...written,
      text,
      saved: diagram,
      gesture: undefined,
      onDisk: undefined,
    });
    inform(`Saved ${path}`);
    await refresh();
    return true;
  });
  lastSave = saving.catch(() => undefined);
  return saving;
}

/** Writes a new file and opens it. */
async function create(path: string, text: string): Promise<boolean> {
  if (!(await write(path, text, null))) return false;
  await load(path, { giveUpWork: true });
  await refresh();
  open(path);
  return true;
}

export const createModel = (path: string, diagram: Diagram): Promise<boolean> =>
  create(path, serialiseModelFile({ diagram }));

export function saveCopy(path: string, to: string): Promise<boolean> {
  const { text, diagram } = documentAt(path)!;
  return create(to, serialiseModelFile({ text, diagram: withLinksMoved(diagram, path, path, to) }));
}

export async function rename(path: string, to: string): Promise<boolean> {
  if (to === path) return true;
  if (isUnsaved(documentAt(path)) && !(await save(path))) return false;
  await call('rename', { path, to });
  open(to);
  putDocument(path, undefined);
  await refresh();
  return true;
}

export async function removeModel(path: string): Promise<void> {
  const base = listedVersion(path);
  if (!(await ask('Delete the model?', `${path} will be deleted, and its share links revoked.`, 'Delete', 'danger')))
    return;
  if (base !== undefined) await call('remove', { path, base });
  if (current().path === path) open(undefined);
  putDocument(path, undefined);
  await refresh();
}

/** UTF-8 is kept exactly. Windows also saves UTF-16, with a byte order mark, and its own code page. */
async function textOf(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return new TextDecoder({ 0xff: 'utf-16le', 0xfe: 'utf-16be' }[bytes[0]] ?? 'windows-1252').decode(bytes);
  }
}

/** A faulty file is reported, and does not stop the others. */
export async function importFiles(files: File[], folder: string): Promise<void> {
  for (const file of files) {
    try {
      const text = await textOf(file);
      parseModelFile(text, file.name);
      await create(inFolder(folder, file.name), text);
    } catch (error) {
      complain(error);
    }
  }
}

export const folderOf = (path = ''): string => path.split('/').slice(0, -1).join('/');

/** The path of the model called `name`. */
export const inFolder = (folder: string, name: string): string =>
  [...folder.split('/'), name.trim().replace(/(\.json)?$/i, '.json')]
    .map((part) => part.trim())
    .filter(Boolean)
    .join('/');
