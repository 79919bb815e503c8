import { suggest, UserError } from '../../support/errors.js';
import type { Entry, Reference, Size, Type } from '../dictionary.js';
import { FieldError, MAX_CONTENT, type Codec } from './codec.js';
import { checkOf } from './condition.js';
import { List } from './list.js';
import { Members, type ScalarSlot, type Slot } from './members.js';
import { Bytes, Text } from './octets.js';
import { Scalar } from './scalar.js';
import { sizerOf, type Sizer } from './size.js';
import { TimeCode } from './time.js';

const DEEPEST = 32;

/** Turns entries into slots one after another, and finds the earlier ones that they refer to. */
export class Scope {
  readonly slots: Slot[];
  /** Where the next entry begins, while that is the same in every packet. */
  private at: number | undefined;
  private nextIndex: number;

  /** The scope of a packet, which goes on from the slots that it inherits. */
  static of(inherited: readonly Slot[]): Scope {
    const last = inherited.at(-1);
    const scope = new Scope(undefined, last ? endOf(last) : 0);
    scope.slots.push(...inherited);
    scope.nextIndex = last ? last.index + 1 : 0;
    return scope;
  }

  private constructor(
    private readonly outer: Scope | undefined,
    at: number | undefined,
    private readonly depth = 0,
  ) {
    this.slots = [];
    this.at = at;
    this.nextIndex = 0;
  }

  add(entry: Entry): void {
    try {
      // As a key it would set the prototype of the packet's fields.
      if (typeof entry.name !== 'string' || entry.name === '__proto__') throw new UserError('this cannot be a name.');
      const { offset } = entry;
      if (offset !== undefined && (this.outer || !Number.isInteger(offset) || offset < 0 || offset > 8 * MAX_CONTENT)) {
        throw new UserError(
          this.outer ? 'a field in a group cannot have an offset.' : `${offset} cannot be an offset.`,
        );
      }
      const position = offset ?? this.at;
      const codec = this.codecOf(entry.type, entry.when ? undefined : position, this.depth);
      if (entry.role && !(codec instanceof Scalar && Number(codec.format.min) === 0)) {
        throw new UserError('only an unsigned integer can have a role.');
      }
      const checks = entry.when?.map((condition) => checkOf(condition, (reference) => this.find(reference)));
      const previous = this.slots.at(-1);
      const alternative = checks && previous?.checks && previous.entry.name === entry.name;
      const index = alternative ? previous.index : this.newIndex();
      const slot = { index, entry, codec, position, checks, alternative };
      this.slots.push(slot);
      this.at = endOf(slot);
    } catch (error) {
      throw FieldError.within(entry.name, error);
    }
  }

  find(reference: Reference): Slot {
    const slot = this.lookUp(reference);
    if (slot) return slot;
    throw new UserError(`there is no earlier field "${reference}". ${suggest(reference, this.names())}`);
  }

  findNumber(reference: Reference): ScalarSlot {
    const slot = this.find(reference);
    if (slot.codec instanceof Scalar) return slot as ScalarSlot;
    throw new UserError(`"${reference}" is not a number.`);
  }

  private lookUp(reference: Reference): Slot | undefined {
    return lookIn(this.slots, reference) ?? this.outer?.lookUp(reference);
  }

  private names(): string[] {
    return [...this.slots.map(({ entry }) => entry.name), ...(this.outer?.names() ?? [])];
  }

  private newIndex(): number {
    return this.outer ? this.outer.newIndex() : this.nextIndex++;
  }

  private codecOf(type: Type, position: number | undefined, depth: number): Codec {
    if (depth > DEEPEST) throw new UserError(`groups and arrays nest at most ${DEEPEST} deep.`);
    switch (type.kind) {
      case 'integer':
      case 'float':
        return new Scalar(type);
      case 'bytes':
        return new Bytes(this.sizerOf(type.bits, 8), type.bits === 'rest');
      case 'string':
        return new Text(type, type.bits === undefined ? undefined : this.sizerOf(type.bits, 8));
      case 'time':
        return new TimeCode(type);
      case 'array':
        return new List(
          this.codecOf(type.of, undefined, depth + 1),
          this.sizerOf(type.count, 1),
          type.count === 'rest',
        );
      case 'group': {
        const inner = new Scope(this, position, depth + 1);
        for (const entry of type.entries) inner.add(entry);
        return new Members(inner.slots);
      }
      default:
        throw new UserError('its type is of no known kind.');
    }
  }

  private sizerOf(size: Size, unit: number): Sizer {
    return sizerOf(size, unit, (reference) => Object.assign(this.findNumber(reference), { givesSize: true }));
  }
}

function endOf({ position, codec, checks }: Slot): number | undefined {
  return position === undefined || checks || codec.bits === undefined ? undefined : position + codec.bits;
}

function lookIn(slots: readonly Slot[], reference: Reference): Slot | undefined {
  const whole = slots.findLast(({ entry }) => entry.name === reference);
  if (whole) return whole;
  const group = slots.findLast(
    ({ entry, codec }) => codec instanceof Members && reference.startsWith(`${entry.name}.`),
  );
  return group && lookIn((group.codec as Members).slots, reference.slice(group.entry.name.length + 1));
}
