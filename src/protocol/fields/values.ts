// Values as users write them.

import { parse } from 'yaml';
import { showBytes } from '../../support/bytes.js';
import { UserError } from '../../support/errors.js';
import type { Operator } from '../dictionary.js';
import type { Fields, Value } from '../protocol.js';
import type { Numeric, Test } from './codec.js';

export function showValue(value: Value | undefined): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (value instanceof Uint8Array) return `"${showBytes(value)}"`;
  if (Array.isArray(value)) return `[${value.map(showValue).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  return `{ ${Object.entries(value)
    .map(([name, member]) => `${name}: ${showValue(member)}`)
    .join(', ')} }`;
}

/** A number where one can hold the value exactly. */
export function narrow(value: bigint): Numeric {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

const SPECIAL = new Map([
  ['nan', NaN],
  ['inf', Infinity],
  ['infinity', Infinity],
]);

/** Undefined for what is no number. Integers keep every digit. */
export function numberIn(value: Value): Numeric | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return value;
  if (typeof value !== 'string') return undefined;
  const [, sign, digits] = /^([-+−]?)(.*)$/s.exec(value.trim().replace(/(?<=[\da-f])_(?=[\da-f])/gi, ''))!;
  const negative = sign !== '' && sign !== '+';
  if (/^(\d+|0x[\da-f]+|0b[01]+|0o[0-7]+)$/i.test(digits)) return narrow(negative ? -BigInt(digits) : BigInt(digits));
  const size = /^(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(digits) ? Number(digits) : SPECIAL.get(digits.toLowerCase());
  return size !== undefined && negative ? -size : size;
}

export function toNumber(value: Value): Numeric {
  const number = numberIn(value);
  if (number === undefined) throw new UserError(`${showValue(value)} is not a number.`);
  return number;
}

/** How many digits follow the point when the number is written out. */
export function decimalsOf(value: number): number {
  const [digits, exponent] = value.toExponential().split('e');
  return Math.max(0, (digits.split('.')[1]?.length ?? 0) - Number(exponent));
}

/** Lists and mappings in a step are written as in YAML, and their items stay text. */
function parseFlow(text: string): unknown {
  try {
    return parse(text, { schema: 'failsafe', logLevel: 'error' });
  } catch {
    return undefined;
  }
}

export function toList(value: Value): ArrayLike<Value> {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return value;
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return [value];
  if (typeof value === 'string' && !/[[{"]/.test(value)) return value.split(/[\s,]+/).filter(Boolean);
  const list = typeof value === 'string' && parseFlow(value.trimStart().startsWith('[') ? value : `[${value}]`);
  if (Array.isArray(list)) return list as Value[];
  throw new UserError(`${showValue(value)} is not a list. Write one as [1, 2, 3].`);
}

export function isMapping(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

export function toMapping(value: Value): Fields {
  const mapping = typeof value === 'string' ? parseFlow(value) : value;
  if (isMapping(mapping)) return mapping;
  throw new UserError(`${showValue(value)} is not a group of fields. Write one as { x: 1, y: 2 }.`);
}

/** A test for values that have no order. A value that is absent fails it either way. */
export function equality(operator: Operator, what: string, equals: (value: Value) => boolean, margin?: number): Test {
  if (margin) throw new UserError(`± needs a number, but this is ${what}.`);
  if (operator === '=') return (value) => value !== undefined && equals(value);
  if (operator === '!=') return (value) => value !== undefined && !equals(value);
  throw new UserError(`"${operator}" needs a number, but this is ${what}.`);
}

/** Numbers and bigints compare exactly with each other, as long as === is not used. */
export const COMPARE: Record<Operator, (a: Numeric, b: Numeric) => boolean> = {
  '=': (a, b) => (a <= b && a >= b) || (Number.isNaN(a) && Number.isNaN(b)),
  '!=': (a, b) => !COMPARE['='](a, b),
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};
