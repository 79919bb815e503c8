// The course of a connection: from the edge of one shape, through its bends, to the edge of the other.
import type { Box, Connection, Element, Point } from '../editor/format.js';
import { between, centreOf, covers, distance, moved } from './geometry.js';

const CORNER = 5;
/** A line that misses the centre of a small shape by no more than this is still drawn upright or level. */
const SLACK = 4;
const LOOP = 30;
const LANE = 22;

/** The point inside the element that a line from `toward` aims at: squarely, where the shape is wide enough. */
function aim({ attrs, fwprop }: Element, toward: Point): Point {
  const centre = centreOf(attrs);
  const isBox = fwprop.type === 'state' || fwprop.type === 'note';
  const reach = (size: number): number => (isBox ? size / 2 - CORNER : Math.min(SLACK, size / 4));
  if (Math.abs(toward.x - centre.x) <= reach(attrs.width)) return { x: toward.x, y: centre.y };
  if (Math.abs(toward.y - centre.y) <= reach(attrs.height)) return { x: centre.x, y: toward.y };
  return centre;
}

/** Where the line from `inside` to `outside` leaves the element. */
function edge(element: Element, inside: Point, outside: Point): Point {
  if (covers(element, outside)) return inside;
  for (let step = 0; step < 24; step++) {
    const middle = between(inside, outside);
    if (covers(element, middle)) inside = middle;
    else outside = middle;
  }
  return inside;
}

/** The two bends of a loop above the box; each further loop on it is `rank` steps higher. */
export function loopBends(box: Box, rank = 0): Point[] {
  const { x } = centreOf(box);
  const half = Math.max(12, Math.min(box.width / 2 - CORNER, 20 + 12 * rank));
  return [-half, half].map((dx) => ({ x: x + dx, y: box.y - LOOP * (1 + rank) }));
}

/**
 * Straight connections between the same two elements run side by side. This gives the lane of each connection: how many
 * gaps it lies to the right of the middle, as seen along it.
 */
export function lanesOf(connections: Connection[]): number[] {
  const pairs = new Map<string, number[]>();
  connections.forEach(({ stateFromID: from, stateToID: to, vertexes, shiftxy }, index) => {
    if (from === to || vertexes?.length || shiftxy?.x || shiftxy?.y) return;
    const pair = [from, to].sort().join();
    pairs.set(pair, [...(pairs.get(pair) ?? []), index]);
  });
  const lanes = connections.map(() => 0);
  for (const indexes of pairs.values()) {
    indexes.forEach((index, place) => {
      const isSameWay = connections[index].stateFromID === connections[indexes[0]].stateFromID;
      lanes[index] = (place - (indexes.length - 1) / 2) * (isSameWay ? 1 : -1);
    });
  }
  return lanes;
}

/** A step of that length to the right, as seen from `from` towards `to`. */
export function sideways(from: Point, to: Point, length: number): Point {
  const scale = length / (distance(from, to) || 1);
  return { x: (from.y - to.y) * scale, y: (to.x - from.x) * scale };
}

/** The point moved by `step`, or by as much of it as stays on the element. */
function stepWithin(element: Element, point: Point, step: Point): Point {
  const beside = moved(point, step);
  return covers(element, beside) ? beside : between(point, edge(element, point, beside), 0.8);
}

export function route({ vertexes, shiftxy }: Connection, from: Element, to: Element, lane = 0): Point[] {
  let bends = vertexes ?? [];
  const firstClear = bends.findIndex((bend) => !covers(from, bend));
  bends = firstClear < 0 ? [] : bends.slice(firstClear, bends.findLastIndex((bend) => !covers(to, bend)) + 1);
  if (from === to && bends.length < 2) bends = loopBends(from.attrs);

  let start = aim(from, bends[0] ?? centreOf(to.attrs));
  let end = aim(to, bends.at(-1) ?? start);
  if (bends.length === 0 && from.attrs.width < to.attrs.width) {
    end = aim(to, centreOf(from.attrs));
    start = aim(from, end);
  }
  if (lane !== 0) {
    const step = sideways(start, end, lane * LANE);
    [start, end] = [stepWithin(from, start, step), stepWithin(to, end, step)];
  }
  const points = [edge(from, start, bends[0] ?? end), ...bends, edge(to, end, bends.at(-1) ?? start)];
  return points.map(({ x, y }) => moved({ x, y }, shiftxy ?? { x: 0, y: 0 }));
}
