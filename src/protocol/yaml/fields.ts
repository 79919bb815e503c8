import type { Entry, Placement, Role, Size, Type } from '../dictionary.js';
import { algorithmIn } from './algorithm.js';
import { advise, FIELD_KEYS, LENGTH_KEYS, sizedTypeHint, TYPE_NAMES } from './hints.js';
import { checkFieldName, conditionsOf, MEANING_KEYS, meaningOf } from './meaning.js';
import { hexOf, toLiteral, type Place } from './place.js';
import type { FieldSpec, FieldSpecs, SizeSpec } from './schema.js';

const COMMON = ['type', 'description', 'default', 'value', 'reserved', 'when', 'count', 'endian'];
const ROLE_KEYS = {
  sequence: ['per', 'start'],
  length: ['counts', 'times', 'plus'],
  checksum: ['algorithm', 'from', 'toEnd'],
};
const REST_WORDS = /^(remaining|remainder|all|auto|expand|variable)$/;

/** Reads the fields of binary packets. */
export class FieldReader {
  /** Every entry that was read, and where. A length's `adjust` is settled later, when its position is known. */
  readonly origins = new Map<Entry, { spec: FieldSpec; place: Place }>();

  constructor(private readonly order: Placement) {}

  /** `owner` keeps the sequence counters among these fields apart from those of other packets. */
  entries(specs: FieldSpecs = {}, place: Place, owner?: string, inArray = false): Entry[] {
    return Object.entries(specs).map(([name, written]) => {
      const at = place.at(name);
      checkFieldName(name, at);
      const spec = typeof written === 'string' ? { type: written } : written;
      const repeated = inArray || spec.count !== undefined;
      const single = (['role', 'value'] as const).find((key) => spec[key] !== undefined);
      if (repeated && single) throw at.at(single).error(`"${single}" does not go with an array.`);
      const entry: Entry = {
        name,
        type: this.typeOf(spec, at, owner, repeated),
        default: at.within(() => toLiteral(spec.default)),
        fixed: toLiteral(spec.value),
        hidden: spec.reserved,
        when: spec.when && conditionsOf(spec.when),
        role: roleOf(spec, at, owner),
      };
      this.origins.set(entry, { spec, place: at });
      return entry;
    });
  }

  typeOf(spec: FieldSpec, place: Place, owner?: string, inArray = false): Type {
    const counts = spec.count === undefined ? [] : [spec.count].flat();
    return counts.reduceRight<Type>(
      (of, count) => ({ kind: 'array', of, count: this.sizeOf(count, 1, spec, place) }),
      this.elementOf(spec, place, owner, inArray),
    );
  }

  private elementOf(spec: FieldSpec, place: Place, owner: string | undefined, inArray: boolean): Type {
    if (spec.fields && spec.type === undefined) {
      place.only(spec, ['fields', 'description', 'when', 'count'], 'a group of fields');
      return { kind: 'group', entries: this.entries(spec.fields, place.at('fields'), owner, inArray) };
    }
    const written = spec.type;
    if (written === undefined) throw place.error('A field needs "type", such as u8, or else "fields" for a group.');
    const type = written.trim().toLowerCase();
    const allow = (...keys: string[]): void =>
      place.only(spec, [...COMMON, ...keys], spec.role ? `the role ${spec.role}` : `the type ${type}`, FIELD_KEYS);
    const [, letter, digits] = /^([uif])(\d+)$/.exec(type) ?? [];
    const bits = Number(digits);

    if (letter === 'f' && [16, 32, 64].includes(bits)) {
      allow('bitOrder', ...MEANING_KEYS.filter((key) => key !== 'enum'));
      return { kind: 'float', bits: bits as 32, ...this.placement(spec, bits, place), ...meaningOf(spec, place) };
    }
    if (bits <= 64 && ((letter === 'u' && bits >= 1) || (letter === 'i' && bits >= 2))) {
      if (spec.role)
        place.only(
          spec,
          ['type', 'description', 'when', 'endian', 'bitOrder', 'encoding', 'role', ...ROLE_KEYS[spec.role]],
          `the role ${spec.role}`,
          spec.role === 'length' ? LENGTH_KEYS : {},
        );
      else allow('bitOrder', 'encoding', ...MEANING_KEYS);
      if (spec.encoding && (spec.encoding === 'bcd') !== (letter === 'u')) {
        throw place.at('encoding').error(`${spec.encoding} does not go with the type ${type}.`);
      }
      const encoding = spec.encoding ?? (letter === 'i' ? 'twosComplement' : undefined);
      return { kind: 'integer', bits, encoding, ...this.placement(spec, bits, place), ...meaningOf(spec, place) };
    }
    const { pField, epoch } = spec;
    if (/^(bytes|string)$/.test(type) && spec.count !== undefined && (spec.size ?? spec.terminator) === undefined)
      throw place.at('count').error(`The length of ${type} is its "size". With both, "count" makes an array of them.`);
    switch (type) {
      case 'bool':
        allow('bits', 'bitOrder');
        return { kind: 'integer', bits: spec.bits ?? 8, boolean: {}, ...this.placement(spec, spec.bits ?? 8, place) };
      case 'bytes':
        allow('size');
        return { kind: 'bytes', bits: this.sizeOf(spec.size ?? 'rest', 8, spec, place) };
      case 'string': {
        allow('size', 'terminator', 'charset');
        const { charset, size = spec.terminator === undefined ? 'rest' : undefined } = spec;
        // As in C, whatever follows the NUL in a buffer of fixed size is not part of the text.
        const nul = typeof size !== 'number' ? undefined : charset?.startsWith('utf-16') ? '0000' : '00';
        const bits = size === undefined ? undefined : this.sizeOf(size, 8, spec, place);
        const terminator = spec.terminator === undefined ? nul : hexOf(spec.terminator, place.at('terminator'));
        return { kind: 'string', bits, terminator, charset };
      }
      case 'cuc':
        allow('coarse', 'fine', 'pField', 'epoch');
        return { kind: 'time', code: 'cuc', coarseBytes: spec.coarse ?? 4, fineBytes: spec.fine ?? 2, pField, epoch };
      case 'cds':
        allow('days', 'subMilliseconds', 'pField', 'epoch');
        return {
          kind: 'time',
          code: 'cds',
          dayBytes: spec.days ?? 2,
          subMillisecondBytes: spec.subMilliseconds ?? 0,
          pField,
          epoch,
        };
      default:
        throw place.at('type').error(`Unknown type "${written}". ${typeHint(type)}`);
    }
  }

