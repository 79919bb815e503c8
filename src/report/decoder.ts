// Turns the packets of a trace back into fields, with the dictionaries that the trace holds.
import { compileProtocol } from '../protocol/compile.js';
import type { Container, Dictionary, Direction, Type } from '../protocol/dictionary.js';
import type { Fields, Packet, Protocol, Value } from '../protocol/protocol.js';
import { toHex } from '../support/bytes.js';
import { messageOf } from '../support/errors.js';
import type { RecordOf, StoredDictionary, Way } from '../trace/format.js';
import type { Trace } from '../trace/reader.js';
import type { Layout, Shown } from './data.js';
import { cut, entry } from './results.js';

const MOST_FIELDS = 400;
const MOST_ELEMENTS = 64;
const LONGEST_VALUE = 512;

export interface Decoder {
  dictionary?: Dictionary;
  protocol?: Protocol;
  /** Its only packet is whatever bytes happened to come together, as with the protocol `raw`. */
  unframed?: boolean;
  /** Why there is no protocol. The verdicts stand without it, so this is no error. */
  problem?: string;
}

/** Compiles each dictionary once, however many traces use it. */
export class Decoders {
  private readonly known = new Map<string, Decoder>();

  of(trace: Trace, stored: StoredDictionary): Decoder {
    return entry(this.known, JSON.stringify(stored), () => {
      try {
        const dictionary = trace.dictionary(stored) as Dictionary;
        return { dictionary, protocol: compileProtocol(dictionary), unframed: isUnframed(dictionary) };
      } catch (error) {
        return { problem: messageOf(error) };
      }
    });
  }
}

function isUnframed({ wire, containers: [first, second], patterns }: Dictionary): boolean {
  const onlyBytes = first?.entries.length === 1 && first.entries[0].type.kind === 'bytes' && !second && !patterns;
  return onlyBytes && wire.fromDevice.framing.type === 'raw';
}

export const directionOf = (way: Way): Direction => (way === 'tx' ? 'toDevice' : 'fromDevice');

const DIGITS = Uint8Array.from({ length: 128 }, (_, code) => parseInt(String.fromCharCode(code), 16));
/** One of each length, up to where `Buffer.from` is quicker than a loop. */
const scratches: Uint8Array[] = [];
const LONGEST_SCRATCH = 64;

function bytesOf(hex: string): Uint8Array {
  const length = hex.length >> 1;
  if (length > LONGEST_SCRATCH) return Buffer.from(hex, 'hex');
  const bytes = (scratches[length] ??= new Uint8Array(length));
  for (let at = 0; at < length; at++)
    bytes[at] = (DIGITS[hex.charCodeAt(2 * at)] << 4) | DIGITS[hex.charCodeAt(2 * at + 1)];
  return bytes;
}

/** The packet's bytes are valid until the next call. */
export function decode(decoder: Decoder | undefined, { way, hex }: RecordOf<'packet'>): Packet | undefined {
  const packet = decoder?.protocol?.decode(directionOf(way), bytesOf(hex));
  return packet && 'fields' in packet ? packet : undefined;
}

function* flatten(name: string, value: Value | undefined): Iterable<[string, Shown]> {
  if (value instanceof Uint8Array) yield [name, cut(toHex(value.subarray(0, LONGEST_VALUE)), LONGEST_VALUE)];
  else if (Array.isArray(value)) {
    for (const [index, element] of value.slice(0, MOST_ELEMENTS).entries())
      yield* flatten(`${name}[${index}]`, element);
    if (value.length > MOST_ELEMENTS) yield [`${name}[…]`, `${value.length - MOST_ELEMENTS} more`];
  } else if (typeof value === 'object') {
    for (const [inner, part] of Object.entries(value)) yield* flatten(name ? `${name}.${inner}` : inner, part);
  } else if (typeof value === 'number' && Number.isFinite(value)) yield [name, value];
  else if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) yield [name, Number(value)];
  else if (value !== undefined) yield [name, cut(String(value), LONGEST_VALUE)];
}

export function showFields(fields: Fields): Record<string, Shown> {
  const shown: [string, Shown][] = [];
  for (const field of flatten('', fields)) {
    if (shown.length === MOST_FIELDS) return Object.fromEntries([...shown, ['…', 'more in the trace']]);
    shown.push(field);
  }
  return Object.fromEntries(shown);
}

type Field = Layout['fields'][number];

function formOf(type: Type): Field['form'] {
  if (type.kind === 'bytes' || type.kind === 'string') return 'opaque';
  return type.kind === 'integer' && !type.calibration ? 'integer' : undefined;
}

export function layoutOf({ containers, patterns = [] }: Dictionary, packet: string): Layout {
  const lineage = (name: string | undefined): Container[] => {
    const container = containers.find((one) => one.name === name);
    return container ? [container, ...lineage(container.base)] : [];
  };
  const binary = lineage(packet).flatMap(({ entries }, depth) =>
    entries.map(({ name, type }) => ({
      name,
      unit: 'unit' in type ? type.unit : undefined,
      header: depth > 0 || undefined,
      form: formOf(type),
    })),
  );
  const parts = patterns.find(({ name }) => name === packet)?.parts ?? [];
  const textual = parts
    .filter((part) => typeof part !== 'string')
    .map(({ name, unit, type, labels }): Field => {
      return { name, unit, form: !labels && ['text', 'quoted', 'bytes'].includes(type) ? 'opaque' : undefined };
    });
  return { packet, fields: [...binary, ...textual].slice(0, MOST_FIELDS) };
}
