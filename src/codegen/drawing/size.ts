import type { Diagram, Element } from '../editor/format.js';
import { linkOf } from '../editor/links.js';
import { elementText } from './labels.js';
import { PADDING, TITLE_HEIGHT, TITLE_SIZE } from './marks.js';
import { LINE_SPACING, TEXT_SIZE, textWidth, widest, wrap } from './text.js';

const WIDEST_BOX = 340;
const MINIATURE = { width: 220, height: 100 };

const roundUp = (length: number): number => Math.ceil(length / 10) * 10;

/** The size at which a box shows all its text at full size. Other shapes keep the size that they have. */
export function naturalSize(
  diagram: Diagram,
  element: Element,
  wrapAt = Math.max(WIDEST_BOX, element.attrs.width),
): { width: number; height: number } {
  const { attrs, fwprop } = element;
  if (fwprop.type !== 'state' && fwprop.type !== 'note') return { width: attrs.width, height: attrs.height };
  const { title, lines } = elementText(diagram, element);
  const rows = wrap(lines, wrapAt - 2 * PADDING);
  const link = linkOf(fwprop) && MINIATURE;
  const width = Math.max(widest(rows), textWidth(title, TITLE_SIZE) * 1.05, link?.width ?? 0);
  const height = rows.length * TEXT_SIZE * LINE_SPACING + (title ? TITLE_HEIGHT : 0) + (link?.height ?? 0);
  return { width: roundUp(width + 2 * PADDING), height: roundUp(height + 10) };
}
