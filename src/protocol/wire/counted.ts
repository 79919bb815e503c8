// Framings in which a frame's size is known from its start: fixed size, length field, and sync marker.

import { showBytes } from '../../support/bytes.js';
import { UserError } from '../../support/errors.js';
import { plural } from '../../support/wording.js';
import type { LengthField } from '../dictionary.js';
import { getBits, putBits } from '../fields/bits.js';
import { copyOf } from '../pool.js';
import { CountedDeframer, type Counting } from './counted-deframer.js';
import { overLimit, type Framer } from './framer.js';
import type { Seal } from './seal.js';
import { SpacePacketDeframer, VERSION_BITS } from './space-packets.js';

/** Gives a packet's size from its first bytes. */
export interface Sizer {
  header: number;
  /** The bytes of content, or why no packet begins so. */
  sizeOf(header: Uint8Array): number | string;
}

export interface CountedOptions {
  marker?: Uint8Array;
  trailer?: Uint8Array;
  skip?: number;
  spacePackets?: boolean;
  /** The size of every payload, or what gives it. */
  size: number | LengthField | Sizer;
  maxLength: number;
  timeout?: number;
}

export function countedFramer(options: CountedOptions, seal: Seal): Framer {
  const {
    marker = new Uint8Array(),
    trailer = new Uint8Array(),
    skip = 0,
    spacePackets = false,
    size,
    maxLength,
    timeout,
  } = options;
  const lead = marker.length + skip;
  const field = typeof size === 'object' && 'bits' in size ? size : undefined;
  const sizer = typeof size === 'object' && 'sizeOf' in size ? size : undefined;
  const { offset = 0, bits = 0, adjust = 0, unit = 1, strip = false } = field ?? {};
  const width = Math.ceil(bits / 8);
  const little = field?.endian === 'little';
  const header = sizer?.header ?? offset + width;
  const least = Math.max(1, header + seal.bytes);
  const modulus = 2 ** bits;

  const valueAt = (data: Uint8Array, at: number): number =>
    getBits(data, 8 * (at + offset), 8 * width, little, false) % modulus;
  const kindAt = (data: Uint8Array, at: number): number | string => sizer!.sizeOf(data.subarray(at, at + header));
  const sizeAt = (data: Uint8Array, at: number): number =>
    field ? valueAt(data, at) * unit + adjust : sizer ? Number(kindAt(data, at)) + seal.bytes : (size as number);

  const counting: Counting = {
    marker,
    lead,
    trailer,
    header,
    timeout,
    spacePackets,
    measure(data, at) {
      if (spacePackets && data[at] & VERSION_BITS) return 0;
      const length = sizeAt(data, at);
      return length >= least && length <= maxLength ? length : 0;
    },
    explain(data, at) {
      if (spacePackets && data[at] & VERSION_BITS)
        return `no frame starts with ${showBytes(data.subarray(at, at + 1))}`;
      const length = sizeAt(data, at);
      if (sizer) return Number.isNaN(length) ? String(kindAt(data, at)) : overLimit(length, maxLength);
      const bound = length < least ? `the least is ${least}` : `the limit (maxLength) is ${maxLength}`;
      return `bad length: the field reads ${valueAt(data, at)}, which makes ${plural(length, 'byte')}, and ${bound}`;
    },
    content(data, from, to) {
      if (!strip) return copyOf(data, from, to);
      const content = copyOf(data, from + width, to);
      for (let i = 0; i < offset; i++) content[i] = data[from + i];
      return content;
    },
  };

  function insertLength(content: Uint8Array): Uint8Array {
    const value = (content.length + width + seal.bytes - adjust) / unit;
    if (content.length < offset || !Number.isInteger(value) || value < 0 || value >= modulus) {
      throw new UserError(`The length field cannot stand for a packet of ${plural(content.length, 'byte')}.`);
    }
    const body = copyOf(content, 0, content.length, width);
    body.copyWithin(0, width, width + offset);
    putBits(body, 8 * offset, 8 * width, little, false, value);
    return body;
  }

  return {
    prepare(content) {
      if (strip) return insertLength(content);
      const room = typeof size === 'number' ? size - seal.bytes : content.length;
      if (content.length > room)
        throw new UserError(`The packet has ${content.length} bytes, but a frame holds ${room}.`);
      return content.length === room ? content : copyOf(content, 0, content.length, 0, room - content.length);
    },
    wrap(payload) {
      if (lead + trailer.length === 0) return payload;
      const wire = copyOf(payload, 0, payload.length, lead, trailer.length);
      wire.set(marker);
      wire.set(trailer, lead + payload.length);
      return wire;
    },
    deframer: (sink, timing) =>
      spacePackets && seal.bytes === 0
        ? new SpacePacketDeframer(sink, timing)
        : new CountedDeframer(counting, seal, sink, timing),
  };
}
