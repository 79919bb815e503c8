import { suggest, UserError } from '../../support/errors.js';
import type { FloatType, IntegerType, Operator } from '../dictionary.js';
import type { Value } from '../protocol.js';
import { curveOf, type Curve } from './calibration.js';
import type { Codec, Numeric, Reader, Test, Writer } from './codec.js';
import { formatOf, type NumberFormat } from './numbers.js';
import { scalarTest } from './compare.js';
import { numberIn, showValue, toNumber } from './values.js';

const TRUTHS = [
  ['false', 'no', 'off', '0'],
  ['true', 'yes', 'on', '1'],
];

/** An integer or a float, with its enumeration or calibration. */
export class Scalar implements Codec {
  readonly bits: number;
  readonly format: NumberFormat;
  readonly curve: Curve | undefined;
  /** The value that a raw number stands for. */
  readonly cook: (raw: Value) => Value;
  /** Whether its value is the raw number itself. */
  readonly plain: boolean;
  /** The raw number that is sent for each label. */
  readonly labels: ReadonlyMap<string, Numeric> | undefined;

  constructor(readonly type: IntegerType | FloatType) {
    const format = (this.format = formatOf(type));
    this.bits = type.bits;
    this.plain = !type.enum && !type.boolean && !type.calibration;
    if (type.enum) {
      const items = type.enum.map(({ label, value, max }) => ({ label, raw: this.exactly(toNumber(value)), max }));
      const ranges = items
        .filter(({ max }) => max !== undefined)
        .map((item) => ({ ...item, max: toNumber(item.max!) }));
      const byRaw = new Map(items.toReversed().map(({ label, raw }) => [raw as Value, label]));
      const labels = (this.labels = new Map<string, Numeric>());
      for (const { label, raw } of items) if (!labels.has(label)) labels.set(label, raw);
      this.cook = (raw) =>
        byRaw.get(raw) ??
        ranges.find((range) => (raw as Numeric) >= range.raw && (raw as Numeric) <= range.max)?.label ??
        raw;
    } else if (type.boolean) {
      this.cook = (raw) => raw !== 0 && raw !== 0n;
    } else if (type.calibration) {
      const { apply } = (this.curve = curveOf(type.calibration, Number(format.min), Number(format.max), !format.round));
      this.cook = (raw) => apply(Number(raw));
    } else {
      this.cook = (raw) => raw;
    }
  }

  /** Unlike other numbers, one in decimal digits can be malformed. */
  get bcd(): boolean {
    return this.type.kind === 'integer' && this.type.encoding === 'bcd';
  }

  read(reader: Reader): Value {
    return reader.raw ? this.readRaw(reader) : this.cook(this.readRaw(reader));
  }

  readRaw(reader: Reader): Numeric {
    return this.format.get(reader.bytes, reader.take(this.bits));
  }

  write(writer: Writer, value: Value | undefined): void {
    this.writeRaw(writer, value === undefined ? this.zero() : this.toRaw(value));
  }

  writeRaw(writer: Writer, raw: Numeric): void {
    const at = writer.take(this.bits);
    this.format.put(writer.bytes, at, raw);
  }

  test(operator: Operator, expected: Value, margin?: number): Test {
    return scalarTest(this, operator, expected, margin);
  }

  /** The raw number of a field that was left out. */
  zero(): Numeric {
    const zero = this.exactly(0);
    if (!this.type.range || this.allows(this.curve?.apply(0) ?? 0)) return zero;
    throw new UserError(`it needs a value, since zero is outside its range, ${this.allowed()}.`);
  }

  /** The raw number to send for a value. */
  toRaw(value: Value): Numeric {
    if (this.type.boolean) return this.exactly(this.truthOf(value) ? 1 : 0);
    const number = this.numberOf(value);
    if (this.type.range && !this.allows(number)) {
      throw new UserError(`${number} is outside its range, ${this.allowed()}.`);
    }
    const raw = this.nearestRaw(number);
    if (raw === undefined) throw new UserError(this.misfit(number));
    return raw;
  }

