// Where everything on a diagram goes. The SVG export and the studio's canvas both draw from this.
import { kindOf, type Box, type Element, type Point } from '../editor/format.js';
import { baseName, linkOf } from '../editor/links.js';
import type { ModelFile } from '../editor/model-file.js';
import type { Model } from '../editor/model.js';
import { outgoingOf, parentsOf } from '../editor/nesting.js';
import { boxAround, midpoint, moved, offset, outlineOf, union } from './geometry.js';
import { connectionText, elementText } from './labels.js';
import { lanesOf, route, sideways } from './route.js';
import { LINE_SPACING, TEXT_SIZE, widest, wrap } from './text.js';

export interface Figure {
  key: string;
  element: Element;
  /** How many states lie around it. */
  depth: number;
  shape: Exclude<Element['fwprop']['type'], 'state'> | 'state' | 'action';
  title: string;
  lines: string[];
  hasChildren: boolean;
  /** The name of the model that it links, and that model's picture if it was found. */
  link?: { name: string; scene?: Scene };
}

export interface Line {
  key: string;
  index: number;
  points: Point[];
  isNoteLink: boolean;
  label: { lines: string[]; box: Box };
}

export interface Scene {
  /** Each before those that lie on it. */
  figures: Figure[];
  lines: Line[];
  bounds: Box;
}

/** Keys tell apart the parts of a model and of those that it links. */
export const elementKey = ({ file }: ModelFile, id: number): string => `element ${id} of ${file}`;
export const connectionKey = ({ file }: ModelFile, index: number): string => `connection ${index} of ${file}`;

const LABEL_RISE = 10;
const WIDEST_LABEL = 420;
/** Pictures of links inside pictures of links are soon too small to read. */
const DEEPEST_MINIATURE = 2;

export function labelSize(lines: string[]): [width: number, height: number] {
  return [widest(lines) + 6, lines.length * TEXT_SIZE * LINE_SPACING + 2];
}

/** The offset that puts the centre of a lone line's label at `centre`. */
export function labelShift(points: Point[], centre: Point): { shiftx: number; shifty: number } {
  const { x, y } = offset(midpoint(points), centre);
  return { shiftx: Math.round(x), shifty: Math.round(y) + LABEL_RISE };
}

function linesOn(source: ModelFile): Line[] {
  const { diagram } = source;
  const elements = new Map(diagram.states.map((element) => [element.id, element]));
  const outgoing = outgoingOf(diagram);
  const lanes = lanesOf(diagram.connections);
  return diagram.connections.map((connection, index) => {
    const from = elements.get(connection.stateFromID)!;
    const points = route(connection, from, elements.get(connection.stateToID)!, lanes[index]);
    const siblings = outgoing.get(from.id)!;
    const rank = siblings.length > 1 ? siblings.indexOf(index) + 1 : undefined;
    const lines = wrap(connectionText(diagram, connection, from, rank), WIDEST_LABEL);
    const [width, height] = labelSize(lines);
    // The label of a line that has a neighbour goes on its outer side.
    const out = sideways(points[0], points[1], Math.sign(lanes[index]));
    const clear = lanes[index] ? { x: out.x * (width / 2 + 3), y: out.y * (height / 2 + 3) } : { x: 0, y: -LABEL_RISE };
    const centre = moved(moved(midpoint(points), clear), { x: connection.shiftx ?? 0, y: connection.shifty ?? 0 });
    return {
      key: connectionKey(source, index),
      index,
      points,
      isNoteLink: from.fwprop.type.startsWith('note'),
      label: { lines, box: boxAround(centre, width, height) },
    };
  });
}

function figuresOn(model: Model, source: ModelFile, level: number): Figure[] {
  const { diagram } = source;
  const isMachine = kindOf(diagram) === 'stateMachine';
  const parents = parentsOf(diagram);
  const hosts = new Set(
    diagram.states.filter(({ fwprop }) => !fwprop.type.startsWith('note')).map(({ id }) => parents.get(id)),
  );
  const depthOf = ({ id }: Element): number => (parents.has(id) ? 1 + depthOf(parents.get(id)!) : 0);

  function linkIn({ id, fwprop }: Element): Figure['link'] {
    const link = isMachine && fwprop.type === 'state' ? linkOf(fwprop) : undefined;
    if (!link) return undefined;
    const inner = model.machines.find(({ host }) => host?.id === id && host.machine.source === source)?.source;
    const isShown = inner && inner !== source && level < DEEPEST_MINIATURE;
    return {
      name: link.path ? baseName(link.path) : `diagram ${link.id}`,
      scene: isShown ? sceneOf(model, inner, level + 1) : undefined,
    };
  }

  const layer = ({ shape, depth }: Figure): number =>
    shape === 'notedot' ? Number.MAX_SAFE_INTEGER : depth - (shape === 'note' ? 0.5 : 0);
  return diagram.states
    .map((element): Figure => ({
      key: elementKey(source, element.id),
      element,
      depth: depthOf(element),
      shape: element.fwprop.type === 'state' && !isMachine ? 'action' : element.fwprop.type,
      ...elementText(diagram, element),
      hasChildren: hosts.has(element),
      link: linkIn(element),
    }))
    .sort((a, b) => layer(a) - layer(b));
}

export function sceneOf(model: Model, source = model.source, level = 0): Scene {
  const figures = figuresOn(model, source, level);
  const lines = linesOn(source);
  const bounds = union([
    ...figures.map(({ element }) => outlineOf(element)),
    ...lines.flatMap(({ points }) => points.map((point) => boxAround(point))),
    ...lines.filter(({ label }) => label.lines.length > 0).map(({ label }) => label.box),
  ]);
  return { figures, lines, bounds };
}
