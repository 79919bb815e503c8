// Keeps the documents in step with the folder.
import type { Diagram } from '../../../codegen/editor/format.js';
import { linkedFiles } from '../../../codegen/editor/links.js';
import { parseModelFile } from '../../../codegen/editor/model-file.js';
import { messageOf } from '../../../support/errors.js';
import { MISSING } from '../../api.js';
import { call, NO_ANSWER, ServerError } from './server.js';
import { current, NOTHING, update, withEntry, type Document } from './store.js';

const jsons = new WeakMap<Diagram, string>();

function jsonOf(diagram: Diagram): string {
  if (!jsons.has(diagram)) jsons.set(diagram, JSON.stringify(diagram));
  return jsons.get(diagram)!;
}

const isSame = (a: Diagram, b: Diagram): boolean => a === b || jsonOf(a) === jsonOf(b);

export const isUnsaved = (document: Document | undefined): boolean =>
  document !== undefined && !isSame(document.diagram, document.saved);

export const documentAt = (path: string): Document | undefined => current().documents.get(path);

export const listedVersion = (path: string): string | undefined =>
  current().listing?.models.find((model) => model.path === path)?.version;

export function putDocument(path: string, document: Document | undefined): void {
  const { documents, faults } = current();
  update({ documents: withEntry(documents, path, document), faults: withEntry(faults, path, undefined) });
}

function markOnDisk(path: string, onDisk: Document['onDisk']): void {
  const document = documentAt(path)!;
  if (document.onDisk !== onDisk) putDocument(path, { ...document, onDisk });
}

/** Reads the file. Unsaved work is only marked as overtaken, unless it is to be given up; then Undo still brings it back. */
export async function load(path: string, { giveUpWork = false } = {}): Promise<void> {
  const versionBefore = documentAt(path)?.version;
  const { text, version } = await call('read', { path });
  const old = documentAt(path);
  if (old?.version !== versionBefore) return;
  if (old && !giveUpWork && (old.version === version || isUnsaved(old))) {
    return markOnDisk(path, old.version === version ? undefined : 'changed');
  }
  const { diagram } = parseModelFile(text, path);
  const past = old && giveUpWork ? [...old.past, old.diagram] : [];
  if (old && path === current().path) update({ selection: NOTHING });
  putDocument(path, { text, version, saved: diagram, diagram, past, future: [] });
}

async function catchUp(path: string): Promise<void> {
  const version = listedVersion(path);
  const known = documentAt(path) ?? current().faults.get(path);
  if (known && known.version === version && !documentAt(path)?.onDisk) return;
  try {
    await load(path);
  } catch (error) {
    const status = error instanceof ServerError ? error.status : undefined;
    if (status === NO_ANSWER) return;
    if (isUnsaved(documentAt(path))) return markOnDisk(path, status === MISSING ? 'gone' : 'changed');
    const { documents, faults } = current();
    const fault = { version, message: messageOf(error) };
    update({ documents: withEntry(documents, path, undefined), faults: withEntry(faults, path, fault) });
  }
}

/** Brings up to date the open model, all that it links, and all with unsaved work. */
export async function catchUpAll(): Promise<void> {
  const { path, documents } = current();
  const paths = new Set([
    ...(path ? [path] : []),
    ...[...documents.keys()].filter((each) => isUnsaved(documentAt(each))),
  ]);
  for (const each of paths) {
    await catchUp(each);
    const diagram = documentAt(each)?.diagram;
    for (const link of diagram ? linkedFiles(diagram, each) : []) paths.add(link);
  }
}

export async function refresh(): Promise<void> {
  try {
    const listing = await call('list', {});
    if (JSON.stringify(listing) !== JSON.stringify(current().listing)) update({ listing });
    if (current().offline) update({ offline: undefined, faults: new Map() });
  } catch (error) {
    return update({ offline: messageOf(error) });
  }
  await catchUpAll();
}
