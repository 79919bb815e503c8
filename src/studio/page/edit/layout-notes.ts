// After a layout, notes stand in a column beside the diagram, and their loose ends point at what they pointed at before.
import { boxAround, centreOf, distance, midpoint, outlineOf } from '../../../codegen/drawing/geometry.js';
import { route } from '../../../codegen/drawing/route.js';
import type { Box, Diagram, Point } from '../../../codegen/editor/format.js';
import { elementAt, elementOf, isNote, setBox } from './elements.js';

const GAP = 20;

/** Where a loose end at `point` in `before` belongs in `after`: on the element under it, else on the nearest line. */
function follow(before: Diagram, after: Diagram, point: Point): Point {
  const under = elementAt(before, point, (element) => !isNote(element));
  if (under) {
    const box = outlineOf(elementOf(after, under.id));
    return { x: box.x + box.width, y: centreOf(box).y };
  }
  const middle = (diagram: Diagram, index: number): Point => {
    const connection = diagram.connections[index];
    return midpoint(
      route(connection, elementOf(diagram, connection.stateFromID), elementOf(diagram, connection.stateToID)),
    );
  };
  const [nearest] = [...before.connections.keys()]
    .filter((index) => !isNote(elementOf(before, before.connections[index].stateFromID)))
    .sort((a, b) => distance(middle(before, a), point) - distance(middle(before, b), point));
  return nearest === undefined ? point : middle(after, nearest);
}

export function placeNotes(before: Diagram, after: Diagram, bounds: Box): Diagram {
  for (const { id, attrs, fwprop } of before.states) {
    if (fwprop.type !== 'notedot') continue;
    after = setBox(after, id, boxAround(follow(before, after, centreOf(attrs)), attrs.width, attrs.height));
  }
  const notes = after.states
    .filter(({ fwprop }) => fwprop.type === 'note')
    .map(({ id, attrs }) => {
      const link = after.connections.find(({ stateFromID }) => stateFromID === id);
      const top = link
        ? centreOf(elementOf(after, link.stateToID).attrs).y - attrs.height / 2
        : bounds.y + bounds.height;
      return { id, top, height: attrs.height, isLinked: link !== undefined };
    });
  let y = bounds.y;
  for (const { id, top, height, isLinked } of notes.sort((a, b) => a.top - b.top)) {
    if (isLinked) y = Math.max(y, top);
    after = setBox(after, id, { x: bounds.x + bounds.width + 3 * GAP, y });
    y += height + GAP;
  }
  return after;
}
