import type { Figure } from '../../../codegen/drawing/scene.js';
import type { ModelKind } from '../../../codegen/editor/format.js';
import type { FigureNodeType } from './FigureNode.js';
import { ELEMENT_NAMES } from './Palette.js';

const ABOVE_ALL = 999;

/** React Flow redraws a node whenever it is given a new object. */
const nodes = new WeakMap<Figure, FigureNodeType>();

/** Nesting is a matter of where boxes lie, so all nodes are siblings, stacked by depth. */
export function nodeOf(figure: Figure, kind: ModelKind, selection: number[]): FigureNodeType {
  const { id, attrs, fwprop } = figure.element;
  const selected = selection.includes(id);
  if (nodes.get(figure)?.selected !== selected) {
    const size = { width: attrs.width, height: attrs.height };
    nodes.set(figure, {
      id: String(id),
      type: 'figure',
      className: figure.shape,
      ariaLabel: fwprop.identifier || ELEMENT_NAMES[kind][fwprop.type],
      domAttributes: { title: figure.shape === 'choice' ? (fwprop.identifier ?? '') : undefined },
      position: { x: attrs.x, y: attrs.y },
      ...size,
      measured: size,
      handles: [],
      zIndex: figure.shape === 'notedot' ? ABOVE_ALL : figure.depth,
      selected,
      data: { figure },
    });
  }
  return nodes.get(figure)!;
}
