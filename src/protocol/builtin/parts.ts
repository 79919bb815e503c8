// Shorthand for writing dictionaries.

import type { Comparison, Dictionary, Entry, IntegerType, Wire } from '../dictionary.js';

export const unsigned = (bits: number): IntegerType => ({ kind: 'integer', bits });

export const uint = (name: string, bits: number, more?: Partial<Entry>): Entry => ({
  name,
  type: unsigned(bits),
  ...more,
});

/** The bytes to the end of the packet, in whose place a user's packet puts its own fields. */
export const rest = (name: string): Entry => ({ name, type: { kind: 'bytes', bits: 'rest' }, placeholder: true });

export const where = (values: Record<string, number>): Comparison[] =>
  Object.entries(values).map(([field, value]) => ({ field, operator: '=', value, raw: true }));

export const bothWays = (wire: Wire): Dictionary['wire'] => ({ toDevice: wire, fromDevice: wire });