  private placement(spec: FieldSpec, bits: number, place: Place): Placement {
    const { endian = this.order.endian, bitOrder = this.order.bitOrder } = spec;
    if (endian === 'little' && bits % 8 !== 0 && bitOrder === undefined) {
      throw place.error(
        'A little-endian bit field needs a "bitOrder", here or for the whole file: lsb if the first field takes the lowest bits, as in C, or else msb. A word that is sent low byte first needs lsb, and its fields listed from bit 0.',
      );
    }
    return { endian, bitOrder };
  }

  private sizeOf(size: SizeSpec, unit: number, { endian }: FieldSpec, place: Place): Size {
    if (typeof size === 'number') return size * unit;
    if (typeof size === 'object')
      return { field: size.field, slope: (size.times ?? 1) * unit, intercept: (size.plus ?? 0) * unit };
    if (/^u\d+$/.test(size)) return { prefix: Number(size.slice(1)), endian: endian ?? this.order.endian };
    const meansRest = REST_WORDS.test(size) && ![...this.origins.keys()].some(({ name }) => name === size);
    if (meansRest || /^$|[\s*+]/.test(size)) {
      throw place.error(
        `"${size}" cannot be a size. Write a number, an earlier field, { field: n, times: 2, plus: -1 }, a prefix such as u8, or rest.`,
      );
    }
    return size === 'rest' ? size : { field: size, slope: unit };
  }
}

function roleOf(spec: FieldSpec, place: Place, owner: string | undefined): Role | undefined {
  if (spec.role === 'sequence')
    return { kind: 'sequence', per: spec.per === undefined ? undefined : [spec.per].flat(), start: spec.start, owner };
  if (spec.role === 'length')
    return { kind: 'length', adjust: 0, unit: spec.times, excludesChecksum: spec.counts !== 'frame' };
  if (spec.role !== 'checksum') return undefined;
  const written = place.need(spec, 'algorithm', 'The role checksum');
  const algorithm = algorithmIn(typeof written === 'string' ? { type: written } : written, place.at('algorithm'));
  return { kind: 'checksum', algorithm, from: spec.from, toEnd: spec.toEnd };
}

function typeHint(type: string): string {
  if (/^[uif]\d+_?[lb]e$/.test(type)) return 'For a byte order, write { type: u16, endian: little }.';
  const [, kind, bits] = /^(uint|int|s|float)(8|16|24|32|64)(?:_t)?$/.exec(type) ?? [];
  if (kind) return `Did you mean "${kind === 's' ? 'i' : kind[0]}${bits}"?`;
  const all = 'Choose from: u1 to u64, i2 to i64, f16, f32, f64, bool, bytes, string, cuc, cds.';
  return sizedTypeHint(type) ?? (/\d/.test(type) ? all : advise(type, ['bool', 'bytes', 'string'], TYPE_NAMES, all));
}
