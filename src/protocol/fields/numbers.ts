// How numbers lie on the wire.

import { UserError } from '../../support/errors.js';
import type { FloatType, IntegerType } from '../dictionary.js';
import { getBits, getWideBits, putBits, putWideBits } from './bits.js';
import type { Numeric } from './codec.js';

export interface NumberFormat {
  readonly little: boolean;
  readonly lsb: boolean;
  readonly min: Numeric;
  readonly max: Numeric;
  get(bytes: Uint8Array, at: number): Numeric;
  put(bytes: Uint8Array, at: number, raw: Numeric): void;
  /** The nearest number that a float can hold. Integers have none. */
  round?(value: number): number;
}

const WIDEST_NUMBER = 53;
const formats = new Map<string, NumberFormat>();

/** A large dictionary has thousands of fields, but few formats. */
export function formatOf(type: IntegerType | FloatType): NumberFormat {
  const lsb = type.bitOrder === 'lsb';
  const little = type.endian === undefined ? lsb : type.endian === 'little';
  const encoding = type.kind === 'float' ? 'float' : (type.encoding ?? 'unsigned');
  const { bits } = type;
  if (encoding === 'float' ? ![16, 32, 64].includes(bits) : !(Number.isInteger(bits) && bits >= 1 && bits <= 64)) {
    throw new UserError(
      `${encoding === 'float' ? 'a float has 16, 32 or' : 'an integer has 1 to'} 64 bits, not ${bits}.`,
    );
  }
  const key = `${encoding} ${bits} ${little} ${lsb}`;
  if (!formats.has(key)) {
    const format = encoding === 'float' ? float(bits, little, lsb) : integer(encoding, bits, little, lsb);
    formats.set(key, { little, lsb, ...format });
  }
  return formats.get(key)!;
}

type Format = Omit<NumberFormat, 'little' | 'lsb'>;

function integer(encoding: Required<IntegerType>['encoding'], bits: number, little: boolean, lsb: boolean): Format {
  if (bits <= WIDEST_NUMBER && (encoding === 'unsigned' || encoding === 'twosComplement')) {
    const span = 2 ** bits;
    const min = encoding === 'unsigned' ? 0 : -span / 2;
    const max = min + (span - 1);
    return {
      min,
      max,
      get(bytes, at) {
        const pattern = getBits(bytes, at, bits, little, lsb);
        return pattern > max ? pattern - span : pattern;
      },
      put: (bytes, at, raw) => putBits(bytes, at, bits, little, lsb, raw < 0 ? Number(raw) + span : Number(raw)),
    };
  }
  const { min, max, fromPattern, toPattern } = patternsOf(encoding, bits);
  const wide = bits > WIDEST_NUMBER;
  return {
    min: wide ? min : Number(min),
    max: wide ? max : Number(max),
    get: (bytes, at) =>
      wide
        ? fromPattern(getWideBits(bytes, at, bits, little, lsb))
        : Number(fromPattern(BigInt(getBits(bytes, at, bits, little, lsb)))),
    put(bytes, at, raw) {
      if (wide) putWideBits(bytes, at, bits, little, lsb, toPattern(BigInt(raw)));
      else putBits(bytes, at, bits, little, lsb, Number(toPattern(BigInt(raw))));
    },
  };
}

interface Patterns {
  min: bigint;
  max: bigint;
  fromPattern(pattern: bigint): bigint;
  toPattern(value: bigint): bigint;
}

function patternsOf(encoding: Required<IntegerType>['encoding'], bits: number): Patterns {
  const half = 1n << BigInt(bits - 1);
  const ones = 2n * half - 1n;
  const signed = (
    min: bigint,
    negative: (pattern: bigint) => bigint,
    pattern: (value: bigint) => bigint,
  ): Patterns => ({
    min,
    max: half - 1n,
    fromPattern: (bits) => (bits < half ? bits : negative(bits)),
    toPattern: (value) => (value < 0n ? pattern(value) : value),
  });
  switch (encoding) {
    case 'unsigned':
      return { min: 0n, max: ones, fromPattern: BigInt, toPattern: BigInt };
    case 'twosComplement':
      return signed(
        -half,
        (pattern) => pattern - ones - 1n,
        (value) => value + ones + 1n,
      );
    case 'onesComplement':
      return signed(
        1n - half,
        (pattern) => pattern - ones,
        (value) => value + ones,
      );
    case 'signMagnitude':
      return signed(
        1n - half,
        (pattern) => half - pattern,
        (value) => half - value,
      );
    case 'bcd':
      return {
        min: 0n,
        max: BigInt(ones.toString(16).replaceAll('f', '9')),
        fromPattern(pattern) {
          if (/[a-f]/.test(pattern.toString(16))) throw new UserError(`0x${pattern.toString(16)} is not decimal`);
          return BigInt(pattern.toString(16));
        },
        toPattern: (value) => BigInt(`0x${value}`),
      };
    default:
      throw new UserError(`"${String(encoding)}" is no encoding of integers.`);
  }
}

const scratch = new DataView(new ArrayBuffer(8));

function float(bits: number, little: boolean, lsb: boolean): Format {
  if (bits === 64) {
    return {
      min: -Number.MAX_VALUE,
      max: Number.MAX_VALUE,
      round: Number,
      get(bytes, at) {
        scratch.setUint32(0, getBits(bytes, at, 32, little, lsb), little);
        scratch.setUint32(4, getBits(bytes, at + 32, 32, little, lsb), little);
        return scratch.getFloat64(0, little);
      },
      put(bytes, at, raw) {
        scratch.setFloat64(0, Number(raw), little);
        putBits(bytes, at, 32, little, lsb, scratch.getUint32(0, little));
        putBits(bytes, at + 32, 32, little, lsb, scratch.getUint32(4, little));
      },
    };
  }
  const [fromPattern, toPattern, max] = bits === 32 ? [fromSingle, toSingle, 0x7f7fffff] : [fromHalf, toHalf, 0x7bff];
  return {
    min: -fromPattern(max),
    max: fromPattern(max),
    round: (value) => fromPattern(toPattern(value)),
    get: (bytes, at) => fromPattern(getBits(bytes, at, bits, little, lsb)),
    put: (bytes, at, raw) => putBits(bytes, at, bits, little, lsb, toPattern(Number(raw))),
  };
}

function fromSingle(pattern: number): number {
  scratch.setUint32(0, pattern);
  return scratch.getFloat32(0);
}

function toSingle(value: number): number {
  scratch.setFloat32(0, value);
  return scratch.getUint32(0);
}

function fromHalf(pattern: number): number {
  const [sign, exponent, fraction] = [pattern & 0x8000 ? -1 : 1, (pattern >> 10) & 31, pattern & 1023];
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}

function toHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const size = Math.min(Math.abs(value), 2 ** 16);
  const exponent = Math.max(-14, Math.floor(Math.log2(size)));
  const steps = size * 2 ** (10 - exponent);
  const rounded = steps % 1 === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
  return (value < 0 || Object.is(value, -0) ? 0x8000 : 0) | ((exponent + 14) * 1024 + rounded);
}
