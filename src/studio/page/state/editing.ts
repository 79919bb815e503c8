// Changes to the open document.
import { union } from '../../../codegen/drawing/geometry.js';
import type { Diagram, ElementType, Point } from '../../../codegen/editor/format.js';
import { copy, paste } from '../edit/clipboard.js';
import { remove } from '../edit/connections.js';
import { addElement, moveElements, withContents } from '../edit/elements.js';
import { layOut } from '../edit/layout.js';
import { documentAt, putDocument } from './documents.js';
import { current, NOTHING, update, type Selection } from './store.js';
import { canEdit, viewOf } from './view.js';

const MOST_UNDOS = 500;

/** Gives the new diagram, or undefined if the model may not be edited. */
export function edit(change: (diagram: Diagram) => Diagram, gesture?: unknown): Diagram | undefined {
  const { path = '' } = current();
  const document = documentAt(path);
  if (!document || !canEdit(current())) return undefined;
  const diagram = change(document.diagram);
  if (diagram === document.diagram) return diagram;
  const goesOn = gesture !== undefined && gesture === document.gesture;
  const past = goesOn ? document.past : [...document.past, document.diagram].slice(-MOST_UNDOS);
  putDocument(path, { ...document, diagram, past, future: [], gesture });
  return diagram;
}

function travel(from: 'past' | 'future', to: 'past' | 'future'): void {
  const { path = '' } = current();
  const document = documentAt(path);
  const diagram = document?.[from].at(-1);
  if (!document || !diagram || !canEdit(current())) return;
  const sizeOf = ({ states, connections }: Diagram): string => `${states.length} ${connections.length}`;
  if (sizeOf(diagram) !== sizeOf(document.diagram)) update({ selection: NOTHING });
  const histories = { [from]: document[from].slice(0, -1), [to]: [...document[to], document.diagram] };
  putDocument(path, { ...document, ...histories, diagram, gesture: undefined });
}

export const undo = (): void => travel('past', 'future');
export const redo = (): void => travel('future', 'past');

/** Selects it, and puts the cursor in its first property. */
export const inspect = (selection: Selection): void => update({ selection, panel: 'Properties', focus: true });

export function place(type: ElementType, centre: Point): void {
  update({ tool: undefined, hints: {} });
  const diagram = edit((old) => addElement(old, type, centre));
  if (diagram) inspect({ elements: [diagram.states.at(-1)!.id] });
}

export function deleteSelection(): void {
  const { elements, connection } = current().selection;
  if (elements.length === 0 && connection === undefined) return;
  if (canEdit(current())) update({ selection: NOTHING });
  edit((diagram) => remove(diagram, elements, connection));
}

export const selectAll = (): void =>
  update({ selection: { elements: viewOf(current())?.diagram.states.map(({ id }) => id) ?? [] } });

export function nudge(by: Point): void {
  const { selection } = current();
  if (selection.elements.length === 0) return;
  edit((diagram) => moveElements(diagram, withContents(diagram, selection.elements), by), selection);
}

export function copySelection(): string | undefined {
  const view = viewOf(current());
  const { elements } = current().selection;
  return view && elements.length > 0 ? copy(view.diagram, view.path, elements) : undefined;
}

export function pasteText(text: string): void {
  const view = viewOf(current());
  const pasted = view && edit((diagram) => paste(diagram, view.path, text))?.states.slice(view.diagram.states.length);
  if (!pasted) return;
  update({
    selection: { elements: pasted.map(({ id }) => id) },
    reveal: { box: union(pasted.map(({ attrs }) => attrs)) },
  });
}

export function layOutAll(): void {
  edit(layOut);
  update({ reveal: {} });
}
