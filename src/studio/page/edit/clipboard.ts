// What is copied is itself a model file, so it can go to another tab, and is checked like any file when it comes back.
import { grown, moved, overlap, union } from '../../../codegen/drawing/geometry.js';
import { blankDiagram } from '../../../codegen/editor/blank.js';
import { kindOf, type Box, type Diagram, type Point } from '../../../codegen/editor/format.js';
import { withLinksMoved } from '../../../codegen/editor/links.js';
import { parseModelFile, serialiseModelFile } from '../../../codegen/editor/model-file.js';
import { claimName } from '../../../codegen/editor/names.js';
import { UserError } from '../../../support/errors.js';
import { moveElements, withContents } from './elements.js';

/** Links in the clipboard are relative to the top of the folder. */
const CLIPBOARD = 'the clipboard';
const STEP = 20;

export function copy(diagram: Diagram, path: string, selected: readonly number[]): string {
  const ids = withContents(diagram, selected);
  const dots = new Set(diagram.states.filter(({ fwprop }) => fwprop.type === 'notedot').map(({ id }) => id));
  for (const { stateFromID: from, stateToID: to } of diagram.connections) {
    if (dots.has(to) && ids.has(from)) ids.add(to);
    else if (dots.has(to)) ids.delete(to);
  }
  const part = {
    ...blankDiagram(kindOf(diagram), ''),
    states: diagram.states.filter(({ id }) => ids.has(id)),
    connections: diagram.connections.filter(({ stateFromID, stateToID }) => ids.has(stateFromID) && ids.has(stateToID)),
  };
  return serialiseModelFile({ diagram: withLinksMoved(part, path, path, CLIPBOARD) });
}

/** The shortest way, down or to the right, to a place where `box` would embed nothing and be embedded in nothing. */
function wayToFreePlace({ states }: Diagram, box: Box): Point {
  const along = (axis: 'x' | 'y', size: 'width' | 'height'): Point => {
    const way = { x: 0, y: 0 };
    for (;;) {
      const obstacle = states.find(({ attrs }) => overlap(grown(attrs, STEP / 2), moved(box, way)))?.attrs;
      if (!obstacle) return way;
      way[axis] = Math.ceil((obstacle[axis] + obstacle[size] + STEP - box[axis]) / STEP) * STEP;
    }
  };
  const [down, right] = [along('y', 'height'), along('x', 'width')];
  return down.y <= right.x ? down : right;
}

/** The pasted elements are the diagram's last, with ids and names of their own. */
export function paste(diagram: Diagram, path: string, text: string): Diagram {
  if (!text.includes('"fwprop"')) throw new UserError('The clipboard holds no part of a diagram.');
  let part = withLinksMoved(parseModelFile(text, CLIPBOARD).diagram, CLIPBOARD, CLIPBOARD, path);
  if (kindOf(part) !== kindOf(diagram)) {
    throw new UserError('Parts of a state machine and parts of a procedure cannot be mixed.');
  }
  const way = wayToFreePlace(diagram, union(part.states.map(({ attrs }) => attrs)));
  part = moveElements(part, new Set(part.states.map(({ id }) => id)), way);

  const firstId = 1 + Math.max(0, ...diagram.states.map(({ id }) => id));
  const ids = new Map(part.states.map(({ id }, i) => [id, firstId + i]));
  const names = new Set(diagram.states.map(({ fwprop }) => fwprop.identifier ?? ''));
  const states = part.states.map((element) => {
    const name = element.fwprop.identifier;
    const fwprop = name ? { ...element.fwprop, identifier: claimName(name, names) } : element.fwprop;
    return { ...element, id: ids.get(element.id)!, fwprop };
  });
  const connections = part.connections.map((each) => ({
    ...each,
    stateFromID: ids.get(each.stateFromID)!,
    stateToID: ids.get(each.stateToID)!,
  }));
  return { ...diagram, states: [...diagram.states, ...states], connections: [...diagram.connections, ...connections] };
}
