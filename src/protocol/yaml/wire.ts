// The framing and the checksum.

import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { parseHex, toHex } from '../../support/bytes.js';
import { suggest } from '../../support/errors.js';
import { algorithmOf, checksumName } from '../checksums.js';
import type { Checksum, Endian, Framing, LengthField } from '../dictionary.js';
import { toLiteral, type Place } from './place.js';
import { FRAMINGS, type ChecksumSpec, type FramingSpec } from './schema.js';

type FramingType = (typeof FRAMINGS)[number];

const KEYS: Partial<Record<FramingType, string[]>> = {
  slip: ['leadingEnd'],
  kiss: ['port', 'command'],
  delimiter: ['bytes'],
  fixed: ['size', 'timeout'],
  length: ['length', 'skip', 'timeout'],
  sync: ['bytes', 'trailer', 'size', 'length', 'timeout'],
  silence: ['gap'],
  'modbus-rtu': ['gap'],
};

/** Framings whose standard names a checksum, and sends its low byte first. */
const OWN_CHECKSUMS: Partial<Record<Framing['type'], string>> = { hdlc: 'crc-16/x-25', 'modbus-rtu': 'crc-16/modbus' };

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
  const type = written.trim().toLowerCase() as FramingType;
  if (!FRAMINGS.includes(type))
    throw place.at('type').error(`Unknown framing "${written}". ${suggest(written, FRAMINGS)}`);
  const what = `${type} framing`;
  place.only(spec, ['type', 'maxLength', ...(KEYS[type] ?? [])], what);
  const [timeout, gap] = (['timeout', 'gap'] as const).map((key) => microsOf(spec[key], place.at(key)));
  const bytes = (): string => hexOf(place.need(spec, 'bytes', what), place.at('bytes'));
  switch (type) {
    case 'delimiter':
      return { type, bytes: bytes(), maxLength };
    case 'fixed':
      return { type, size: place.need(spec, 'size', what), timeout, maxLength: spec.size };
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
        maxLength: spec.size ?? maxLength,
      };
    case 'silence':
    case 'modbus-rtu':
      return { type, gap, maxLength };
    default:
      return { ...spec, type } as Framing;
  }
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
  const { from, includeSync } = spec;
  if (includeSync && (framing.type !== 'sync' || from !== undefined)) {
    throw place.at('includeSync').error('"includeSync" needs sync framing, and does not go with "from".');
  }
  const algorithm = algorithmIn(spec, place, baseDir);
  const own = algorithm === 'fletcher-8-ubx' ? 'big' : ownChecksum(framing)?.endian;
  return { algorithm, endian: spec.endian ?? own ?? usual, from, includeSync };
}

function algorithmIn(spec: ChecksumSpec, place: Place, baseDir: string): Checksum['algorithm'] {
  const allow = (what: string, ...keys: string[]): void =>
    place.only(spec, ['endian', 'from', 'includeSync', ...keys], what);
  const { type, module } = spec;
  if (type !== undefined) {
    allow('a named checksum', 'type');
    return place.at('type').within(() => checksumName(type));
  }
  if (module !== undefined) {
    allow('a module', 'module', 'size');
    return { path: modulePath(module, place, baseDir), bytes: place.need(spec, 'size', 'A checksum module') };
  }
  allow('a CRC', 'width', 'poly', 'init', 'reflectIn', 'reflectOut', 'xorOut');
  const what = 'A checksum with no "type" or "module"';
  const { init = 0, xorOut = 0, reflectIn = false, reflectOut = reflectIn } = spec;
  const crc = {
    width: place.need(spec, 'width', what),
    poly: place.need(spec, 'poly', what),
    init,
    reflectIn,
    reflectOut,
    xorOut,
  };
  for (const key of ['poly', 'init', 'xorOut'] as const) {
    if (!/^(\d+|0x[\da-f]+)$/i.test(String(crc[key])))
      throw place.at(key).error(`"${key}" must be a whole number, such as 0x1021.`);
  }
  place.within(() => algorithmOf(crc));
  return crc;
}

export function lineEndOf(written: string, place: Place): string {
  const text = written
    .replace(/[ +-]/g, '')
    .replace(/cr|\\r/gi, '\r')
    .replace(/lf|\\n/gi, '\n');
  if (/^[\r\n]{1,2}$/.test(text)) return toHex(Buffer.from(text));
  throw place.error(`"lineEnd" cannot be "${written}". Choose from: LF, CR, CRLF.`);
}

function hexOf(written: string, place: Place): string {
  const bytes = place.within(() => parseHex(written));
  if (bytes.length === 0) throw place.error('It needs at least one byte.');
  return toHex(bytes);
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
