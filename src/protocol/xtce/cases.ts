import type { Condition, Entry, Literal, Operator, Role, Type } from '../dictionary.js';

const OPPOSITE: Record<Operator, Operator> = { '=': '!=', '!=': '=', '<': '>=', '<=': '>', '>': '<=', '>=': '<' };

/** A type that applies only if earlier fields have certain values. */
export interface Case {
  when: Condition[];
  type: Type;
}

/** A type as one field uses it. */
export interface Typed {
  type: Type;
  /** The first of these that holds takes the place of `type`. */
  cases?: Case[];
  role?: Role;
  default?: Literal;
}

/** The same field as an element of something larger, such as an array. */
export function wrapped({ type, cases }: Typed, wrap: (type: Type) => Type): Typed {
  return { type: wrap(type), cases: cases?.map((one) => ({ when: one.when, type: wrap(one.type) })) };
}

/** One entry, or one for each case, of which exactly one is present in any packet. */
export function entriesFor(name: string, { cases, ...entry }: Typed): Entry[] {
  if (!cases?.length) return [{ name, ...entry }];
  return [...cases, { when: [], type: entry.type }].map(({ when, type }, index) => ({
    name,
    ...entry,
    type,
    when: [...cases.slice(0, index).map((earlier) => notAll(earlier.when)), ...when],
  }));
}

function notAll(conditions: Condition[]): Condition {
  const not = (one: Condition): Condition[] =>
    'any' in one ? one.any.map(notAll) : [{ ...one, operator: OPPOSITE[one.operator] }];
  return { any: conditions.map(not) };
}
