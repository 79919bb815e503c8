import { copySelection, deleteSelection, nudge, pasteText, redo, selectAll, undo } from '../state/editing.js';
import { documentAt } from '../state/documents.js';
import { save } from '../state/files.js';
import { attempt } from '../state/notices.js';
import { current, NOTHING, update } from '../state/store.js';
import { canEdit } from '../state/view.js';

const STEP = 10;

function saveOpen(): unknown {
  const { path = '' } = current();
  return canEdit(current()) && documentAt(path) && save(path);
}

const HISTORY_KEYS = { 'mod+z': undo, 'mod+shift+z': redo, 'mod+y': redo };
const FIELD_KEYS = { 'mod+s': saveOpen, escape: () => (document.activeElement as HTMLElement).blur() };
const CANVAS_KEYS = {
  ...HISTORY_KEYS,
  'mod+s': saveOpen,
  'mod+a': selectAll,
  delete: deleteSelection,
  backspace: deleteSelection,
  escape: () => update({ tool: undefined, hints: {}, selection: NOTHING }),
  arrowleft: () => nudge({ x: -STEP, y: 0 }),
  arrowright: () => nudge({ x: STEP, y: 0 }),
  arrowup: () => nudge({ x: 0, y: -STEP }),
  arrowdown: () => nudge({ x: 0, y: STEP }),
};

const isIn = (selector: string): boolean => !!document.activeElement?.closest(selector);
const isTyping = (): boolean => isIn('input:not([type=checkbox]), textarea, select, pre');

/** A property's text is part of the model, so there Undo is the model's. */
function keysInForce(): Record<string, () => unknown> {
  if (current().dialogs.length > 0) return {};
  if (!isTyping()) return CANVAS_KEYS;
  return isIn('.properties') ? { ...FIELD_KEYS, ...HISTORY_KEYS } : FIELD_KEYS;
}

function onKey(event: KeyboardEvent): void {
  const name = `${event.ctrlKey || event.metaKey ? 'mod+' : ''}${event.shiftKey ? 'shift+' : ''}${event.key?.toLowerCase()}`;
  const action = event.altKey ? undefined : keysInForce()[name];
  if (!action) return;
  event.preventDefault();
  attempt(action);
}

function onClipboard(event: ClipboardEvent): void {
  if (keysInForce() !== CANVAS_KEYS || (event.type !== 'paste' && getSelection()?.toString())) return;
  event.preventDefault();
  if (event.type === 'paste') return attempt(() => pasteText(event.clipboardData!.getData('text/plain')));
  const text = copySelection();
  if (text === undefined) return;
  event.clipboardData!.setData('text/plain', text);
  if (event.type === 'cut') deleteSelection();
}

export function listenToKeys(): void {
  addEventListener('keydown', onKey);
  for (const type of ['copy', 'cut', 'paste'] as const) document.addEventListener(type, onClipboard);
}
