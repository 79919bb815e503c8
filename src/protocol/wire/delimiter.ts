// Frames that end in some bytes, and may begin with others: a plain delimiter, STX and ETX, or DLE STX and DLE ETX.

import { parseHex, showBytes } from '../../support/bytes.js';
import { UserError } from '../../support/errors.js';
import type { Delimiter } from '../dictionary.js';
import { holds, type Envelope } from './terminated.js';

export function delimiter(framing: Delimiter, sealBytes: number): Envelope {
  const [opener, terminator] = [framing.start ?? '', framing.bytes].map(parseHex);
  const escape: number | undefined = parseHex(framing.escape ?? '')[0];
  const { xor = 0 } = framing;
  const special = escape === undefined ? [] : [escape, opener[0], terminator[0]];
  const tail = framing.checksumLast ? sealBytes : 0;
  // With equal markers, each frame's first one ends an empty frame, as in HDLC.
  const opens = framing.start !== undefined && framing.start !== framing.bytes;

  function lastOpener(data: Uint8Array, from: number, to: number): number {
    let last = from;
    for (let at = from; at + opener.length <= to; at++) {
      if (holds(data, at, opener)) at = (last = at) + opener.length - 1;
      else if (data[at] === escape && xor === 0) at++;
    }
    return last;
  }

  return {
    terminator,
    tail,
    escape: xor === 0 ? escape : undefined,
    expansion: escape === undefined ? 1 : 2,
    overhead: opener.length,
    start: opens ? lastOpener : undefined,
    wrap(payload) {
      const inside = [...payload.subarray(0, payload.length - tail)];
      const hidden = inside.flatMap((byte) => (special.includes(byte) ? [escape, byte ^ xor] : byte));
      const body = Buffer.concat([Uint8Array.from(hidden), terminator]);
      if (escape === undefined) {
        if (body.indexOf(terminator) < hidden.length) throw unframable(terminator, 'ends');
        if (opens && body.subarray(0, hidden.length).indexOf(opener) >= 0) throw unframable(opener, 'starts');
      }
      return Buffer.concat([opener, body, payload.subarray(inside.length)]);
    },
    unpack(data, from, to, out) {
      if (opens && !(from + opener.length <= to && holds(data, from, opener)))
        return `the frame does not start with ${showBytes(opener)}`;
      if (from === to) return undefined;
      let length = 0;
      for (let at = opens ? from + opener.length : from; at < to; at++) {
        if (data[at] !== escape) out[length++] = data[at];
        else if (++at < to && (xor !== 0 || special.includes(data[at]))) out[length++] = data[at] ^ xor;
        else return `bad escape: ${showBytes(data.subarray(at - 1, at + 1))} at byte ${at - 1 - from}`;
      }
      for (let i = 0; i < tail; i++) out[length++] = data[to + terminator.length + i];
      return length;
    },
  };
}

export const unframable = (marker: Uint8Array, does: 'starts' | 'ends'): UserError =>
  new UserError(`The packet cannot be framed: it holds ${showBytes(marker)}, which ${does} a frame.`);