  /** A number as it is, or the one that a label stands for. */
  numberOf(value: Value): Numeric {
    if (!this.labels) return toNumber(typeof value === 'boolean' ? Number(value) : value);
    const written = typeof value === 'boolean' ? String(value) : value;
    if (typeof written !== 'string') return toNumber(written);
    const number = this.labels.get(written) ?? numberIn(written);
    if (number !== undefined) return number;
    const alike = [...this.labels].filter(([label]) => label.toLowerCase() === written.trim().toLowerCase());
    if (alike.length === 1) return alike[0][1];
    throw new UserError(`it has no value "${written}". ${suggest(written, this.labels.keys())}`);
  }

  truthOf(value: Value): boolean {
    const { zero, one } = this.type.boolean!;
    const word = String(value).trim().toLowerCase();
    const own = [zero, one].findIndex((label) => label?.toLowerCase() === word);
    const truth = own < 0 ? TRUTHS.findIndex((words) => words.includes(word)) : own;
    if (truth < 0) throw new UserError(`${showValue(value)} is neither ${one ?? 'true'} nor ${zero ?? 'false'}.`);
    return truth === 1;
  }

  /** The raw number whose value lies nearest to this one, or undefined if that does not fit. */
  nearestRaw(number: Numeric): Numeric | undefined {
    if (!this.curve) return this.fit(number);
    const raw = this.curve.invert(Number(number));
    if (Number.isNaN(raw) && !Number.isNaN(number)) return undefined;
    return this.fit(this.format.round ? raw : Math.round(raw));
  }

  /** A raw number in the form in which it is read. */
  exactly(number: Numeric): Numeric {
    const raw = this.fit(number);
    if (raw === undefined) throw new UserError(this.misfit(number, true));
    return raw;
  }

  /** The least and greatest value, where they are easily known. */
  extremes(): [Numeric, Numeric] | undefined {
    const { min, max } = this.format;
    if (!this.curve) return [min, max];
    const [a, b] = [this.curve.apply(Number(min)), this.curve.apply(Number(max))];
    return this.curve.straight ? [Math.min(a, b), Math.max(a, b)] : undefined;
  }

  misfit(number: Numeric, raw = false): string {
    const whole = !this.format.round && (raw || !this.curve);
    if (whole && typeof number === 'number' && !Number.isInteger(number)) return `${number} is not a whole number.`;
    const extremes = raw ? [this.format.min, this.format.max] : this.extremes();
    if (!extremes) return `${number} does not fit: its calibration gives no such value.`;
    return `${number} does not fit: the range is ${extremes[0]} to ${extremes[1]}.`;
  }

  private fit(number: Numeric): Numeric | undefined {
    const { min, max, round } = this.format;
    if (round) {
      const rounded = round(Number(number));
      return Number.isFinite(rounded) || !Number.isFinite(Number(number)) ? rounded : undefined;
    }
    if (!(number >= min && number <= max) || (typeof number === 'number' && !Number.isInteger(number)))
      return undefined;
    return typeof max === 'bigint' ? BigInt(number) : Number(number) + 0;
  }

  private allows(number: Numeric): boolean {
    const { min, max, minExclusive, maxExclusive } = this.type.range!;
    const highEnough = min === undefined || (minExclusive ? number > toNumber(min) : number >= toNumber(min));
    return highEnough && (max === undefined || (maxExclusive ? number < toNumber(max) : number <= toNumber(max)));
  }

  private allowed(): string {
    const { min, max, minExclusive, maxExclusive } = this.type.range!;
    if (min !== undefined && max !== undefined && !minExclusive && !maxExclusive) return `${min} to ${max}`;
    const low = min === undefined ? [] : [`${minExclusive ? 'above' : 'at least'} ${min}`];
    return [...low, ...(max === undefined ? [] : [`${maxExclusive ? 'below' : 'at most'} ${max}`])].join(' and ');
  }
}

/** Compares any numbers. */
export const REAL = new Scalar({ kind: 'float', bits: 64 });
