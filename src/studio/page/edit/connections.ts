import { distance, offset } from '../../../codegen/drawing/geometry.js';
import { loopBends } from '../../../codegen/drawing/route.js';
import { blankConnection, nextOrder } from '../../../codegen/editor/blank.js';
import { kindOf, type Connection, type ConnectionProperties } from '../../../codegen/editor/format.js';
import type { Diagram, Element, Point } from '../../../codegen/editor/format.js';
import { outgoingOf } from '../../../codegen/editor/nesting.js';
import { UserError } from '../../../support/errors.js';
import { addElement, elementOf, isNote, withContents } from './elements.js';

export const changeConnection = (diagram: Diagram, index: number, fields: Partial<Connection>): Diagram => ({
  ...diagram,
  connections: diagram.connections.with(index, { ...diagram.connections[index], ...fields }),
});

export const setConnection = (diagram: Diagram, index: number, properties: ConnectionProperties): Diagram =>
  changeConnection(diagram, index, { fwprop: { ...diagram.connections[index].fwprop, ...properties } });

/** `points` are as drawn, with the offset of the whole line. */
export function setBends(diagram: Diagram, index: number, points: Point[]): Diagram {
  const { vertexes, shiftxy } = diagram.connections[index];
  const bends = points
    .map((point) => offset(shiftxy ?? { x: 0, y: 0 }, point))
    .map((point) => vertexes?.find((old) => distance(old, point) < 0.01) ?? { ...point, hasMoved: true });
  return changeConnection(diagram, index, { vertexes: bends });
}

/** `others` are the connections that there are besides this one. */
function assertAllowed(diagram: Diagram, others: Connection[], from: Element, to: Element): void {
  const isProcedure = kindOf(diagram) === 'procedure';
  const [source, target] = [from.fwprop.type, to.fwprop.type];
  const isSecond = others.some(({ stateFromID }) => stateFromID === from.id);
  const rules: [broken: boolean, rule: string][] = [
    [isNote(from) !== isNote(to), 'A note is no part of the behaviour, so it cannot be connected like that.'],
    [target === 'init', 'Nothing may lead into an initial node.'],
    [source === 'final', 'Nothing may leave a final node.'],
    [source === 'init' && isSecond, 'Only one connection may leave an initial node.'],
    [source === 'init' && target === 'final', 'An initial node may not lead straight to a final one.'],
    [
      isProcedure && source === 'state' && isSecond,
      'Only one flow may leave an action node. To branch, add a decision.',
    ],
    [!isProcedure && source === 'choice' && target === 'choice', 'A choice may not lead to a choice.'],
  ];
  const broken = rules.find(([isBroken]) => isBroken);
  if (broken) throw new UserError(broken[1]);
}

/** A connection starts out straight, and a loop above any others on its element. */
function courseOf(others: Connection[], from: Element, to: Element): Partial<Connection> {
  const loops = others.filter(({ stateFromID, stateToID }) => stateFromID === from.id && stateToID === from.id);
  return { vertexes: from === to ? loopBends(from.attrs, loops.length) : [], shiftx: 0, shifty: 0 };
}

/** The new connection is the diagram's last. */
export function connect(diagram: Diagram, fromId: number, toId: number): Diagram {
  const [from, to] = [elementOf(diagram, fromId), elementOf(diagram, toId)];
  assertAllowed(diagram, diagram.connections, from, to);
  const connection = { ...blankConnection(diagram, from, to), ...courseOf(diagram.connections, from, to) };
  return { ...diagram, connections: [...diagram.connections, connection] };
}

/** From a note to a new loose end, and from anything else to a new state. */
export function connectToNew(diagram: Diagram, fromId: number, point: Point): Diagram {
  const added = addElement(diagram, isNote(elementOf(diagram, fromId)) ? 'notedot' : 'state', point);
  return connect(added, fromId, added.states.at(-1)!.id);
}

/** Numbers those connections from 1. */
const numbered = (diagram: Diagram, indexes: number[]): Diagram =>
  indexes.reduce(
    (result, index, i) =>
      Number(result.connections[index].fwprop.order) === i + 1
        ? result
        : setConnection(result, index, { order: i + 1 }),
    diagram,
  );

const renumber = (diagram: Diagram, from: number): Diagram => numbered(diagram, outgoingOf(diagram).get(from) ?? []);

/** Moves a connection one place earlier (-1) or later (1) among those that leave its source. */
export function reorder(diagram: Diagram, index: number, by: number): Diagram {
  const siblings = outgoingOf(diagram).get(diagram.connections[index].stateFromID)!;
  const place = siblings.indexOf(index);
  return numbered(diagram, siblings.toSpliced(place, 1).toSpliced(Math.max(0, place + by), 0, index));
}

export function reconnect(diagram: Diagram, index: number, end: 'stateFromID' | 'stateToID', id: number): Diagram {
  const old = diagram.connections[index];
  if (old[end] === id) return diagram;
  const { stateFromID, stateToID }: Connection = Object.assign({}, old, { [end]: id });
  const [from, to] = [elementOf(diagram, stateFromID), elementOf(diagram, stateToID)];
  const others = diagram.connections.toSpliced(index, 1);
  assertAllowed(diagram, others, from, to);
  const joined = changeConnection(diagram, index, { stateFromID, stateToID, ...courseOf(others, from, to) });
  if (end === 'stateToID') return joined;
  const identifier = from.fwprop.type === 'state' ? old.fwprop.identifier : '';
  return renumber(setConnection(joined, index, { order: nextOrder(diagram, id), identifier }), old.stateFromID);
}

/** A state takes with it what it holds, and a note's link its loose end. */
export function remove(diagram: Diagram, elements: readonly number[], connection?: number): Diagram {
  const gone = withContents(diagram, elements);
  const cut = diagram.connections.filter(
    (each, index) => index === connection || gone.has(each.stateFromID) || gone.has(each.stateToID),
  );
  const connections = diagram.connections.filter((each) => !cut.includes(each));
  const isLoose = ({ id, fwprop }: Element): boolean =>
    fwprop.type === 'notedot' &&
    cut.some(({ stateToID }) => stateToID === id) &&
    !connections.some(({ stateFromID, stateToID }) => stateFromID === id || stateToID === id);
  const states = diagram.states.filter((element) => !gone.has(element.id) && !isLoose(element));
  return cut.map(({ stateFromID }) => stateFromID).reduce(renumber, { ...diagram, states, connections });
}
