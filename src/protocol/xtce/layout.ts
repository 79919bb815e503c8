import { suggest } from '../../support/errors.js';
import type { Condition, Container, Entry, Type } from '../dictionary.js';
import { entriesFor, wrapped, type Typed } from './cases.js';
import { readHex } from './encodings.js';
import type { Scope } from './scope.js';
import { readType } from './types.js';
import { refuseUnread } from './unread.js';
import type { Element } from './xml.js';

/** The bits that a type takes, if that is the same in every packet. */
export function fixedBits(type: Type): number | undefined {
  let bits = NaN;
  if (type.kind === 'group') bits = type.entries.reduce((sum, entry) => sum + (entryBits(entry) ?? NaN), 0);
  else if (type.kind === 'array')
    bits = typeof type.count === 'number' ? type.count * (fixedBits(type.of) ?? NaN) : NaN;
  else if (type.kind !== 'time' && typeof type.bits === 'number') bits = type.bits;
  return Number.isNaN(bits) ? undefined : bits;
}

export const entryBits = (entry: Entry): number | undefined => (entry.when ? undefined : fixedBits(entry.type));

export const padding = (bits: number | 'rest'): Entry => ({
  name: 'padding',
  hidden: true,
  type: { kind: 'bytes', bits },
});

/** Turns entry lists into entries, and keeps track of where in the packet they fall. */
export class Layout {
  readonly entries: Entry[] = [];
  /** The conditions on the containers that are being inlined. */
  private when: Condition[] = [];

  constructor(
    readonly scope: Scope,
    /** Where each entry was written. */
    private readonly origins: Map<Container | Entry, Element>,
    /** Bits from the start, until an entry comes whose size varies. */
    public position: number | undefined,
    private readonly inArray = false,
  ) {}

  /** Adds a container's own entries. Its `containerStart` is at bit `start`, if that is known. */
  addEntries(container: Element, start: number | undefined): void {
    for (const element of container.child('EntryList')?.children() ?? []) {
      const outer = this.when;
      const condition = element.child('IncludeCondition');
      if (condition) this.when = [...outer, ...this.scope.criteria(condition)];
      // A constant may have ruled the entry out.
      if (!this.when.some((one) => 'any' in one && one.any.length === 0)) {
        this.moveTo(element.child('LocationInContainerInBits'), start);
        this.addEntry(element);
        refuseUnread(element);
      }
      this.when = outer;
    }
  }

  /** Pads to the size that a container states, if its entries fall short of it. */
  fill(container: Element, start: number | undefined): void {
    const stated = container.child('BinaryEncoding')?.child('SizeInBits');
    if (!stated) return;
    const size = this.scope.size(stated);
    if (typeof size !== 'number' || start === undefined || this.position === undefined)
      throw stated.unsupported('a size on a container whose size or place varies');
    if (start + size > this.position) this.push(padding(start + size - this.position), stated);
  }

  push(entry: Entry, origin: Element): void {
    if (this.when.length > 0) entry.when = [...this.when, ...(entry.when ?? [])];
    this.scope.library.charge(origin, 1);
    this.origins.set(entry, origin);
    this.entries.push(entry);
    const [from, bits] = [entry.offset ?? this.position, entryBits(entry)];
    this.position = from === undefined || bits === undefined ? undefined : from + bits;
  }

  private addEntry(element: Element): void {
    const repeat = element.child('RepeatEntry');
    const count = repeat ? this.scope.size(repeat.need('Count')) : 1;
    const gap = repeat?.child('Offset');
    if (gap && this.scope.size(gap) !== 0) throw gap.unsupported();
    const isOnce = count === 1;
    const repeated = (of: Type): Type => ({ kind: 'array', of, count });

    if (element.name === 'ContainerRefEntry') {
      const container = this.scope.library.follow(element, 'containerRef', 'container');
      if (isOnce) return this.inline(container, this.position);
      const group = new Layout(this.scope.branch(), this.origins, 0, true);
      group.inline(container, 0);
      return this.push(
        { name: container.string('name'), type: repeated({ kind: 'group', entries: group.entries }) },
        element,
      );
    }
    if (element.name === 'FixedValueEntry') {
      if (repeat) throw repeat.unsupported();
      return this.push(readConstant(element), element);
    }
    const [definition, item] = this.readReference(element);
    const typed = isOnce ? item : wrapped(item, repeated);
    const { name } = this.scope.add(definition, typed.type);
    const [start, bits] = [this.position, fixedBits(typed.type)];
    for (const entry of entriesFor(name, typed)) this.push(entry, element);
    // Whichever calibrator applies, the field takes the same bits.
    if (
      this.when.length === 0 &&
      start !== undefined &&
      bits &&
      typed.cases?.every(({ type }) => fixedBits(type) === bits)
    )
      this.position = start + bits;
  }

