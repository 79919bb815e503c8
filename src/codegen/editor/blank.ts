// New diagrams, elements and connections, with every field that the FW Profile Editor expects of them.
import { CONNECTION_SLOTS, kindOf, STATE_SLOTS } from './format.js';
import type { Connection, Diagram, Element, ElementType, ModelKind, Point, SlotFields, SlotKey } from './format.js';
import { SLOT_TYPES } from './slots.js';

export function blankDiagram(kind: ModelKind, name: string): Diagram {
  const globals = {
    paperPanX: 0,
    paperPanY: 0,
    attrs: {
      x: 0,
      y: 0,
      width: 1200,
      height: 800,
      r: 0,
      rx: 0,
      ry: 0,
      fill: '#eee',
      stroke: '#000',
      'stroke-width': 0,
    },
    fwprop: {
      smName: name,
      editorType: kind === 'procedure' ? 'Pr' : 'Sm',
      globalvar: [{ type: 'int', name: '', value: '' }],
      smIncludes: '',
      smNotes: '',
      memalloc: 'dynamic',
      displayInfo: 0,
      displayOrder: 1,
      smTags: '',
    },
  };
  return { editorVersion: '5.29', states: [], connections: [], globals };
}

const blankSlots = (keys: readonly SlotKey[]): SlotFields =>
  Object.fromEntries(
    keys.flatMap((key) =>
      Object.entries({ Func: '', Type: SLOT_TYPES.define, Code: '', Desc: '', Ap: false }).map(([field, value]) => [
        key + field,
        value,
      ]),
    ),
  );

const SHAPES = {
  init: { width: 30, height: 30, r: 15, fill: '#fff' },
  final: { width: 26, height: 26, r: 13, fill: '#000' },
  state: { width: 120, height: 60, r: 10, fill: '#fff' },
  choice: { width: 30, height: 30, r: 0, fill: '#fff', transform: 'r45' },
  note: { width: 160, height: 50, r: 0, fill: '#ccccff', 'stroke-dasharray': '--' },
  notedot: { width: 6, height: 6, r: 6, fill: '#000' },
};
const PROCEDURE_SIZES: Partial<Record<ElementType, object>> = {
  state: { width: 160, height: 40 },
  choice: { width: 24, height: 24 },
};
const NAME_STEMS: Record<ModelKind, Partial<Record<ElementType, string>>> = {
  stateMachine: { state: 'STATE', choice: 'CHOICE' },
  procedure: { state: 'N', choice: 'DECISION' },
};

/** An element with an id and a name that are free in `diagram`. */
export function blankElement(diagram: Diagram, type: ElementType, centre: Point): Element {
  const kind = kindOf(diagram);
  const shape = { ...SHAPES[type], ...(kind === 'procedure' && PROCEDURE_SIZES[type]) };
  const stem = NAME_STEMS[kind][type];
  const names = new Set(diagram.states.map(({ fwprop }) => fwprop.identifier));
  let autoid = 1 + diagram.states.filter(({ fwprop }) => fwprop.type === type).length;
  while (names.has(`${stem}${autoid}`)) autoid++;
  const attrs = {
    x: centre.x - shape.width / 2,
    y: centre.y - shape.height / 2,
    ...shape,
    rx: shape.r,
    ry: shape.r,
    stroke: '#666',
    'stroke-width': 1,
    'fill-opacity': 100,
  };
  return {
    id: 1 + Math.max(0, ...diagram.states.map(({ id }) => id)),
    attrs,
    fwprop: {
      autoid,
      type,
      note: '',
      ...(stem && { identifier: `${stem}${autoid}` }),
      ...(type === 'state' && { ...blankSlots(STATE_SLOTS), embedSmId: null }),
    },
    selected: false,
  };
}

/** The order that puts a connection after all others that leave the element `from`. */
export const nextOrder = ({ connections }: Diagram, from: number): number =>
  1 + Math.max(0, ...connections.map((each) => (each.stateFromID === from && Number(each.fwprop.order)) || 0));

export function blankConnection(diagram: Diagram, from: Element, to: Element): Connection {
  const centre = ({ attrs }: Element): number[] => [attrs.x + attrs.width / 2, attrs.y + attrs.height / 2];
  return {
    attrs: {
      fill: 'none',
      stroke: '#000',
      path: [
        ['M', ...centre(from)],
        ['L', ...centre(to)],
      ],
      'stroke-width': 2,
      'stroke-linecap': 'round',
      'stroke-linejoin': 'round',
      'stroke-dasharray': from.fwprop.type === 'note' ? '-' : '',
    },
    fwprop: { order: nextOrder(diagram, from.id), identifier: '', ...blankSlots(CONNECTION_SLOTS), note: '' },
    shiftx: 0,
    shifty: 0,
    vertexes: [],
    shiftxy: { x: 0, y: 0 },
    stateFromID: from.id,
    stateToID: to.id,
    selected: false,
  };
}
