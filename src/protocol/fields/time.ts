// CCSDS time codes. Their raw value is a group of counts, and their value is seconds since the epoch.

import { UserError } from '../../support/errors.js';
import type { Operator, TimeType } from '../dictionary.js';
import type { Fields, Value } from '../protocol.js';
import { getBits, getWideBits, putBits, putWideBits } from './bits.js';
import type { Codec, Numeric, Reader, Test, Writer } from './codec.js';
import { REAL } from './scalar.js';
import { isMapping, narrow, numberIn, showValue, toNumber } from './values.js';

const CCSDS_EPOCH = Date.UTC(1958, 0, 1);
const DAY = 86_400;

/** Milliseconds since 1970 of an ISO 8601 date, taken as UTC unless it names a zone. */
function parseDate(text: string): number {
  if (!/^\d{4}-\d\d-\d\d/.test(text)) return NaN;
  return Date.parse(/[T ]\d\d:[\d:.]+$/.test(text) ? `${text}Z` : text);
}

function pFieldOf(type: TimeType, ownEpoch: boolean): number[] {
  if (type.code === 'cds')
    return [0x40 | (ownEpoch ? 8 : 0) | ((type.dayBytes - 2) << 2) | (type.subMillisecondBytes / 2)];
  const [coarse, fine] = [Math.min(type.coarseBytes, 4), Math.min(type.fineBytes, 3)];
  const first = (ownEpoch ? 0x20 : 0x10) | ((coarse - 1) << 2) | fine;
  const second = ((type.coarseBytes - coarse) << 5) | ((type.fineBytes - fine) << 2);
  return second === 0 ? [first] : [0x80 | first, second];
}

export class TimeCode implements Codec {
  readonly bits: number;
  private readonly epoch: number;
  private readonly pField: number[];
  /** The name and bits of each count. */
  private readonly counts: [string, number][];
  /** The least counts in a second. */
  private readonly rate: number;

  constructor(private readonly type: TimeType) {
    this.epoch = type.epoch === undefined ? CCSDS_EPOCH : parseDate(type.epoch);
    if (Number.isNaN(this.epoch)) throw new UserError(`"${type.epoch}" is not a date. Write one as 2000-01-01.`);
    const sizes: Record<string, number> =
      type.code === 'cuc'
        ? { coarse: type.coarseBytes, fine: type.fineBytes }
        : { days: type.dayBytes, milliseconds: 4, subMilliseconds: type.subMillisecondBytes };
    if (!Object.values(sizes).every((bytes) => Number.isInteger(bytes) && bytes >= 0 && bytes <= 10)) {
      throw new UserError('each part of a time code has at most 10 bytes.');
    }
    this.counts = Object.entries(sizes).map(([name, bytes]) => [name, 8 * bytes]);
    this.rate = type.code === 'cuc' ? 256 ** type.fineBytes : 1000 * 1000 ** [0, 1, 3][type.subMillisecondBytes / 2];
    this.pField = type.pField ? pFieldOf(type, this.epoch !== CCSDS_EPOCH) : [];
    this.bits = this.counts.reduce((sum, [, bits]) => sum + bits, 8 * this.pField.length);
  }

  read(reader: Reader): Value {
    const { bytes } = reader;
    for (const expected of this.pField) {
      const got = getBits(bytes, reader.take(8), 8, false, false);
      if (got !== expected) throw new UserError(`its P-field is 0x${got.toString(16)}, not 0x${expected.toString(16)}`);
    }
    const raw: Fields = {};
    for (const [name, bits] of this.counts) {
      raw[name] = (bits > 53 ? getWideBits : getBits)(bytes, reader.take(bits), bits, false, false);
    }
    return reader.raw ? raw : this.cook(raw);
  }

  private cook(raw: Value): number {
    const [first, second, third] = this.counts.map(([name]) => Number((raw as Fields)[name]));
    if (this.type.code === 'cuc') return first + second / this.rate;
    return ((first * DAY * 1000 + second) * (this.rate / 1000) + third) / this.rate;
  }

  /** Takes seconds, a date, or the counts themselves. */
  write(writer: Writer, value: Value | undefined): void {
    const counts = this.countsOf(value ?? 0);
    const sizes = [...this.pField.map(() => 8), ...this.counts.map(([, bits]) => bits)];
    [...this.pField, ...counts].forEach((count, i) => {
      const at = writer.take(sizes[i]);
      if (sizes[i] > 53) putWideBits(writer.bytes, at, sizes[i], false, false, BigInt(count));
      else putBits(writer.bytes, at, sizes[i], false, false, Number(count));
    });
  }

  test(operator: Operator, expected: Value, margin?: number): Test {
    const counts = this.countsOf(expected);
    const held = this.cook(Object.fromEntries(this.counts.map(([name], i) => [name, counts[i]])));
    return REAL.test(operator, margin && !isMapping(expected) ? this.secondsOf(expected) : held, margin);
  }

  private countsOf(value: Value): Numeric[] {
    const counts = isMapping(value)
      ? this.counts.map(([name]) => toNumber(value[name] ?? 0))
      : this.split(this.secondsOf(value));
    const fits = (count: Numeric, i: number): boolean =>
      count >= 0 && count < 2 ** this.counts[i][1] && Number(count) % 1 === 0;
    if (counts.every(fits)) return counts;
    throw new UserError(`${showValue(value)} is outside the times that its code can hold.`);
  }

  private secondsOf(value: Value): number {
    const seconds = Number(numberIn(value) ?? (parseDate(String(value)) - this.epoch) / 1000);
    if (Number.isFinite(seconds)) return seconds;
    throw new UserError(`${showValue(value)} is no time. Write seconds, or a date as 2024-05-01T12:00:00Z.`);
  }

  private split(seconds: number): Numeric[] {
    const rate = BigInt(this.rate);
    const ticks = BigInt(Math.floor(seconds)) * rate + BigInt(Math.round((seconds - Math.floor(seconds)) * this.rate));
    if (this.type.code === 'cuc') return [ticks / rate, ticks % rate].map(narrow);
    const [day, millisecond] = [BigInt(DAY) * rate, rate / 1000n];
    return [ticks / day, (ticks % day) / millisecond, ticks % millisecond].map(narrow);
  }
}
