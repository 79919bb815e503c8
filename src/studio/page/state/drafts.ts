// Unsaved work is kept in the tab's own storage: it survives a reload, and two tabs never mix theirs.
import type { Diagram } from '../../../codegen/editor/format.js';
import { parseModelFile } from '../../../codegen/editor/model-file.js';
import { isUnsaved, putDocument } from './documents.js';
import { complain } from './notices.js';
import { current, subscribe } from './store.js';

const DELAY_MS = 400;

interface Draft {
  path: string;
  text: string;
  version: string;
  diagram: Diagram;
}

const drafts = (): Draft[] =>
  [...current().documents]
    .filter(([, document]) => isUnsaved(document))
    .map(([path, { text, version, diagram }]) => ({ path, text, version, diagram }));

export function keepDrafts(folderKey: string): void {
  const key = `hilbench drafts ${folderKey}`;
  for (const { path, text, version, diagram } of JSON.parse(sessionStorage.getItem(key) ?? '[]') as Draft[]) {
    const saved = parseModelFile(text, path).diagram;
    putDocument(path, { text, version, saved, diagram, past: [saved], future: [] });
  }

  function store(): void {
    try {
      sessionStorage.setItem(key, JSON.stringify(drafts()));
    } catch {
      sessionStorage.removeItem(key);
      complain('The browser has no room for the unsaved work, so a reload would lose it. Save it now.');
    }
  }

  let { documents } = current();
  let timer: ReturnType<typeof setTimeout> | undefined;
  subscribe(() => {
    if (current().documents === documents) return;
    ({ documents } = current());
    clearTimeout(timer);
    timer = setTimeout(store, DELAY_MS);
  });
  addEventListener('pagehide', store);
  // The browser does not say whether the tab is being reloaded or closed, and closing it drops its storage.
  addEventListener('beforeunload', (event) => drafts().length > 0 && event.preventDefault());
}
