// A file stores no parents: a box belongs to the innermost state that lies around it.
import { kindOf, type Box, type Diagram, type Element } from './format.js';

/** Touching an edge is outside. */
export const isInside = (inner: Box, outer: Box): boolean =>
  inner.x > outer.x &&
  inner.y > outer.y &&
  inner.x + inner.width < outer.x + outer.width &&
  inner.y + inner.height < outer.y + outer.height;

/** The parent of each element that has one, by the element's id. */
export function parentsOf(diagram: Diagram): Map<number, Element> {
  const parents = new Map<number, Element>();
  if (kindOf(diagram) === 'procedure') return parents;
  const area = ({ attrs }: Element): number => attrs.width * attrs.height;
  const hosts = diagram.states.filter(({ fwprop }) => fwprop.type === 'state').sort((a, b) => area(a) - area(b));
  for (const element of diagram.states) {
    const parent = hosts.find((host) => isInside(element.attrs, host.attrs));
    if (parent) parents.set(element.id, parent);
  }
  return parents;
}

/** The indexes of the connections that leave each element, in the order that they are tried. */
export function outgoingOf({ connections }: Diagram): Map<number, number[]> {
  const outgoing = new Map<number, number[]>();
  const rank = (index: number): number => Number(connections[index].fwprop.order) || Number.MAX_SAFE_INTEGER;
  for (const index of [...connections.keys()].sort((a, b) => rank(a) - rank(b))) {
    const from = connections[index].stateFromID;
    if (!outgoing.has(from)) outgoing.set(from, []);
    outgoing.get(from)!.push(index);
  }
  return outgoing;
}