  private readReference(element: Element): [Element, Typed] {
    const { scope } = this;
    const dimensions = element.child('DimensionList');
    if (/^(Array)?ParameterRefEntry$/.test(element.name)) {
      const parameter = scope.library.follow(element, 'parameterRef', 'parameter');
      refuseUnread(parameter);
      return [parameter, readType(parameter, 'parameterTypeRef', scope, dimensions)];
    }
    if (!/^(Array)?ArgumentRefEntry$/.test(element.name) || !scope.args) throw element.unsupported();
    const name = element.optional('parameterRef') ?? element.string('argumentRef');
    const argument = scope.args.get(name);
    if (!argument) throw element.unusable(`the command has no argument "${name}". ${suggest(name, scope.args.keys())}`);
    return [argument, readType(argument, 'argumentTypeRef', scope, dimensions)];
  }

  private inline(container: Element, start: number | undefined): void {
    const { library } = this.scope;
    const addWithBases = (element: Element): void =>
      library.inside(element, () => {
        const base = element.child('BaseContainer');
        const criteria = base?.child('RestrictionCriteria');
        if (criteria) throw criteria.unsupported('<RestrictionCriteria> on a container that is part of another');
        if (base) addWithBases(library.follow(base, 'containerRef', 'container'));
        this.addEntries(element, start);
      });
    addWithBases(container);
    this.fill(container, start);
    refuseUnread(container, ['EntryList']);
  }

  private moveTo(location: Element | undefined, start: number | undefined): void {
    if (!location) return;
    const distance = this.scope.size(location);
    const anchors = { previousEntry: this.position, containerStart: start, containerEnd: 'end' } as const;
    const anchor = location.choice('referenceLocation', anchors, 'previousEntry');
    const isRelative = (location.optional('referenceLocation') ?? 'previousEntry') === 'previousEntry';

    if (isRelative && (typeof distance !== 'number' || distance >= 0)) {
      if (distance !== 0) this.push({ ...padding(0), type: { kind: 'bytes', bits: distance } }, location);
    } else if (anchor === 'end' && distance === 0 && start === 0 && !this.inArray) {
      this.push(padding('rest'), location);
    } else {
      const target = typeof anchor === 'number' && typeof distance === 'number' ? anchor + distance : -1;
      const ahead = target - (this.position ?? Infinity);
      if (target < 0 || (this.inArray && ahead < 0)) throw location.unsupported(`this <${location.name}>`);
      if (ahead !== 0) this.push(this.inArray ? padding(ahead) : { ...padding(0), offset: target }, location);
    }
  }
}

/** Bits that a value has beyond the entry's size are dropped from its front. */
function readConstant(element: Element): Entry {
  const hex = readHex(element, element.string('binaryValue'));
  const bits = element.number('sizeInBits', hex.length * 4);
  if (!Number.isInteger(bits) || bits < 1 || bits > 2 ** 20)
    throw element.error('sizeInBits must be a whole number, from 1 to 1,048,576.');
  return constant(element.optional('name') ?? 'constant', bits, BigInt(`0x${hex}`));
}

export function constant(name: string, bits: number, value: bigint): Entry {
  const hex = BigInt.asUintN(bits, value).toString(16);
  if (bits <= 64) return { name, hidden: true, type: { kind: 'integer', bits }, fixed: `0x${hex}` };
  return { name, hidden: true, type: { kind: 'bytes', bits }, fixed: hex.padStart(Math.ceil(bits / 8) * 2, '0') };
}
