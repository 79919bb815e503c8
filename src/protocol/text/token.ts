import { parseHex, toHex } from '../../support/bytes.js';
import { suggest, UserError } from '../../support/errors.js';
import type { Operator, TextField } from '../dictionary.js';
import type { Numeric, Test } from '../fields/codec.js';
import { Bytes, toBytes, toText } from '../fields/octets.js';
import { Scalar } from '../fields/scalar.js';
import { decimalsOf, equality, narrow } from '../fields/values.js';
import type { Value } from '../protocol.js';

const BYTES = new Bytes({ read: () => undefined, wanted: () => undefined, write() {} }, true);

const escape = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

/** One field of a line: how it is found, read, written and compared. */
export class Token {
  readonly name: string;
  /** Sticky. Without it, the field runs to the text that follows it. */
  readonly shape: RegExp | undefined;
  private readonly scalar: Scalar | undefined;
  private readonly labels: [label: string, written: string][] | undefined;

  constructor(readonly field: TextField) {
    const { name, type, labels, width, decimals } = field;
    if (name === '__proto__') throw new UserError('this cannot be a name.');
    for (const count of [width, decimals]) {
      if (count !== undefined && !(Number.isInteger(count) && count >= 0 && count <= 100)) {
        throw new UserError('its width and decimals are at most 100.');
      }
    }
    this.name = name;
    this.labels = labels && Object.entries(labels);
    const { enum: items, boolean, calibration, range } = field;
    const meaning = { enum: items, boolean, calibration, range };
    if (type === 'float') this.scalar = new Scalar({ kind: 'float', bits: 64, ...meaning });
    if (type === 'int' || type === 'hex') {
      this.scalar = new Scalar({
        kind: 'integer',
        bits: 64,
        encoding: type === 'int' ? 'twosComplement' : 'unsigned',
        ...meaning,
      });
    }
    const times = width === undefined ? '+' : `{${width}}`;
    const shapes: Record<TextField['type'], string | undefined> = {
      int: width === undefined ? ' *[-+]?\\d{1,20}' : `[-+]?\\d${times}`,
      hex: width === undefined ? '[\\dA-Fa-f]{1,16}' : `[\\dA-Fa-f]${times}`,
      float: ' *[-+]?(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:[eE][-+]?\\d+)?',
      word: `[^\\s,]${times}`,
      quoted: '"[^"]*"',
      bytes: `(?:[\\dA-Fa-f]{2})${width === undefined ? '*' : `{${width >> 1}}`}`,
      text: width === undefined ? undefined : `.${times}`,
    };
    const choices = this.labels?.map(([, written]) => written).sort((a, b) => b.length - a.length);
    const shape = choices && type !== 'quoted' ? choices.map(escape).join('|') : shapes[type];
    this.shape = shape === undefined ? undefined : new RegExp(shape, 'ys');
  }

  /** Undefined if the text, though of the right shape, is no value of this field. */
  read(text: string): { raw: Value; value: Value } | undefined {
    const { scalar, labels } = this;
    const { type } = this.field;
    if (type === 'bytes') return text.length % 2 ? undefined : { raw: parseHex(text), value: parseHex(text) };
    if (!scalar) {
      const raw = type === 'quoted' ? text.slice(1, -1) : text;
      const value = labels ? labels.find(([, written]) => written === raw)?.[0] : raw;
      return value === undefined ? undefined : { raw, value };
    }
    const raw = type === 'float' ? Number(text) : BigInt(type === 'hex' ? `0x${text}` : text);
    if (raw < scalar.format.min || raw > scalar.format.max) return undefined;
    return { raw: tighten(raw), value: tighten(scalar.cook(raw)) };
  }

  write(value: Value | undefined): string {
    const { scalar, labels, field } = this;
    if (value === undefined && field.optional) return '';
    if (scalar) return this.digits(value === undefined ? scalar.zero() : scalar.toRaw(value));
    if (field.type === 'bytes') return toHex(toBytes(value ?? '')).toUpperCase();
    const text = labels ? (value === undefined ? labels[0] : this.labelled(value))[1] : toText(value ?? '');
    return field.type === 'quoted' ? `"${text}"` : text;
  }

  test(operator: Operator, expected: Value, margin?: number): Test {
    if (this.scalar) {
      const test = this.scalar.test(operator, expected, margin);
      // The scalar has 64 bits, and knows a number with no label as a bigint.
      return (value) =>
        test(this.scalar!.labels && this.field.type !== 'float' && typeof value === 'number' ? BigInt(value) : value);
    }
    if (this.field.type === 'bytes') return BYTES.test(operator, expected, margin);
    const text = this.labels ? this.labelled(expected)[0] : toText(expected);
    return equality(operator, 'text', (value) => value === text, margin);
  }

  private labelled(value: Value): [string, string] {
    const text = toText(value);
    const labels = this.labels!;
    const item = labels.find(([label]) => label === text) ?? labels.find(([, written]) => written === text);
    if (item) return item;
    throw new UserError(`it has no value "${text}". ${suggest(text, Object.keys(this.field.labels!))}`);
  }

  private digits(raw: Numeric): string {
    const { type, width = 0, decimals } = this.field;
    const size = raw < 0 ? -raw : raw;
    if (typeof size === 'number' && !(size < 1e21)) return String(raw);
    const text =
      typeof size === 'bigint'
        ? size.toString(type === 'hex' ? 16 : 10)
        : size.toFixed(decimals ?? Math.min(100, decimalsOf(size)));
    const [whole, ...fraction] = text.toUpperCase().split('.');
    if (width > 0 && whole.length > width) throw new UserError(`${raw} does not fit in ${width} digits.`);
    return (raw < 0 ? '-' : '') + [whole.padStart(width, '0'), ...fraction].join('.');
  }
}

const tighten = (value: Value): Value => (typeof value === 'bigint' ? narrow(value) : value);
