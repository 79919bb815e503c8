import { slotsOf, transitionsOf, verticesOf } from './editor/model.js';
import type { Machine, Model, Slot, Transition, Vertex } from './editor/model.js';
import { fileOf, indent, lines, oneLine } from './generated.js';

/** Writes as an entity whatever Mermaid could read as syntax or HTML. It finds `direction LR` anywhere in a line. */
const text = (words: string): string =>
  oneLine(words).replace(/[^\p{L}\p{N} _.,?'+=/-]|(?<=direction) /giu, (letter) => `#${letter.codePointAt(0)};`);

const slotText = ({ description, func, code }: Slot): string => text(description || func || code);

const labelOf = ({ trigger, guard, action }: Transition): string =>
  lines(trigger !== '' && text(trigger), guard && `[${slotText(guard)}]`, action && `/ ${slotText(action)}`).join(' ');

/** Vertices go by numbers, because a name such as `end` or `note` is a keyword. */
type Ids = Map<Vertex, string>;

function state(vertex: Vertex, ids: Ids): string[] {
  const id = ids.get(vertex);
  const title = text(vertex.name) || '?';
  const actions = slotsOf(vertex).map((slot) => `${slot.key} / ${slotText(slot)}`);
  if (!vertex.embedded) return [`state "${title}" as ${id}`, ...actions.map((action) => `${id} : ${action}`)];
  // A state that holds others can have a title, and nothing more.
  const fullTitle = actions.length > 0 ? `${title} (${actions.join(', ')})` : title;
  return lines(`state "${fullTitle}" as ${id} {`, indent(stateDiagram(vertex.embedded, ids)), '}');
}

function stateDiagram(machine: Machine, ids: Ids): string[] {
  const end = (vertex: Vertex): string => (['initial', 'final'].includes(vertex.type) ? '[*]' : ids.get(vertex)!);
  return lines(
    machine.states.map((vertex) => state(vertex, ids)),
    machine.choices.map((choice) => `state ${ids.get(choice)} <<choice>>`),
    transitionsOf(machine).map((transition) => {
      const label = labelOf(transition);
      return `${end(transition.from)} --> ${end(transition.to)}${label && ` : ${label}`}`;
    }),
  );
}

function flowchart(procedure: Machine, ids: Ids): string[] {
  const shapeOf = ({ type, name, entry }: Vertex): string =>
    ({
      initial: '((" "))',
      final: '(((" ")))',
      choice: '{" "}',
      state: `("${text(name) || '?'}${entry ? `: ${slotText(entry)}` : ''}")`,
    })[type];
  return lines(
    verticesOf(procedure).map((vertex) => `${ids.get(vertex)}${shapeOf(vertex)}`),
    transitionsOf(procedure).map((flow) => {
      const label = labelOf(flow);
      return `${ids.get(flow.from)} -->${label && `|"${label}"|`} ${ids.get(flow.to)}`;
    }),
  );
}

/** A state diagram of a machine, or a flowchart of a procedure. The model need not be well-formed. */
export function modelMermaid(model: Model): string {
  const ids = new Map(model.machines.flatMap(verticesOf).map((vertex, index) => [vertex, `v${index + 1}`]));
  return model.kind === 'procedure'
    ? fileOf(['flowchart TD', indent(flowchart(model.root, ids))])
    : fileOf(['stateDiagram-v2', indent(stateDiagram(model.root, ids))]);
}
