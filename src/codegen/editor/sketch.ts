import { blankConnection, blankDiagram, blankElement } from './blank.js';
import type { Connection, ConnectionProperties, Diagram, Element, ElementProperties } from './format.js';
import type { ElementType, ModelKind, ModelProperties } from './format.js';

/** Draws a diagram in code. */
export class Sketch {
  readonly diagram: Diagram;

  constructor(kind: ModelKind, name: string, properties: ModelProperties = {}) {
    this.diagram = blankDiagram(kind, name);
    Object.assign(this.diagram.globals.fwprop, properties);
  }

  /** `x` and `y` are those of the centre. */
  add(
    type: ElementType,
    [x, y, width, height]: [x: number, y: number, width?: number, height?: number],
    properties: Partial<ElementProperties> = {},
  ): Element {
    const element = blankElement(this.diagram, type, { x, y });
    if (width && height) Object.assign(element.attrs, { x: x - width / 2, y: y - height / 2, width, height });
    Object.assign(element.fwprop, properties);
    this.diagram.states.push(element);
    return element;
  }

  join(from: Element, to: Element, properties: ConnectionProperties = {}, ...bends: [number, number][]): Connection {
    const connection = blankConnection(this.diagram, from, to);
    Object.assign(connection.fwprop, properties);
    connection.vertexes = bends.map(([x, y]) => ({ x, y }));
    this.diagram.connections.push(connection);
    return connection;
  }
}
