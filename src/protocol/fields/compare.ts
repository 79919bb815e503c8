// Comparisons of numbers, labels and truth values.

import { UserError } from '../../support/errors.js';
import type { Operator } from '../dictionary.js';
import type { Value } from '../protocol.js';
import type { Numeric, Test } from './codec.js';
import type { Scalar } from './scalar.js';
import { COMPARE, decimalsOf, equality } from './values.js';

export function scalarTest(scalar: Scalar, operator: Operator, expected: Value, margin = 0): Test {
  if (scalar.type.boolean) {
    const truth = scalar.truthOf(expected);
    return equality(operator, 'true or false', (value) => value === truth, margin);
  }
  const number = scalar.numberOf(expected);
  const exact = operator === '=' || operator === '!=';
  if (margin < 0 || (margin > 0 && !exact)) throw new UserError('± takes a positive number, and goes with = or !=.');
  if (scalar.labels && exact && margin === 0) {
    const label = scalar.cook(scalar.exactly(number));
    return equality(operator, 'a label', (value) => value === label);
  }

  let holds: (value: Numeric) => boolean;
  if (margin > 0) {
    if (operator === '=') refuseImpossible(scalar, '>=', Number(number) - margin);
    if (operator === '=') refuseImpossible(scalar, '<=', Number(number) + margin);
    const near = nearness(number, margin, scalar.curve ? undefined : scalar.format.round);
    holds = operator === '=' ? near : (value) => !near(value);
  } else {
    const target = heldAs(scalar, number, exact);
    refuseImpossible(scalar, operator, target);
    holds = (value) => COMPARE[operator](value, target);
  }
  return (value) => {
    const actual = typeof value === 'string' ? scalar.labels?.get(value) : value;
    return (typeof actual === 'number' || typeof actual === 'bigint') && holds(actual);
  };
}

/**
 * The value of the field that a written number stands for: 0.1 as a 32-bit float holds it, or the nearest step of a
 * scale if that reads the same to as many decimals as were written.
 */
function heldAs(scalar: Scalar, number: Numeric, needed: boolean): Numeric {
  const raw = scalar.nearestRaw(number);
  if (raw === undefined) {
    if (needed) throw new UserError(scalar.misfit(number));
    return number;
  }
  if (!scalar.curve) return raw;
  const held = scalar.curve.apply(Number(raw));
  if (scalar.format.round || held === Number(number)) return held;
  if (!needed) return number;
  if (Math.abs(held - Number(number)) <= 0.5 * 10 ** -decimalsOf(Number(number))) return held;
  throw new UserError(`it is never exactly ${number}: the nearest value is ${held}. Write that, or add ± a margin.`);
}

function refuseImpossible(scalar: Scalar, operator: Operator, bound: Numeric): void {
  const extremes = scalar.extremes();
  if (!extremes || operator === '=' || operator === '!=' || extremes.some((end) => COMPARE[operator](end, bound)))
    return;
  throw new UserError(`it is never ${operator} ${bound}: the range is ${extremes[0]} to ${extremes[1]}.`);
}

/** Bounds are inclusive, so rounding must not push 21.6 out of 21.5 ± 0.1. */
function nearness(centre: Numeric, margin: number, round?: (value: number) => number): (value: Numeric) => boolean {
  const middle = Number(centre);
  const slack = 2 * Number.EPSILON * (Math.abs(middle) + margin);
  const [low, high] = [middle - margin, middle + margin].map((bound) => round?.(bound) ?? bound);
  const whole = (value: Numeric): boolean => typeof value === 'bigint' || Number.isInteger(value);
  return (value) => {
    if (!whole(centre) || !whole(value)) return value >= low - slack && value <= high + slack;
    const distance = BigInt(value) - BigInt(centre);
    return distance >= -margin && distance <= margin;
  };
}
