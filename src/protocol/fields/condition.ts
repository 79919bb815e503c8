import { UserError } from '../../support/errors.js';
import type { Comparison, Condition, Operator, Reference } from '../dictionary.js';
import type { Value } from '../protocol.js';
import { FieldError, type Numeric } from './codec.js';
import type { Slot } from './members.js';
import { Scalar } from './scalar.js';
import { COMPARE, narrow, numberIn, toNumber } from './values.js';

/** A condition, ready to be tried on the raw values of a packet's slots. */
export interface Check {
  readonly text: string;
  holds(raws: readonly (Value | undefined)[]): boolean;
  /** The comparisons of which it is made. */
  readonly terms: readonly Term[];
  /** Those that a sender should meet, so that it holds. */
  readonly aims: readonly Term[];
  /** Whether it is no more than its one term's comparison of raw numbers. */
  readonly simple: boolean;
}

export interface Term {
  readonly slot: Slot;
  readonly operator: Operator;
  /** Raw, if the slot is a number. */
  readonly value: Value;
}

export function checkOf(condition: Condition, find: (reference: Reference) => Slot): Check {
  if (!('any' in condition)) return comparisonOf(find(condition.field), condition);
  const lists = condition.any.map((list) => list.map((one) => checkOf(one, find)));
  return {
    text: lists.map((list) => list.map(({ text }) => text).join(' and ')).join(' or '),
    holds: (raws) => lists.some((list) => list.every((check) => check.holds(raws))),
    terms: lists.flat().flatMap(({ terms }) => terms),
    aims: lists[0]?.flatMap(({ aims }) => aims) ?? [],
    simple: false,
  };
}

export function comparisonOf(slot: Slot, { field, operator, value, raw }: Comparison): Check {
  if (!Object.hasOwn(COMPARE, operator)) throw new UserError(`"${operator}" is no comparison.`);
  const { codec, index } = slot;
  const check = (held: Value, test: (value: Value) => boolean, simple = false): Check => {
    const terms = [{ slot, operator, value: held }];
    const holds: Check['holds'] = (raws) => raws[index] !== undefined && test(raws[index]);
    return { text: `${field} ${operator} ${String(value)}`, holds, terms, aims: terms, simple };
  };
  try {
    if (!(codec instanceof Scalar)) return check(value, codec.test(operator, value));
    const items = codec.type.enum?.filter(({ label }) => label === value);
    const namesOneNumber = operator === '=' && items?.length === 1 && items[0].max === undefined;
    if (raw || codec.plain || namesOneNumber) {
      // Labels may look like numbers, as those of a gain do.
      const given = (raw ? numberIn(value) : undefined) ?? value;
      const written =
        codec.labels || codec.plain ? codec.numberOf(given) : toNumber(typeof given === 'boolean' ? +given : given);
      const number = operator === '=' ? codec.exactly(written) : written;
      return check(number, (got) => COMPARE[operator](got as Numeric, number), true);
    }
    const test = codec.test(operator, value);
    const number = codec.type.boolean ? codec.toRaw(value) : (codec.nearestRaw(codec.numberOf(value)) ?? 0);
    return check(number, (got) => test(codec.cook(got)));
  } catch (error) {
    throw FieldError.within(field, error);
  }
}

/** Raw numbers on both sides of a term's bound, which between them meet and fail it. */
export function around({ slot: { codec }, value }: Term): Value[] {
  if (!(codec instanceof Scalar)) return [value];
  const middle = typeof value === 'bigint' || Number.isInteger(value) ? BigInt(value as Numeric) : undefined;
  const near =
    middle === undefined
      ? [value as number, Math.ceil(value as number), Math.floor(value as number)]
      : [middle, middle + 1n, middle - 1n].map(narrow);
  const { min, max, round } = codec.format;
  return near
    .filter((one) => one >= min && one <= max && (round || Number(one) % 1 === 0))
    .map((one) => codec.exactly(one));
}
