// Bytes and strings.

import { parseHex, sameBytes, showBytes } from '../../support/bytes.js';
import { UserError } from '../../support/errors.js';
import { plural } from '../../support/wording.js';
import type { Operator, StringType } from '../dictionary.js';
import type { Value } from '../protocol.js';
import { getBits, putBits } from './bits.js';
import type { Codec, Reader, Test, Writer } from './codec.js';
import { Scalar } from './scalar.js';
import { wrongSize, type Sizer } from './size.js';
import { equality, numberIn, showValue, toList } from './values.js';

function takeBytes(reader: Reader, bits: number): Uint8Array {
  const at = reader.take(bits);
  // A copy, and never a Buffer, so that whoever gets it may keep or change it.
  if ((at | bits) % 8 === 0) return new Uint8Array(reader.bytes.subarray(at / 8, (at + bits) / 8));
  const bytes = new Uint8Array(Math.ceil(bits / 8));
  const short = 8 * bytes.length - bits;
  return bytes.map((_, i) => getBits(reader.bytes, i ? at + 8 * i - short : at, i ? 8 : 8 - short, false, false));
}

/** Bytes too few for `bits` leave zeros after them. */
function putBytes(writer: Writer, bytes: Uint8Array, bits: number): void {
  const at = writer.take(bits);
  if ((at | bits) % 8 === 0) return writer.bytes.set(bytes, at / 8);
  const short = -bits & 7;
  if (bytes[0] >> (8 - short) > 0) throw new UserError(`it does not fit in ${bits} bits.`);
  bytes.forEach((byte, i) => putBits(writer.bytes, i ? at + 8 * i - short : at, i ? 8 : 8 - short, false, false, byte));
}

export function toBytes(value: Value): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (typeof value === 'string' && !value.trimStart().startsWith('[')) return parseHex(value);
  const items = typeof value === 'string' || Array.isArray(value) ? Array.from(toList(value), numberIn) : [undefined];
  if (items.every((item) => typeof item === 'number' && item === (item & 255)))
    return Uint8Array.from(items as number[]);
  throw new UserError(`${showValue(value)} is not bytes. Write them in hex, as "01 0A".`);
}

export class Bytes implements Codec {
  readonly bits: number | undefined;

  constructor(
    private readonly sizer: Sizer,
    readonly greedy: boolean,
  ) {
    this.bits = sizer.fixed;
  }

  read(reader: Reader): Uint8Array {
    return takeBytes(reader, this.sizer.read(reader) ?? reader.rest & ~7);
  }

  write(writer: Writer, value: Value | undefined): void {
    const bytes = value === undefined ? new Uint8Array() : toBytes(value);
    const bits = this.sizer.wanted(writer) ?? 8 * bytes.length;
    if (value !== undefined) this.checkSize(bytes, bits);
    this.sizer.write(writer, bits);
    putBytes(writer, bytes, bits);
  }

  test(operator: Operator, expected: Value, margin?: number): Test {
    const bytes = toBytes(expected);
    if (this.bits !== undefined) this.checkSize(bytes, this.bits);
    return equality(operator, 'bytes', (value) => value instanceof Uint8Array && sameBytes(value, bytes), margin);
  }

  private checkSize({ length }: Uint8Array, bits: number): void {
    if (length !== Math.ceil(bits / 8)) throw wrongSize(this.sizer, plural(length, 'byte'), Math.ceil(bits / 8));
  }
}

export function toText(value: Value): string {
  if (typeof value !== 'object') return String(value);
  throw new UserError(`${showValue(value)} is not text.`);
}

function tagged({ bits, format }: Scalar, text: Uint8Array): Uint8Array {
  if (text.length > format.max) throw new UserError(`its length is limited to ${format.max}.`);
  const bytes = Buffer.concat([new Uint8Array(bits / 8), text]);
  format.put(bytes, 0, text.length);
  return bytes;
}

