// The words on a diagram, as the model's display options ask for them.
import { kindOf, STATE_SLOTS } from '../editor/format.js';
import type { Connection, Diagram, Element, SlotFields, SlotKey } from '../editor/format.js';
import { clean, readSlot } from '../editor/slots.js';
import { linesOf } from './text.js';

function slotText(diagram: Diagram, fields: SlotFields, key: SlotKey): string {
  const slot = readSlot(fields, key);
  if (!slot) return '';
  const source = slot.func || slot.code;
  const text = [slot.description || source, source, slot.description][Number(diagram.globals.fwprop.displayInfo)];
  const shown = (text ?? (slot.description || source)).replaceAll('<<AP>>', '«AP»');
  return shown && slot.adaptationPoint ? `«AP» ${shown}` : shown;
}

/** A state has a title above its lines. An action node has its name at the start of its first line. */
export function elementText(diagram: Diagram, { fwprop }: Element): { title: string; lines: string[] } {
  const name = clean(fwprop.identifier);
  if (fwprop.type === 'note') return { title: '', lines: linesOf(clean(fwprop.note).replaceAll('<<AP>>', '«AP»')) };
  if (fwprop.type !== 'state') return { title: '', lines: [] };
  if (kindOf(diagram) === 'procedure') {
    return { title: '', lines: linesOf([name, slotText(diagram, fwprop, 'entry')].filter(Boolean).join(': ')) };
  }
  const lines = STATE_SLOTS.flatMap((key) =>
    linesOf(slotText(diagram, fwprop, key)).map((line, i) => (i === 0 ? `${key} / ${line}` : `    ${line}`)),
  );
  return { title: name, lines };
}

/** Authors begin or end a description with a line break to put the parts of a label on lines of their own. */
function breakBetween(before?: string | null, after?: string | null): string {
  const [a, b] = [before ?? '', after ?? ''];
  const space = a.slice(a.trimEnd().length) + b.slice(0, b.length - b.trimStart().length);
  return space.includes('\n') ? '\n' : '';
}

/** `rank` is the connection's place, from 1, among several that leave its source. */
export function connectionText(diagram: Diagram, { fwprop }: Connection, from: Element, rank?: number): string[] {
  if (from.fwprop.type.startsWith('note')) return [];
  const isMachine = kindOf(diagram) === 'stateMachine';
  const guard = isMachine && from.fwprop.type === 'init' ? '' : slotText(diagram, fwprop, 'guard');
  const action = isMachine ? slotText(diagram, fwprop, 'action') : '';
  const parts = [
    rank && Number(diagram.globals.fwprop.displayOrder ?? 1) !== 0 ? `${rank}:` : '',
    isMachine && from.fwprop.type === 'state' ? clean(fwprop.identifier) : '',
    guard && `${breakBetween('', fwprop.guardDesc)}[${guard}]`,
    action && `${breakBetween(fwprop.guardDesc, fwprop.actionDesc)}/ ${action}`,
  ];
  return linesOf(parts.filter(Boolean).join(' ').trim()).map((line) => line.trim());
}
