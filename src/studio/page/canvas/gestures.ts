// What each kind of drag does. One starts from the diagram as it was, and is undone in one step.
import { centreOf, distance, moved, offset } from '../../../codegen/drawing/geometry.js';
import type { Line } from '../../../codegen/drawing/scene.js';
import type { Diagram, Element, Point } from '../../../codegen/editor/format.js';
import { changeConnection, connect, connectToNew, reconnect, setBends } from '../edit/connections.js';
import {
  ancestorsOf,
  elementAt,
  elementOf,
  hostFor,
  isNote,
  moveElements,
  settle,
  withContents,
} from '../edit/elements.js';
import { snap } from '../edit/snap.js';
import { edit, inspect } from '../state/editing.js';
import { update } from '../state/store.js';
import type { Drag } from './useDrag.js';

/** A connection let go nearer than this to where it began, on nothing, is given up. */
const SHORTEST_CONNECTION = 30;

export const centresOf = (diagram: Diagram, except: ReadonlySet<number> = new Set()): Point[] =>
  diagram.states.filter((each) => !isNote(each) && !except.has(each.id)).map(({ attrs }) => centreOf(attrs));

/** The points are those of the top left corner of `lead`. */
export function moving(diagram: Diagram, lead: Element, selected: number[]): Required<Drag> {
  const ids = withContents(diagram, selected);
  const magnets = centresOf(diagram, ids);
  const centre = centreOf(lead.attrs);
  const gesture = {};
  let result = diagram;
  return {
    move(corner) {
      const free = moved(centre, offset(lead.attrs, corner));
      const to = lead.fwprop.type === 'notedot' ? { ...free, guides: {} } : snap(free, magnets);
      result = moveElements(diagram, ids, offset(centre, to));
      edit(() => result, gesture);
      update({ hints: { guides: to.guides, target: hostFor(result, elementOf(result, lead.id), ids)?.id } });
    },
    drop() {
      edit(() => settle(result, ids), gesture);
      update({ hints: {} });
    },
  };
}

/** What a connection that has its other end on `fixed` would end on. The states around that are only its background. */
function endAt(diagram: Diagram, fixed: Element, point: Point): Element | undefined {
  const around = ancestorsOf(diagram, fixed.id);
  return isNote(fixed) ? undefined : elementAt(diagram, point, (each) => !isNote(each) && !around.includes(each));
}

export const connecting = (diagram: Diagram, from: Element, start: Point): Drag => ({
  move: (point) => update({ hints: { thread: [start, point], target: endAt(diagram, from, point)?.id } }),
  drop(point) {
    const to = endAt(diagram, from, point);
    if (to) {
      edit((old) => connect(old, from.id, to.id));
      inspect({ elements: [], connection: diagram.connections.length });
    } else if (distance(start, point) >= SHORTEST_CONNECTION) {
      const centre = isNote(from) ? point : snap(point, centresOf(diagram));
      const added = edit((old) => connectToNew(old, from.id, centre))?.states.at(-1);
      if (added && !isNote(added)) inspect({ elements: [added.id] });
    }
  },
});

export function reconnecting(diagram: Diagram, { index, points }: Line, end: 'stateFromID' | 'stateToID'): Drag {
  const isSource = end === 'stateFromID';
  const fixed = elementOf(diagram, diagram.connections[index][isSource ? 'stateToID' : 'stateFromID']);
  const anchor = points.at(isSource ? -1 : 0)!;
  return {
    move: (point) => update({ hints: { thread: [anchor, point], target: endAt(diagram, fixed, point)?.id } }),
    drop(point) {
      const element = endAt(diagram, fixed, point);
      if (element) edit((old) => reconnect(old, index, end, element.id));
    },
  };
}

/** Moves the bend that is `points[at]`; or, if it is new, one that goes in before that point. */
export function bending(diagram: Diagram, { index, points }: Line, at: number, isNew: boolean): Drag {
  const { stateFromID, stateToID } = diagram.connections[index];
  const others = points.slice(1, -1).toSpliced(at - 1, isNew ? 0 : 1);
  const magnets = [...others, ...[stateFromID, stateToID].map((id) => centreOf(elementOf(diagram, id).attrs))];
  const gesture = {};
  return {
    move(point) {
      const { guides, ...bend } = snap(point, magnets);
      edit(() => setBends(diagram, index, others.toSpliced(at - 1, 0, bend)), gesture);
      update({ hints: { guides } });
    },
  };
}

/** The index of the point that ends the stretch of the line nearest to `point`. */
export function stretchAt({ points }: Line, point: Point): number {
  const detours = points
    .slice(1)
    .map((end, i) => distance(points[i], point) + distance(point, end) - distance(points[i], end));
  return 1 + detours.indexOf(Math.min(...detours));
}

export function movingLabel(diagram: Diagram, { index }: Line, start: Point): Drag {
  const { shiftx, shifty } = diagram.connections[index];
  const gesture = {};
  return {
    move(point) {
      const { x, y } = moved({ x: shiftx ?? 0, y: shifty ?? 0 }, offset(start, point));
      edit(() => changeConnection(diagram, index, { shiftx: Math.round(x), shifty: Math.round(y) }), gesture);
    },
  };
}
