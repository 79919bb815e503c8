import { UserError } from '../../support/errors.js';
import type { Container, Direction } from '../dictionary.js';
import { FieldError } from '../fields/codec.js';
import { Layout } from './layout.js';
import { NUMBERED, numberedChild } from './names.js';

const LONGEST_DESCENT = 64;

/** A mistake in a dictionary, and where, so that whoever read it from a file can give the line. */
export class DictionaryError extends UserError {
  /** The entry at fault, as a path such as `position.x`. */
  readonly entry: string | undefined;
  readonly reason: string;

  constructor(
    readonly container: string,
    error: UserError | string,
  ) {
    const entry = error instanceof FieldError ? error.path : undefined;
    const reason = typeof error === 'string' ? error : error instanceof FieldError ? error.reason : error.message;
    super(`${container}${entry === undefined ? '' : `.${entry}`}: ${reason}`);
    this.entry = entry;
    this.reason = reason;
  }
}

/** A container in its place in the tree. Its layout is worked out on first use, so that big dictionaries start fast. */
export class Kind {
  readonly name: string;
  readonly children: Kind[] = [];
  readonly direction: Direction | undefined;
  readonly unsupported: string | undefined;
  /** How many packets it extends, one through another. */
  readonly depth: number;
  private resolved: Layout | undefined;

  constructor(
    readonly container: Container,
    readonly base: Kind | undefined,
  ) {
    this.name = container.name;
    this.depth = base ? base.depth + 1 : 0;
    this.direction = container.direction ?? base?.direction;
    this.unsupported = base?.unsupported ?? container.unsupported;
  }

  get layout(): Layout {
    if (this.resolved) return this.resolved;
    const base = this.base?.layout;
    try {
      return (this.resolved = new Layout(this.container, base));
    } catch (error) {
      throw error instanceof UserError ? new DictionaryError(this.name, error) : error;
    }
  }

  travels(direction: Direction): boolean {
    return (this.direction ?? direction) === direction;
  }
}

export class Kinds {
  readonly roots: Kind[] = [];
  /** Those that the dictionary defines, in its order. */
  readonly all: Kind[];
  private readonly byName = new Map<string, Kind>();

  constructor(containers: readonly Container[]) {
    const named = new Map<string, Container>();
    for (const container of containers) {
      if (named.has(container.name)) throw new DictionaryError(container.name, 'two packets have this name.');
      named.set(container.name, container);
    }
    const make = (container: Container, depth: number): Kind => {
      const { name, base } = container;
      if (this.byName.has(name)) return this.byName.get(name)!;
      if (base !== undefined && !named.has(base)) throw new DictionaryError(name, `there is no "${base}" to extend.`);
      const kind =
        depth <= LONGEST_DESCENT &&
        new Kind(container, base === undefined ? undefined : make(named.get(base)!, depth + 1));
      if (!kind || kind.depth > LONGEST_DESCENT)
        throw new DictionaryError(name, `it extends itself, or more than ${LONGEST_DESCENT} packets in a row.`);
      this.byName.set(name, kind);
      return kind;
    };
    this.all = containers.map((container) => make(container, 0));
    for (const kind of this.all) (kind.base?.children ?? this.roots).push(kind);
  }

  /** The bytes of the longest packet in a direction, if all are of fixed size. */
  longest(direction: Direction): number | undefined {
    let bits = 0;
    for (const kind of this.all) {
      if (!kind.travels(direction) || kind.container.abstract) continue;
      const { members, allowLonger } = kind.layout;
      if (members.bits === undefined || allowLonger) return undefined;
      bits = Math.max(bits, members.bits);
    }
    return Math.ceil(bits / 8);
  }

  /** By its exact name. One such as `TC(99,1)` need not be defined. */
  get(name: string): Kind | undefined {
    const known = this.byName.get(name);
    if (known) return known;
    const base = this.byName.get(NUMBERED.exec(name)?.[1] ?? '');
    const container = base && numberedChild(base.container, name);
    if (!container) return undefined;
    const kind = new Kind(container, base);
    this.byName.set(name, kind);
    return kind;
  }
}
