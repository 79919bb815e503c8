// Automatic layout. dagre cannot route from a state that holds others, so each level of nesting is laid out by itself,
// innermost first.
import { Graph, layout } from '@dagrejs/dagre';
import { boxAround, centreOf, distance, moved, union } from '../../../codegen/drawing/geometry.js';
import { connectionText } from '../../../codegen/drawing/labels.js';
import { route } from '../../../codegen/drawing/route.js';
import { labelShift, labelSize } from '../../../codegen/drawing/scene.js';
import { naturalSize } from '../../../codegen/drawing/size.js';
import type { Box, Connection, Diagram, Element, Point } from '../../../codegen/editor/format.js';
import { parentsOf } from '../../../codegen/editor/nesting.js';
import { elementOf, HOST_MARGIN, isNote } from './elements.js';
import { placeNotes } from './layout-notes.js';

const SMALLEST = { width: 100, height: 40 };
/** Loops go on the right of their element, where no other line comes in, each in a band of its own. */
const LOOP = { reach: 28, band: 34, span: 18 };

type Size = Pick<Box, 'width' | 'height'>;

/** One level and all inside it, as laid out from the origin. */
interface Level {
  boxes: Map<number, Box>;
  courses: Map<number, { bends: Point[]; label?: Point }>;
  bounds: Box;
}

function labelOf(diagram: Diagram, connection: Connection): Size {
  const lines = connectionText(diagram, connection, elementOf(diagram, connection.stateFromID), 1);
  const [width, height] = labelSize(lines);
  return { width, height };
}

/** Drops the bends at which a line does not turn. */
const withoutStraights = (points: Point[]): Point[] =>
  points.slice(1, -1).filter((point, i) => {
    const [before, after] = [points[i], points[i + 2]];
    return distance(before, point) + distance(point, after) - distance(before, after) > 0.1;
  });

function layOutLevel(diagram: Diagram, parents: Map<number, Element>, host?: Element): Level {
  const members = diagram.states.filter((element) => !isNote(element) && parents.get(element.id) === host);
  // dagre decides which connections run backwards by a search that begins at its first node.
  members.sort((a, b) => Number(b.fwprop.type === 'init') - Number(a.fwprop.type === 'init'));
  const level: Level = { boxes: new Map(), courses: new Map(), bounds: union([]) };
  if (members.length === 0) return level;

  const graph = new Graph({ multigraph: true }).setGraph({ nodesep: 40, ranksep: 60, edgesep: 24 });
  const connections = [...diagram.connections.entries()];
  const parts = members.map((element) => {
    const inner = layOutLevel(diagram, parents, element);
    const text = naturalSize(diagram, element);
    const size = element.fwprop.type === 'state' ? sizeAround(text, inner) : text;
    const loops = connections.filter(([, each]) => each.stateFromID === element.id && each.stateToID === element.id);
    const reach = Math.max(0, ...loops.map(([, each]) => LOOP.reach + labelOf(diagram, each).width));
    if (element.fwprop.type === 'state') size.height = Math.max(size.height, loops.length * LOOP.band);
    const room = { width: size.width + 2 * reach, height: size.height };
    graph.setNode(String(element.id), room);
    return { element, inner, text, size, loops };
  });
  const links = connections.filter(
    ([, { stateFromID: from, stateToID: to }]) => from !== to && graph.hasNode(`${from}`) && graph.hasNode(`${to}`),
  );
  for (const [index, each] of links) {
    graph.setEdge(`${each.stateFromID}`, `${each.stateToID}`, { ...labelOf(diagram, each), labelpos: 'c' }, `${index}`);
  }
  layout(graph);

  for (const { element, inner, text, size, loops } of parts) {
    const { x, y } = graph.node(String(element.id)) as Box;
    const box = boxAround({ x, y }, size.width, size.height);
    level.boxes.set(element.id, box);
    loops.forEach(([index, loop], rank) => {
      const turn = { x: box.x + box.width + LOOP.reach, y: y + (rank - (loops.length - 1) / 2) * LOOP.band };
      const bends = [-1, 1].map((side) => moved(turn, { x: 0, y: (side * LOOP.span) / 2 }));
      level.courses.set(index, { bends, label: moved(turn, { x: labelOf(diagram, loop).width / 2 + 2, y: 0 }) });
    });
    adopt(level, inner, { x: x - centreOf(inner.bounds).x, y: box.y + text.height - inner.bounds.y });
  }
  for (const [index, { stateFromID, stateToID }] of links) {
    const { points, x, y } = graph.edge(`${stateFromID}`, `${stateToID}`, `${index}`) as Point & { points: Point[] };
    const ends = [stateFromID, stateToID].map((id) => centreOf(level.boxes.get(id)!));
    level.courses.set(index, { bends: withoutStraights([ends[0], ...points.slice(1, -1), ends[1]]), label: { x, y } });
  }
  const { width = 0, height = 0 } = graph.graph();
  return { ...level, bounds: { x: 0, y: 0, width, height } };
}

const sizeAround = (text: Size, { boxes, bounds }: Level): Size => ({
  width: Math.max(SMALLEST.width, text.width, bounds.width + 2 * HOST_MARGIN),
  height: Math.max(SMALLEST.height, text.height + (boxes.size > 0 ? bounds.height + HOST_MARGIN : 0)),
});

function adopt(level: Level, inner: Level, by: Point): void {
  for (const [id, box] of inner.boxes) level.boxes.set(id, moved(box, by));
  for (const [index, { bends, label }] of inner.courses) {
    level.courses.set(index, { bends: bends.map((bend) => moved(bend, by)), label: label && moved(label, by) });
  }
}

export function layOut(before: Diagram): Diagram {
  const { boxes, courses, bounds } = layOutLevel(before, parentsOf(before));
  const states = before.states.map((each) => ({ ...each, attrs: { ...each.attrs, ...boxes.get(each.id) } }));
  const placed = { ...before, states };
  const connections = before.connections.map((old, index) => {
    const { bends = [], label } = courses.get(index) ?? {};
    const connection = { ...old, vertexes: bends, shiftxy: { x: 0, y: 0 }, shiftx: 0, shifty: 0 };
    if (!label) return connection;
    const points = route(connection, elementOf(placed, old.stateFromID), elementOf(placed, old.stateToID));
    return { ...connection, ...labelShift(points, label) };
  });
  return placeNotes(before, { ...placed, connections }, bounds);
}
