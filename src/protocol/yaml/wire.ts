// The framing and the checksum.

import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { toHex } from '../../support/bytes.js';
import type { Checksum, Delimiter, Endian, Framing, LengthField } from '../dictionary.js';
import { algorithmIn } from './algorithm.js';
import { framingNamed, FRAMINGS, keysOfFraming } from './framings.js';
import { advise, FRAMING_KEYS, FRAMING_NAMES } from './hints.js';
import { hexOf, toLiteral, type Place } from './place.js';
import type { ChecksumSpec, FramingSpec } from './schema.js';

/** Framings whose standard names a checksum, and sends its low byte first. */
const OWN_CHECKSUMS: Partial<Record<Framing['type'], string>> = { hdlc: 'crc-16/x-25', 'modbus-rtu': 'crc-16/modbus' };

const CHECKSUM_KEYS = ['endian', 'from', 'includeSync', 'extra'];

const MICROS: Record<string, number> = { us: 1, µs: 1, μs: 1, ms: 1e3, s: 1e6 };

/** Stands until the header has been laid out, and the length's place in it is known. */
const LENGTH_TO_COME: LengthField = { offset: 0, bits: 0, adjust: 0 };

export function framingOf(spec: FramingSpec, place: Place, baseDir: string): Framing {
  const { maxLength } = spec;
  if (spec.module !== undefined) {
    place.only(spec, ['module', 'options', 'maxLength'], 'a module');
    const options = place.within(() => toLiteral(spec.options));
    return { type: 'module', path: modulePath(spec.module, place, baseDir), options, maxLength };
  }
  const written = place.need(spec, 'type', 'The framing');
  const type = framingNamed(written);
  if (!type) {
    const hint = advise(/\.[cm]?[jt]s$/.test(written) ? 'module' : written, FRAMINGS, FRAMING_NAMES);
    throw place.at('type').error(`Unknown framing "${written}". ${hint}`);
  }
  const what = `${type} framing`;
  place.only(spec, keysOfFraming(type), what, FRAMING_KEYS);
  const [timeout, gap] = (['timeout', 'gap'] as const).map((key) => microsOf(spec[key], place.at(key)));
  const bytes = (): string => hexOf(place.need(spec, 'bytes', what), place.at('bytes'));
  const limit = typeof spec.size === 'number' ? spec.size : maxLength;
  switch (type) {
    case 'delimiter':
      return { ...delimiterOf(spec, bytes(), place), maxLength };
    case 'fixed':
      return { type, size: place.need(spec, 'size', what), timeout, maxLength: limit };
    case 'length':
      return { type, ...LENGTH_TO_COME, skip: spec.skip, timeout, maxLength };
    case 'sync':
      if (spec.size !== undefined && spec.length !== undefined)
        throw place.at('size').error('"size" does not go with "length".');
      return {
        type,
        bytes: bytes(),
        trailer: spec.trailer && hexOf(spec.trailer, place.at('trailer')),
        size: spec.size,
        timeout,
        maxLength: limit,
      };
    case 'silence':
    case 'modbus-rtu':
      return { type, gap, maxLength };
    default:
      return { ...spec, type } as Framing;
  }
}

function delimiterOf(spec: FramingSpec, bytes: string, place: Place): Delimiter {
  const [start, escape] = (['start', 'escape'] as const).map((key) => spec[key] && hexOf(spec[key], place.at(key)));
  const { xor, checksumLast } = spec;
  if (escape && (escape.length > 2 || escape === bytes))
    throw place.at('escape').error('"escape" must be one byte, and not the delimiter itself.');
  if (xor !== undefined && !escape) throw place.at('xor').error('"xor" needs an "escape".');
  if (checksumLast && start === bytes)
    throw place.at('checksumLast').error('"checksumLast" needs "start" and "bytes" to differ.');
  if (start && start === escape) throw place.at('start').error('"start" cannot be the escape byte alone.');
  return { type: 'delimiter', start, bytes, escape, xor, checksumLast };
}

/** What a framing brings with it when the file names no checksum. */
export function ownChecksum({ type }: Framing): Checksum | undefined {
  const algorithm = OWN_CHECKSUMS[type];
  return algorithm === undefined ? undefined : { algorithm, endian: 'little' };
}

export function checksumOf(
  spec: ChecksumSpec,
  place: Place,
  framing: Framing,
  usual: Endian,
  baseDir: string,
): Checksum | undefined {
  if (spec.type?.trim().toLowerCase() === 'none') return undefined;
  if (framing.type === 'nmea') throw place.error('NMEA framing has its own checksum.');
  const { from, includeSync, extra, module } = spec;
  if (includeSync && (framing.type !== 'sync' || from !== undefined)) {
    throw place.at('includeSync').error('"includeSync" needs sync framing, and does not go with "from".');
  }
  if (module !== undefined) place.only(spec, [...CHECKSUM_KEYS, 'module', 'size'], 'a module');
  const algorithm =
    module === undefined
      ? algorithmIn(spec, place, CHECKSUM_KEYS)
      : { path: modulePath(module, place, baseDir), bytes: place.need(spec, 'size', 'A checksum module') };
  const own = algorithm === 'fletcher-8-ubx' ? 'big' : ownChecksum(framing)?.endian;
  return {
    algorithm,
    endian: spec.endian ?? own ?? usual,
    from,
    includeSync,
    extra: extraOf(extra, place.at('extra')),
  };
}

function extraOf(extra: ChecksumSpec['extra'], place: Place): Checksum['extra'] {
  if (typeof extra !== 'object') return extra;
  const values = Object.entries(extra.values).map(([key, value]) => {
    if (/^(\d+|0x[\da-f]+)$/i.test(key) && Number(key) <= 255) return [Number(key), value];
    throw place.at('values', key).error(`"${key}" is not the value of a byte, from 0 to 255.`);
  });
  return { offset: extra.offset, values: Object.fromEntries(values) };
}

export function lineEndOf(written: string, place: Place): string {
  const text = written
    .replace(/[ +-]/g, '')
    .replace(/cr|\\r/gi, '\r')
    .replace(/lf|\\n/gi, '\n');
  if (/^[\r\n]{1,2}$/.test(text)) return toHex(Buffer.from(text));
  throw place.error(`"lineEnd" cannot be "${written}". Choose from: LF, CR, CRLF.`);
}

function microsOf(written: string | undefined, place: Place): number | undefined {
  if (written === undefined) return undefined;
  const [, amount, unit] = /^\s*(\d*\.?\d+)\s*([uµμm]?s)\s*$/.exec(written) ?? [];
  const micros = Math.round(Number(amount) * MICROS[unit]);
  if (micros > 0) return micros;
  throw place.error(`"${written}" is no length of time. Write one in us, ms or s, as in 5 ms.`);
}

function modulePath(written: string, place: Place, baseDir: string): string {
  const path = resolve(dirname(place.file.path), written);
  if (!existsSync(path)) throw place.at('module').error(`There is no file "${written}".`);
  return relative(baseDir, path).replaceAll('\\', '/');
}
