import { ENCODINGS } from './encodings.js';
import { refuseUnread } from './unread.js';
import type { Element } from './xml.js';

/** The parts of a type, any of which may come from its `baseType`. */
const PARTS = [...ENCODINGS, 'Encoding', 'EnumerationList', 'DefaultCalibrator', 'MemberList', 'DimensionList'];

/** A type's element, then its base's, and so on. The first that has something to say decides. */
export class Lineage {
  private readonly used: Element[] = [];

  constructor(readonly elements: Element[]) {}

  part(...names: string[]): Element | undefined {
    const found = this.elements.map((element) => element.child(...names)).find(Boolean);
    if (found) this.used.push(found);
    return found;
  }

  attribute(name: string): string | undefined {
    return this.elements.map((element) => element.optional(name)).find((value) => value !== undefined);
  }

  refuseUnread(): void {
    for (const element of this.elements) refuseUnread(element, PARTS);
    for (const part of this.used) if (PARTS.includes(part.name)) refuseUnread(part);
  }
}
