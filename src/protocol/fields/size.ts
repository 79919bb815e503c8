import { UserError } from '../../support/errors.js';
import type { Reference, Size } from '../dictionary.js';
import { MAX_CONTENT, type Reader, type Writer } from './codec.js';
import type { ScalarSlot } from './members.js';
import { Scalar } from './scalar.js';

/** How many bits or elements a field has. */
export interface Sizer {
  readonly fixed?: number;
  /** Undefined for all that is left. */
  read(reader: Reader): number | undefined;
  /** The size that the field must have, if that is settled before it is written. */
  wanted(writer: Writer): number | undefined;
  /** Makes known the size that the field turned out to have, before it is written. */
  write(writer: Writer, size: number): void;
  /** What settles the size, for a message. */
  readonly source?: string;
}

const nothing = (): undefined => undefined;

/** A prefix counts in steps of `unit`. */
export function sizerOf(size: Size, unit: number, find: (reference: Reference) => ScalarSlot): Sizer {
  if (size === 'rest') return { read: nothing, wanted: nothing, write: nothing };
  if (typeof size === 'number') {
    if (!Number.isInteger(size) || size < 0 || size > 8 * MAX_CONTENT) throw new UserError(`${size} cannot be a size.`);
    return { fixed: size, read: () => size, wanted: () => size, write: nothing };
  }
  if ('prefix' in size) {
    const prefix = new Scalar({ kind: 'integer', bits: size.prefix, endian: size.endian });
    return {
      read: (reader) => Number(prefix.readRaw(reader)) * unit,
      wanted: nothing,
      write(writer, actual) {
        if (actual / unit > prefix.format.max) throw new UserError(`its length is limited to ${prefix.format.max}.`);
        prefix.write(writer, actual / unit);
      },
    };
  }

  const { field, slope = 1, intercept = 0, calibrated } = size;
  const { index, codec, entry } = find(field);
  const curve = calibrated ? codec.curve : undefined;
  function sizeFor(raw: unknown): number {
    const result = slope * (curve?.apply(Number(raw)) ?? Number(raw)) + intercept;
    if (Number.isSafeInteger(result) && result >= 0) return result;
    throw new UserError(`${field} = ${String(raw)} gives it an impossible size`);
  }
  return {
    source: field,
    read: (reader) => sizeFor(reader.raws[index]),
    wanted: (writer) => (writer.open[index] || entry.role ? undefined : sizeFor(writer.raws[index])),
    write(writer, actual) {
      if (!writer.open[index] || entry.role) return;
      const value = (actual - intercept) / slope;
      const raw = curve ? codec.nearestRaw(value) : value;
      if (raw === undefined || !Number.isInteger(Number(raw)) || raw < codec.format.min || raw > codec.format.max) {
        throw new UserError(`no value of ${field} stands for its length.`);
      }
      writer.raws[index] = codec.exactly(raw);
      codec.format.put(writer.bytes, writer.positions[index], raw);
      writer.open[index] = false;
    },
  };
}

/** Says why a value has the wrong size. */
export function wrongSize({ source }: Sizer, actual: string, wanted: number | string): UserError {
  return new UserError(
    `it has ${actual}, but ${source === undefined ? 'the field takes' : `${source} says`} ${wanted}.`,
  );
}
