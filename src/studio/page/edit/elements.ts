// Edits of boxes. Like every edit, each gives a new diagram and keeps the keys that it does not know.
import {
  boxAround,
  centreOf,
  contains,
  covers,
  grown,
  moved,
  overlap,
  union,
} from '../../../codegen/drawing/geometry.js';
import { blankElement } from '../../../codegen/editor/blank.js';
import type { Box, Diagram, Element, ElementProperties, ElementType } from '../../../codegen/editor/format.js';
import { kindOf, type ModelProperties, type Point } from '../../../codegen/editor/format.js';
import { parentsOf } from '../../../codegen/editor/nesting.js';
import { naturalSize } from '../../../codegen/drawing/size.js';

/** The room that a state keeps around those inside it, and above them for its title. */
export const HOST_MARGIN = 20;
const TITLE_ROOM = 20;

export const elementOf = (diagram: Diagram, id: number): Element => diagram.states.find((each) => each.id === id)!;

export const isNote = ({ fwprop }: Element): boolean => fwprop.type.startsWith('note');

const changeElement = (diagram: Diagram, id: number, change: (element: Element) => Element): Diagram => ({
  ...diagram,
  states: diagram.states.map((element) => (element.id === id ? change(element) : element)),
});

export const setBox = (diagram: Diagram, id: number, box: Partial<Box>): Diagram =>
  changeElement(diagram, id, (element) => ({ ...element, attrs: { ...element.attrs, ...box } }));

export const setModel = (diagram: Diagram, properties: ModelProperties): Diagram => ({
  ...diagram,
  globals: { ...diagram.globals, fwprop: { ...diagram.globals.fwprop, ...properties } },
});

/** The states around an element, innermost first. */
export function ancestorsOf(diagram: Diagram, id: number, parents = parentsOf(diagram)): Element[] {
  const parent = parents.get(id);
  return parent ? [parent, ...ancestorsOf(diagram, parent.id, parents)] : [];
}

/** Those elements, and all that lie inside them. */
export function withContents(diagram: Diagram, ids: readonly number[]): Set<number> {
  const parents = parentsOf(diagram);
  const isTaken = (id: number): boolean => ids.includes(id) || (parents.has(id) && isTaken(parents.get(id)!.id));
  return new Set(diagram.states.map(({ id }) => id).filter(isTaken));
}

const area = ({ width, height }: Box): number => width * height;

/** The smallest of the elements under a point. */
export const elementAt = (diagram: Diagram, point: Point, wanted: (element: Element) => boolean): Element | undefined =>
  diagram.states
    .filter((element) => wanted(element) && (covers(element, point) || contains(grown(element.attrs, 4), point)))
    .sort((a, b) => area(a.attrs) - area(b.attrs))[0];

/** A connection's bends go along when both its ends do. */
export function moveElements(diagram: Diagram, ids: ReadonlySet<number>, by: Point): Diagram {
  return {
    ...diagram,
    states: diagram.states.map((each) => (ids.has(each.id) ? { ...each, attrs: moved(each.attrs, by) } : each)),
    connections: diagram.connections.map((each) =>
      ids.has(each.stateFromID) && ids.has(each.stateToID) && each.vertexes
        ? { ...each, vertexes: each.vertexes.map((bend) => moved(bend, by)) }
        : each,
    ),
  };
}

/** The state that `element` would be embedded in if it were let go where it is. */
export function hostFor(diagram: Diagram, element: Element, carried: ReadonlySet<number>): Element | undefined {
  if (kindOf(diagram) === 'procedure' || isNote(element)) return undefined;
  return diagram.states
    .filter(
      ({ id, attrs, fwprop }) => fwprop.type === 'state' && !carried.has(id) && area(attrs) >= area(element.attrs),
    )
    .filter(({ attrs }) => contains(attrs, centreOf(element.attrs)))
    .sort((a, b) => area(a.attrs) - area(b.attrs))[0];
}

/** Grows each of `hosts`, innermost first, until it has room around what it holds. */
function growAround(diagram: Diagram, box: Box, hosts: Element[]): Diagram {
  for (const host of hosts) {
    const room = grown(box, HOST_MARGIN);
    box = union([elementOf(diagram, host.id).attrs, room, moved(room, { x: 0, y: -TITLE_ROOM })]);
    diagram = setBox(diagram, host.id, box);
  }
  return diagram;
}

/** Embeds each of those elements in the state that it was dropped on, which grows if it must. */
export function settle(diagram: Diagram, ids: ReadonlySet<number>): Diagram {
  const parents = parentsOf(diagram);
  return diagram.states
    .filter(({ id }) => ids.has(id) && !ids.has(parents.get(id)?.id ?? NaN))
    .reduce((result, element) => {
      const host = hostFor(diagram, element, ids);
      if (!host || host === parents.get(element.id)) return result;
      return growAround(result, element.attrs, [host, ...ancestorsOf(diagram, host.id, parents)]);
    }, diagram);
}

/** The new element is the diagram's last. */
export function addElement(diagram: Diagram, type: ElementType, centre: Point): Diagram {
  const element = blankElement(diagram, type, centre);
  return settle({ ...diagram, states: [...diagram.states, element] }, new Set([element.id]));
}

/** Changes if the element comes to touch another, or if anything changes its parent. */
function surroundingsOf(diagram: Diagram, id: number): string {
  const parents = parentsOf(diagram);
  const room = grown(elementOf(diagram, id).attrs, HOST_MARGIN / 2);
  return diagram.states
    .filter(({ fwprop }) => fwprop.type !== 'notedot')
    .map((each) => [parents.get(each.id)?.id, overlap(room, each.attrs)])
    .join();
}

/** The box grows to hold its new text: both ways if there is room, else only in height, else not at all. */
export function setElement(diagram: Diagram, id: number, properties: Partial<ElementProperties>): Diagram {
  const changed = changeElement(diagram, id, (each) => ({ ...each, fwprop: { ...each.fwprop, ...properties } }));
  const element = elementOf(changed, id);
  const { attrs } = element;
  const taller = { ...naturalSize(changed, element, attrs.width), width: attrs.width };
  for (const { width, height } of [naturalSize(changed, element), taller]) {
    if (width <= attrs.width && height <= attrs.height) break;
    const box = boxAround(centreOf(attrs), Math.max(width, attrs.width), Math.max(height, attrs.height));
    const roomy = setBox(changed, id, box);
    if (surroundingsOf(roomy, id) === surroundingsOf(changed, id)) return roomy;
  }
  return changed;
}
