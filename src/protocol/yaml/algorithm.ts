import { algorithmOf, checksumName, usualPoly } from '../checksums.js';
import type { AlgorithmSpec } from '../dictionary.js';
import { CHECKSUM_KEYS } from './hints.js';
import type { Place } from './place.js';
import type { ChecksumSpec } from './schema.js';

/** A named checksum or a CRC's parameters. `otherKeys` may stand beside theirs. */
export function algorithmIn(spec: ChecksumSpec, place: Place, otherKeys: string[] = []): AlgorithmSpec {
  for (const key of ['poly', 'init', 'xorOut'] as const) {
    if (!/^(\d+|0x[\da-f]+)$/i.test(String(spec[key] ?? 0)))
      throw place.at(key).error(`"${key}" must be a whole number, such as 0x1021.`);
  }
  const { type, init = 0, xorOut = 0, reflectIn = false, reflectOut = reflectIn } = spec;
  let algorithm: AlgorithmSpec;
  if (type === undefined) {
    place.only(spec, [...otherKeys, 'width', 'poly', 'init', 'reflectIn', 'reflectOut', 'xorOut'], 'a CRC');
    const what = 'A checksum with no "type"';
    const [width, poly] = [place.need(spec, 'width', what), place.need(spec, 'poly', what)];
    const usual = typeof poly === 'number' ? usualPoly(width, poly, reflectIn) : undefined;
    if (usual !== undefined) {
      const advice = `Write "poly" in its normal form, unreversed and with 0x: 0x${usual.toString(16)}.`;
      throw place.at('poly').error(`${advice} If this very number is meant, put it in quotes.`);
    }
    algorithm = { width, poly, init, reflectIn, reflectOut, xorOut };
  } else {
    const name = place.at('type').within(() => checksumName(type));
    // A named CRC has an "xorOut" of its own, and a second could be meant to replace it or to follow it.
    const isCrc = name.startsWith('crc');
    place.only(
      spec,
      [...otherKeys, 'type', ...(isCrc ? [] : ['xorOut'])],
      `a named ${isCrc ? 'CRC' : 'checksum'}`,
      CHECKSUM_KEYS,
    );
    algorithm = xorOut === 0 ? name : { name, xorOut };
  }
  place.within(() => algorithmOf(algorithm));
  return algorithm;
}
