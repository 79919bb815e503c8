// Lines of text, and NMEA sentences.

import { UserError } from '../../support/errors.js';
import { algorithmOf } from '../checksums.js';
import { copyOf } from '../pool.js';
import { unframable } from './delimiter.js';
import type { Seal } from './seal.js';
import type { Envelope } from './terminated.js';

const [LF, CR, BANG, DOLLAR, STAR] = Buffer.from('\n\r!$*');

function copyOut(data: Uint8Array, from: number, to: number, out: Uint8Array): number {
  for (let at = from; at < to; at++) out[at - from] = data[at];
  return to - from;
}

function terminate(payload: Uint8Array, end: Uint8Array, terminator: Uint8Array): Uint8Array {
  const wire = copyOf(payload, 0, payload.length, 0, end.length);
  wire.set(end, payload.length);
  if (Buffer.from(wire.buffer, wire.byteOffset, wire.length).indexOf(terminator) < wire.length - terminator.length) {
    throw unframable(terminator, 'ends');
  }
  return wire;
}

/** Sends `end`. If that ends in LF or CR, a line that is received may end in that byte alone, or in CR LF. */
export function lines(end: Uint8Array): Envelope {
  const last = end[end.length - 1];
  const terminator = last === LF || last === CR ? Uint8Array.of(last) : end;
  return {
    terminator,
    expansion: 1,
    wrap: (payload) => terminate(payload, end, terminator),
    unpack(data, from, to, out) {
      if (from < to && last === CR && data[from] === LF) from++;
      while (from < to && last === LF && data[to - 1] === CR) to--;
      return copyOut(data, from, to, out);
    },
  };
}

const sentences = lines(Uint8Array.of(CR, LF));

/** The content is what follows `$`. A sentence that starts with `!`, as those of AIS do, keeps it. */
export const nmea: Envelope = {
  ...sentences,
  wrap(payload) {
    if (payload.includes(DOLLAR)) throw new UserError('The packet cannot be framed: "$" starts an NMEA sentence.');
    return sentences.wrap(payload[0] === BANG ? payload : Uint8Array.from([DOLLAR, ...payload]));
  },
  start: (data, from, to) => from + Math.max(0, data.subarray(from, to).lastIndexOf(DOLLAR)),
  unpack(data, from, to, out) {
    const length = sentences.unpack(data, data[from] === DOLLAR ? from + 1 : from, to, out);
    if (data[from] === DOLLAR || data[from] === BANG) return length;
    return length === 0 ? undefined : 'an NMEA sentence starts with "$" or "!"';
  },
};

function nmeaDigits(data: Uint8Array, from: number, to: number): string {
  const sum = algorithmOf('xor-8').compute(data, data[from] === BANG ? from + 1 : from, to);
  return sum.toString(16).toUpperCase().padStart(2, '0');
}

export const NMEA_SEAL: Seal = {
  bytes: 3,
  append: (content) => Buffer.concat([content, Buffer.from(`*${nmeaDigits(content, 0, content.length)}`)]),
  check(data, from, to) {
    if (to - from < 3 || data[to - 3] !== STAR) return 'the sentence does not end in "*" and a checksum';
    const got = String.fromCharCode(data[to - 2], data[to - 1]);
    const expected = nmeaDigits(data, from, to - 3);
    return got.toUpperCase() === expected ? undefined : `bad checksum: ${got} came, but the content gives ${expected}`;
  },
};
