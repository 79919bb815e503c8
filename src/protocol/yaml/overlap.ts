// Packets that cannot be told apart.

import type { TextPacket } from '../dictionary.js';
import { around, type Check } from '../fields/condition.js';
import type { Slot } from '../fields/members.js';
import { Scalar } from '../fields/scalar.js';
import { DictionaryError, type Kind, type Kinds } from '../packets/kinds.js';
import type { Layout } from '../packets/layout.js';
import type { Value } from '../protocol.js';
import { Pattern } from '../text/pattern.js';

/** What a packet's conditions allow in one field, with raw values that lie on each side of every bound. */
interface Demand {
  samples: Value[];
  /** The one number that it allows, as most do. Comparing these keeps thousands of packets quick to check. */
  only?: Value;
  allows(value: Value): boolean;
}
type Demands = Map<string, Demand>;

/** Packets have fields of their own, so one is known by where it lies. */
function keyOf({ position, codec, entry }: Slot): string {
  return position === undefined || !(codec instanceof Scalar)
    ? entry.name
    : `${position}:${codec.bits}:${codec.format.min}`;
}

function demandsOf(layout: Layout): Demands {
  const byField = new Map<string, Check[]>();
  for (let one: Layout | undefined = layout; one; one = one.base) {
    for (const check of one.checks) {
      const keys = new Set(check.terms.map(({ slot }) => keyOf(slot)));
      if (keys.size === 1) for (const key of keys) byField.set(key, [...(byField.get(key) ?? []), check]);
    }
  }
  const demand = (checks: Check[]): Demand => ({
    samples: checks.flatMap(({ terms }) => terms.flatMap(around)),
    only:
      checks.length === 1 && checks[0].simple && checks[0].terms[0].operator === '='
        ? checks[0].terms[0].value
        : undefined,
    allows(value) {
      const raws: Value[] = [];
      for (const { terms } of checks) raws[terms[0].slot.index] = value;
      return checks.every((check) => check.holds(raws));
    },
  });
  return new Map([...byField].map(([key, checks]) => [key, demand(checks)]));
}

function meet(a: Demands, b: Demands): boolean {
  for (const [key, one] of a) {
    const other = b.get(key);
    if (one.only !== undefined && other?.only !== undefined && one.only !== other.only) return false;
    const both = (value: Value): boolean => other!.allows(value) && one.allows(value);
    if (other && !one.samples.some(both) && !other.samples.some(both)) return false;
  }
  return true;
}

function covers(wide: Demands, narrow: Demands): boolean {
  return [...wide].every(([key, outer]) => {
    const inner = narrow.get(key);
    return inner && [...inner.samples, ...outer.samples].every((value) => !inner.allows(value) || outer.allows(value));
  });
}

const sameWay = (a: { direction?: string }, b: { direction?: string }): boolean =>
  !a.direction || !b.direction || a.direction === b.direction;

/** Of packets that overlap, only a general one after a special one is clearly meant. */
export function checkOverlaps(kinds: Kinds, own: Set<string>): void {
  const known = new Map<Kind, Demands>();
  const demands = (kind: Kind): Demands => known.get(kind) ?? known.set(kind, demandsOf(kind.layout)).get(kind)!;
  for (const kind of kinds.all.filter(({ name }) => own.has(name))) {
    const mine = demands(kind);
    if (!meet(mine, mine)) throw new DictionaryError(kind.name, 'no packet can meet its "when".');
    for (const earlier of kind.base?.children ?? kinds.roots) {
      if (earlier === kind) break;
      if (!sameWay(kind, earlier) || !meet(mine, demands(earlier))) continue;
      const advice = `Tell them apart by "direction", or by "when" on a field that both have in one place, or write "extends: ${earlier.name}".`;
      if (covers(demands(earlier), mine)) {
        throw new DictionaryError(
          kind.name,
          `it would never be received, since ${earlier.name} fits the same bytes. ${advice}`,
        );
      }
      if (!covers(mine, demands(earlier)))
        throw new DictionaryError(kind.name, `its "when" overlaps that of ${earlier.name}. ${advice}`);
    }
  }
}

export function checkLineOverlaps(packets: TextPacket[]): void {
  const shapeOf = ({ parts }: TextPacket): string =>
    JSON.stringify(
      parts.map((part) => (typeof part === 'string' ? part : [part.type, part.labels, part.width, part.optional])),
    );
  const seen: { pattern: Pattern; shape: string }[] = [];
  for (const packet of packets) {
    const shape = shapeOf(packet);
    const line = packet.parts.every((part) => typeof part === 'string') ? packet.parts.join('') : undefined;
    const earlier = seen.find(
      ({ pattern, shape: other }) =>
        sameWay(packet, pattern.packet) && (other === shape || (line && pattern.match(line))),
    );
    if (earlier)
      throw new DictionaryError(
        packet.name,
        `it would never be received, since ${earlier.pattern.name} fits the same line.`,
      );
    seen.push({ pattern: new Pattern(packet), shape });
  }
}
