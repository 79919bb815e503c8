import { suggest, type UserError } from '../../support/errors.js';
import { refuseUnread } from './unread.js';
import type { Element } from './xml.js';

/** The sets of a space system, and what each one defines. A name may be used once for each kind. */
const SETS = {
  ParameterTypeSet: 'parameter type',
  ArgumentTypeSet: 'argument type',
  ParameterSet: 'parameter',
  ContainerSet: 'container',
  CommandContainerSet: 'container',
  MetaCommandSet: 'command',
} as const;
const MOST_PARTS = 1_000_000;
const LONGEST_CHAIN = 64;

export type Kind = (typeof SETS)[keyof typeof SETS];

class SpaceSystem {
  readonly systems = new Map<string, SpaceSystem>();
  readonly defined = new Map<string, Element>();

  constructor(
    readonly name: string,
    readonly parent?: SpaceSystem,
  ) {}

  step(name: string): SpaceSystem | undefined {
    if (name === '.' || name === '') return this;
    return name === '..' ? this.parent : this.systems.get(name);
  }
}

/** Every definition in a file, and the way from a reference to the one that it means. */
export class Library {
  private readonly top = new SpaceSystem('');
  private readonly systemOf = new Map<Element, SpaceSystem>();
  private readonly lists = new Map<Kind, Element[]>(Object.values(SETS).map((kind) => [kind, []]));
  private readonly open: Element[] = [];
  private parts = 0;

  constructor(root: Element) {
    if (root.name !== 'SpaceSystem')
      throw root.error(`this is not XTCE: the root element is <${root.name}>, not <SpaceSystem>.`);
    this.index(root, this.top);
  }

  /** In the order of the file. */
  all(kind: Kind): Element[] {
    return this.lists.get(kind)!;
  }

  /** As XTCE has it, a relative path is tried in the system that holds `from`, and then in each one above that. */
  find(kind: Kind, path: string, from: Element): Element | undefined {
    const steps = path.split('/');
    const key = `${kind} ${steps.pop()}`;
    let start: SpaceSystem | undefined = path.startsWith('/') ? this.top : this.home(from);
    for (; start; start = start.parent) {
      const found = steps.reduce<SpaceSystem | undefined>((at, step) => at?.step(step), start)?.defined.get(key);
      if (found) return found;
    }
    return undefined;
  }

  /** What an attribute of `from` refers to. */
  follow(from: Element, attribute: string, kind: Kind, ...otherKinds: Kind[]): Element {
    const path = from.string(attribute);
    for (const each of [kind, ...otherKinds]) {
      const found = this.find(each, path, from);
      if (found) return found;
    }
    throw this.missing(from, kind, path);
  }

  missing(from: Element, kind: Kind, path: string): UserError {
    const names = this.all(kind).map((element) => element.string('name'));
    return from.unusable(`there is no ${kind} "${path}". ${suggest(path.split('/').at(-1)!, names)}`);
  }

  /** The definition's name, then longer ones that add the systems around it: `Voltage`, `Battery2.Voltage`. */
  names(definition: Element): string[] {
    const names = [definition.string('name')];
    for (let system = this.home(definition); system.parent; system = system.parent)
      names.push(`${system.name}.${names.at(-1)}`);
    return names;
  }

  /** Reads a definition that another one needs. Refuses cycles, and small files that expand without bound. */
  inside<T>(definition: Element, read: () => T): T {
    if (this.open.includes(definition)) {
      const cycle = [...this.open.slice(this.open.indexOf(definition)), definition].map((one) => one.optional('name'));
      throw definition.error(`"${cycle[0]}" is defined in terms of itself: ${cycle.join(' → ')}.`);
    }
    if (this.open.length >= LONGEST_CHAIN)
      throw definition.error(`definitions build on each other deeper than the limit of ${LONGEST_CHAIN}.`);
    this.charge(definition, 1);
    this.open.push(definition);
    try {
      return read();
    } finally {
      this.open.pop();
    }
  }

  /** Counts fields, labels and terms as they are made. */
  charge(element: Element, parts: number): void {
    this.parts += parts;
    if (this.parts > MOST_PARTS)
      throw element.error(`the dictionary expands past the limit of ${MOST_PARTS.toLocaleString('en')} parts.`);
  }

  private home(element: Element): SpaceSystem {
    return this.systemOf.get(element) ?? this.home(element.parent!);
  }

  private index(element: Element, parent: SpaceSystem): void {
    const system = new SpaceSystem(element.optional('name') ?? '', parent);
    parent.systems.set(system.name, system);
    this.systemOf.set(element, system);
    const sections = element.children('TelemetryMetaData', 'CommandMetaData');
    for (const section of sections) {
      for (const set of section.children(...Object.keys(SETS))) this.indexSet(set, system);
      refuseUnread(section, Object.keys(SETS));
    }
    refuseUnread(element, ['SpaceSystem', 'TelemetryMetaData', 'CommandMetaData']);
    for (const inner of element.children('SpaceSystem')) this.index(inner, system);
  }

  private indexSet(set: Element, system: SpaceSystem): void {
    const kind = SETS[set.name as keyof typeof SETS];
    for (const element of set.children()) {
      // These only point at definitions elsewhere, or string commands together.
      if (['ParameterRef', 'MetaCommandRef', 'BlockMetaCommand'].includes(element.name)) continue;
      if (!/Type$|^(Parameter|SequenceContainer|CommandContainer|MetaCommand)$/.test(element.name))
        throw element.unsupported();
      this.define(kind, element, system);
      const own = kind === 'command' && element.child('CommandContainer');
      // Commands often give their containers one name, or that of a telemetry packet, and never refer to them.
      if (own && !system.defined.has(`container ${own.optional('name')}`))
        system.defined.set(`container ${own.optional('name')}`, own);
    }
  }

  private define(kind: Kind, element: Element, system: SpaceSystem): void {
    const name = element.string('name');
    const earlier = system.defined.get(`${kind} ${name}`);
    // Generated files repeat definitions word for word, which leaves no doubt.
    if (earlier?.sameAs(element)) return;
    if (earlier && earlier.parent!.name !== 'MetaCommand')
      throw element.error(`the ${kind} "${name}" is already defined, on line ${earlier.line}.`);
    system.defined.set(`${kind} ${name}`, element);
    this.all(kind).push(element);
  }
}
