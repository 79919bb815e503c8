import { UserError } from '../../support/errors.js';
import type { Container, Role } from '../dictionary.js';
import { FieldError, Reader, type Numeric } from '../fields/codec.js';
import { checkOf, comparisonOf, type Check } from '../fields/condition.js';
import { Members, type ScalarSlot, type Slot } from '../fields/members.js';
import { Scalar } from '../fields/scalar.js';
import { Scope } from '../fields/scope.js';
import type { Count, Value } from '../protocol.js';
import type { Counter, SendCounters } from './send-counters.js';

/** A field that the sender fills in. */
export interface Duty {
  readonly slot: ScalarSlot;
  readonly role: Role;
  /** For a sequence counter, the fields whose values pick which one. */
  readonly per: readonly ScalarSlot[];
  /** Counts are numbers, so one that is wider is followed by its low 53 bits. */
  readonly modulus: number;
}

/** A container's own and inherited entries and conditions, resolved. */
export class Layout {
  readonly members: Members;
  /** What tells it from the other children of its base. */
  readonly checks: readonly Check[];
  readonly duties: readonly Duty[];
  /** By slot. */
  readonly defaults: readonly (Value | undefined)[];
  readonly allowLonger: boolean;
  private readonly counter: Duty | undefined;

  constructor(
    container: Container,
    readonly base: Layout | undefined,
  ) {
    const inherited = base?.members.slots.filter(({ entry }) => !entry.placeholder) ?? [];
    const scope = Scope.of(inherited);
    for (const entry of container.entries) scope.add(entry);
    this.members = new Members(scope.slots);
    this.allowLonger = container.allowLonger ?? base?.allowLonger ?? false;

    const find = (reference: string): Slot => {
      try {
        return scope.find(reference);
      } catch (error) {
        throw FieldError.within(reference, error);
      }
    };
    const own = flatten(scope.slots.slice(inherited.length));
    const fixed = own.filter(({ entry }) => entry.fixed !== undefined);
    this.checks = [
      ...(container.when ?? []).map((condition) => checkOf(condition, (reference) => find(reference))),
      ...fixed.map((slot) => comparisonOf(slot, { field: slot.entry.name, operator: '=', value: slot.entry.fixed! })),
    ];

    const duties = own.flatMap((slot) => {
      const { role } = slot.entry;
      if (!role || !(slot.codec instanceof Scalar)) return [];
      const per = role.kind === 'sequence' ? (role.per ?? []).map((name) => scope.findNumber(name)) : [];
      return [{ slot: slot as ScalarSlot, role, per, modulus: Math.min(Number(slot.codec.format.max) + 1, 2 ** 53) }];
    });
    this.duties = [...(base?.duties ?? []), ...duties];
    this.counter = this.duties.find(({ role }) => role.kind === 'sequence' && !role.unchecked);

    const defaults = [...(base?.defaults ?? [])];
    for (const [name, value] of Object.entries(container.defaults ?? {})) defaults[find(name).index] = value;
    this.defaults = defaults;
  }

  /** By slot, the raw values of as much of the content as can be read. */
  skim(content: Uint8Array): (Value | undefined)[] {
    const reader = new Reader(content, true);
    try {
      this.members.read(reader);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
    return reader.raws;
  }

  /** Undefined if the content is too short to hold the slot. */
  peek(content: Uint8Array, { codec, position, index, checks }: Slot): Value | undefined {
    if (position === undefined || checks || !(codec instanceof Scalar) || codec.bcd) return this.skim(content)[index];
    return position + codec.bits <= 8 * content.length ? codec.format.get(content, position) : undefined;
  }

  count(content: Uint8Array): Count | undefined {
    const { counter } = this;
    const value = counter && (this.peek(content, counter.slot) as Numeric | undefined);
    if (value === undefined) return undefined;
    const { modulus } = counter!;
    const key = counterKey(counter!, (slot) => this.peek(content, slot));
    return { key, value: typeof value === 'bigint' ? Number(value % BigInt(modulus)) : value, modulus };
  }
}

export type RawOf = (slot: Slot) => Value | undefined;

export function counterOf(duty: Duty, counters: SendCounters, rawOf: RawOf): Counter {
  const { slot, role } = duty;
  return counters.get(slot.entry.name, counterKey(duty, rawOf), role.kind === 'sequence' ? role.start : 0);
}

function counterKey({ slot, role, per }: Duty, rawOf: RawOf): string {
  let key = role.kind === 'sequence' ? role.owner : undefined;
  for (const one of per) key = key === undefined ? String(rawOf(one)) : `${key}/${String(rawOf(one))}`;
  return key ?? slot.entry.name;
}

/** With the members of groups, but not the elements of arrays. */
export function flatten(slots: readonly Slot[]): Slot[] {
  return slots.flatMap((slot) => (slot.codec instanceof Members ? [slot, ...flatten(slot.codec.slots)] : [slot]));
}