function untagged({ bits, format }: Scalar, bytes: Uint8Array): Uint8Array {
  const room = bytes.subarray(bits / 8);
  const length = 8 * bytes.length < bits ? 0 : Number(format.get(bytes, 0));
  if (length <= room.length) return room.subarray(0, length);
  throw new UserError(`its length is given as ${length}, but it has room for ${plural(room.length, 'byte')}`);
}

export class Text implements Codec {
  readonly bits: number | undefined;
  readonly greedy: boolean;
  private readonly terminator: Uint8Array;
  private readonly charset: Required<StringType>['charset'];
  /** The bytes of the smallest character. */
  private readonly step: number;
  private readonly tag: Scalar | undefined;

  constructor(
    type: StringType,
    private readonly sizer: Sizer | undefined,
  ) {
    this.bits = sizer?.fixed;
    this.greedy = type.bits === 'rest';
    this.terminator = parseHex(type.terminator ?? '');
    this.charset = type.charset ?? 'utf-8';
    this.step = this.charset.startsWith('utf-16') ? 2 : 1;
    this.tag = type.tag && new Scalar({ kind: 'integer', bits: type.tag.prefix, endian: type.tag.endian });
    if (!sizer && this.terminator.length === 0) throw new UserError('a string needs a size or a terminator.');
  }

  read(reader: Reader): string {
    if (!this.sizer) return this.readTerminated(reader);
    const bytes = takeBytes(reader, this.sizer.read(reader) ?? reader.rest & ~7);
    if (this.tag) return this.decode(untagged(this.tag, bytes));
    const text = this.decode(bytes.subarray(0, this.endOf(bytes)));
    let end = text.length;
    while (this.bits !== undefined && text[end - 1] === '\0') end--;
    return text.slice(0, end);
  }

  write(writer: Writer, value: Value | undefined): void {
    const wanted = this.sizer?.wanted(writer);
    const text = this.encode(toText(value ?? ''), wanted);
    const whole = Buffer.concat([text, this.terminator]);
    const bits = wanted ?? 8 * whole.length;
    this.sizer?.write(writer, bits);
    putBytes(writer, 8 * whole.length <= bits ? whole : text, bits);
  }

  test(operator: Operator, expected: Value, margin?: number): Test {
    const text = toText(expected);
    this.encode(text, this.bits);
    return equality(operator, 'text', (value) => value === text, margin);
  }

  private readTerminated(reader: Reader): string {
    const { terminator, step } = this;
    const bytes: number[] = [];
    const ended = (): boolean => terminator.every((byte, i) => bytes[bytes.length - terminator.length + i] === byte);
    do bytes.push(getBits(reader.bytes, reader.take(8), 8, false, false));
    while ((bytes.length - terminator.length) % step !== 0 || !ended());
    return this.decode(Uint8Array.from(bytes).subarray(0, -terminator.length));
  }

  /** Where the terminator is, or else the length. */
  private endOf(bytes: Uint8Array): number {
    const { terminator, step } = this;
    for (let at = 0; terminator.length > 0 && at < bytes.length; at += step) {
      if (terminator.every((byte, i) => bytes[at + i] === byte)) return at;
    }
    return bytes.length;
  }

  private decode(bytes: Uint8Array): string {
    const buffer = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % this.step)));
    return this.charset === 'utf-16be' ? buffer.swap16().toString('utf-16le') : buffer.toString(this.charset);
  }

  private encode(text: string, bits: number | undefined): Uint8Array {
    const own = this.charset === 'utf-16be' ? Buffer.from(text, 'utf-16le').swap16() : Buffer.from(text, this.charset);
    if (this.charset === 'latin1' && this.decode(own) !== text) throw new UserError(`"${text}" is not Latin-1.`);
    if (this.endOf(own) < own.length) throw new UserError(`it holds ${showBytes(this.terminator)}, which ends it.`);
    const bytes = this.tag ? tagged(this.tag, own) : own;
    if (bits === undefined || 8 * bytes.length <= bits) return bytes;
    throw wrongSize(this.sizer!, plural(bytes.length, 'byte'), `at most ${bits >> 3}`);
  }
}
