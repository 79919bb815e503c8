import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { suggest, UserError } from '../../support/errors.js';
import { readTextFile, showPath } from '../../support/text-file.js';

const LIMIT_MIB = 128;
const DEEPEST = 100;
const MOST_ELEMENTS = 2_000_000;

/** What stops only the packets that need it: XTCE that hilbench cannot follow, or a reference that leads nowhere. */
export class Unsupported extends UserError {}

/**
 * An XML element, by its local name. It remembers which of its attributes and children have been asked for, so that
 * whatever the reader did not understand can be found afterwards.
 */
export class Element {
  readonly name: string;
  private readonly elements: Element[];
  private readonly asked = new Set<string>();
  private visited = false;

  constructor(
    private readonly node: XmlElement,
    private readonly source: Source,
    readonly parent?: Element,
    depth = 0,
  ) {
    this.name = node.name.slice(node.name.indexOf(':') + 1);
    if (depth > DEEPEST) throw this.error(`elements are nested deeper than the limit of ${DEEPEST}.`);
    this.elements = node.children
      .filter((child) => child instanceof XmlElement)
      .map((child) => new Element(child, source, this, depth + 1));
  }

  get line(): number {
    return this.source.lineAt(this.node.start);
  }

  get text(): string {
    return this.node.text.trim();
  }

  /** The children with one of these names, or all of them. */
  children(...names: string[]): Element[] {
    const found = this.elements.filter(({ name }) => names.length === 0 || names.includes(name));
    for (const child of found) child.visited = true;
    return found;
  }

  /** The first child with one of these names. A second one stays unread. */
  child(...names: string[]): Element | undefined {
    const found = this.elements.find(({ name }) => names.includes(name));
    if (found) found.visited = true;
    return found;
  }

  /** The child that must be there. If another stands in its place, that is what the error names. */
  need(...names: string[]): Element {
    const found = this.child(...names);
    if (found) return found;
    const [other] = this.unreadChildren;
    throw other?.unsupported() ?? this.error(`<${this.name}> needs ${names.map((name) => `<${name}>`).join(' or ')}.`);
  }

  optional(attribute: string): string | undefined {
    this.asked.add(attribute);
    return this.node.attributes[attribute]?.trim();
  }

  string(attribute: string): string {
    const value = this.optional(attribute);
    if (value === undefined) throw this.error(`<${this.name}> needs the attribute "${attribute}".`);
    return value;
  }

  number(attribute: string, otherwise?: number): number {
    if (otherwise !== undefined && this.optional(attribute) === undefined) return otherwise;
    return this.toNumber(this.string(attribute), attribute);
  }

  /** `written` is part of this element, and `what` names that part. */
  toNumber(written: string, what: string): number {
    const value = written === '' ? NaN : Number(written);
    if (!Number.isFinite(value)) throw this.error(`${what} must be a number, not "${written}".`);
    return value;
  }

  flag(attribute: string, otherwise: boolean): boolean {
    return this.choice(attribute, { true: true, 1: true, false: false, 0: false }, String(otherwise));
  }

  /** What `meanings` holds for the attribute's value, in any letter case. */
  choice<T>(attribute: string, meanings: Record<string, T>, otherwise: string): T {
    const written = this.optional(attribute) ?? otherwise;
    const known = Object.keys(meanings);
    const key = known.find((name) => name.toLowerCase() === written.toLowerCase());
    if (key !== undefined) return meanings[key];
    throw this.unsupported(`${attribute}="${written}" on <${this.name}>`, suggest(written, known));
  }

  sameAs({ node }: Element): boolean {
    return this.source.text.slice(node.start, node.end) === this.source.text.slice(this.node.start, this.node.end);
  }

  get unreadChildren(): Element[] {
    return this.elements.filter(({ visited }) => !visited);
  }

  get readChildren(): Element[] {
    return this.elements.filter(({ visited }) => visited);
  }

  /** Those with a prefix belong to other vocabularies, and are left out. */
  get unreadAttributes(): string[] {
    return Object.keys(this.node.attributes).filter((name) => !this.asked.has(name) && !/:|^xmlns$/.test(name));
  }

  error(cause: string): UserError {
    return UserError.at(this.source.name, this.line, cause);
  }

  unsupported(what = `<${this.name}> in <${this.parent?.name}>`, help = ''): Unsupported {
    return this.unusable(`${what} is not supported. ${help}`.trim());
  }

  unusable(cause: string): Unsupported {
    return new Unsupported(this.error(cause).message);
  }
}

class Source {
  private lineStarts?: number[];

  constructor(
    readonly name: string,
    readonly text: string,
  ) {}

  lineAt(offset: number): number {
    this.lineStarts ??= [0, ...Array.from(this.text.matchAll(/\n/g), ({ index }) => index + 1)];
    let [low, high] = [0, this.lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle] <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  }
}

/** The root element. The parser reads no document type definition, so it expands no entity but XML's own five. */
export function readXml(path: string): Element {
  // Editors leave blank lines above the declaration, where XML forbids them. It says nothing that is still needed.
  const text = readTextFile(path, LIMIT_MIB).replace(/^(\s*)<\?xml\s[^>\n]*\?>/, '$1');
  const source = new Source(showPath(path), text);
  // Counted first, since the parser would run out of memory before it could say so.
  const starts = /<[^/!?]/g;
  for (let count = 0; starts.test(text); count++) {
    if (count === MOST_ELEMENTS)
      throw UserError.at(
        source.name,
        undefined,
        `it has more elements than the limit of ${MOST_ELEMENTS.toLocaleString('en')}.`,
      );
  }
  try {
    return new Element(parseXml(text, { includeOffsets: true }).root!, source);
  } catch (error) {
    if (error instanceof RangeError)
      throw UserError.at(source.name, undefined, `elements are nested deeper than the limit of ${DEEPEST}.`);
    if (!(error instanceof XmlError)) throw error;
    const cause = error.message.split(' (line ')[0];
    const help = /entity/i.test(cause) ? ' Entities that a document declares are never expanded.' : '';
    throw UserError.at(source.name, error.line, `this is not well-formed XML: ${cause}.${help}`);
  }
}
