// What binary and text fields have in common: names, labels, calibration, ranges and conditions.

import type { Calibration, Comparison, Condition, Meaning } from '../dictionary.js';
import { toLiteral, type Place } from './place.js';
import type { FieldSpec, WhenSpec } from './schema.js';

export const MEANING_KEYS = ['enum', 'scale', 'offset', 'polynomial', 'points', 'min', 'max', 'unit'];

export function checkFieldName(name: string, place: Place): void {
  if (/^[\p{L}_][\p{L}\p{N}_-]*$/u.test(name)) return;
  throw place.error(`"${name}" cannot name a field: begin with a letter, and go on with letters, digits, "_" or "-".`);
}

export function meaningOf(spec: FieldSpec, place: Place): Meaning {
  const ways = [['enum'], ['scale', 'offset'], ['polynomial'], ['points']].flatMap(
    (keys) => keys.find((key) => key in spec) ?? [],
  );
  if (ways.length > 1) throw place.at(ways[1]).error(`"${ways[1]}" does not go with "${ways[0]}".`);
  if (spec.scale === 0) throw place.at('scale').error('"scale" cannot be zero.');
  const { min, max, unit } = spec;
  if (Number(min) > Number(max)) throw place.at('min').error('"min" is above "max".');
  return {
    enum: spec.enum && labelsOf(spec.enum, place.at('enum')),
    calibration: calibrationOf(spec),
    range: min === undefined && max === undefined ? undefined : { min, max },
    unit,
  };
}

function labelsOf(spec: NonNullable<FieldSpec['enum']>, place: Place): Meaning['enum'] {
  const items = Array.isArray(spec) ? spec.map((label, value) => [label, value] as const) : Object.entries(spec);
  const seen = new Map<string, string>();
  for (const [label, value] of items) {
    if (/^(-?\d+|0x[\da-f]+)$/i.test(label) && typeof value === 'string' && /^\p{L}/u.test(value))
      throw place.at(label).error(`The label comes first: write ${value}: ${label}.`);
    const other = seen.get(String(value));
    if (other !== undefined)
      throw place.at(label).error(`${label} has the same value as ${other}, so it would never be received.`);
    seen.set(String(value), label);
  }
  return items.map(([label, value]) => ({ label, value }));
}

function calibrationOf({ scale, offset, polynomial, points }: FieldSpec): Calibration | undefined {
  if (points) return { kind: 'spline', points, order: 1, extrapolate: true };
  if (polynomial) return { kind: 'polynomial', coefficients: polynomial };
  return scale === undefined && offset === undefined
    ? undefined
    : { kind: 'polynomial', coefficients: [offset ?? 0, scale ?? 1] };
}

export function conditionsOf(when: WhenSpec = {}): Condition[] {
  return Object.entries(when).flatMap(([field, wanted]): Condition[] => {
    const compare = (operator: Comparison['operator'], value: unknown): Comparison[] =>
      value === undefined ? [] : [{ field, operator, value: toLiteral(value)! }];
    if (Array.isArray(wanted)) return [{ any: wanted.map((value) => compare('=', value)) }];
    if (typeof wanted !== 'object') return compare('=', wanted);
    return [...compare('>=', wanted.min), ...compare('<=', wanted.max), ...compare('!=', wanted.not)];
  });
}
