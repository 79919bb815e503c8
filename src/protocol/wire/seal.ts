import { showBytes } from '../../support/bytes.js';
import { plural } from '../../support/wording.js';
import type { Algorithm } from '../checksums.js';
import type { Checksum } from '../dictionary.js';
import { copyOf } from '../pool.js';

/** The checksum at the end of a frame's payload. */
export interface Seal {
  readonly bytes: number;
  append(content: Uint8Array): Uint8Array;
  /** What is wrong with the payload that lies between `from` and `to`, if anything. */
  check(data: Uint8Array, from: number, to: number): string | undefined;
}

export const NO_SEAL: Seal = { bytes: 0, append: (content) => content, check: () => undefined };

/** A `marker` that the checksum covers must stand right before the payload that is checked. */
export function sealOf(algorithm: Algorithm, { endian, from = 0, extra }: Checksum, marker?: Uint8Array): Seal {
  const { bytes } = algorithm;
  const first = marker ? -marker.length : from;
  const expected = new Uint8Array(bytes);

  function compute(data: Uint8Array, start: number, end: number): void {
    const begin = Math.min(start + first, end);
    const last = typeof extra === 'object' ? extra.values[data[start + extra.offset]] : extra;
    const value =
      last === undefined
        ? algorithm.compute(data, begin, end)
        : algorithm.compute(copyOf(data, begin, end, 0, 1).fill(last, end - begin), 0, end - begin + 1);
    for (let i = 0; i < bytes; i++) {
      const byte = typeof value === 'number' ? value >>> (8 * i) : Number((value >> BigInt(8 * i)) & 255n);
      expected[endian === 'little' ? i : bytes - 1 - i] = byte;
    }
  }

  return {
    bytes,
    append(content) {
      const lead = marker?.length ?? 0;
      const payload = copyOf(content, 0, content.length, lead, bytes);
      if (marker) payload.set(marker);
      compute(payload, lead, lead + content.length);
      for (let i = 0; i < bytes; i++) payload[lead + content.length + i] = expected[i];
      return marker ? payload.subarray(lead) : payload;
    },
    check(data, start, to) {
      const end = to - bytes;
      if (end < start) return `too short: ${plural(to - start, 'byte')}, but the checksum alone takes ${bytes}`;
      compute(data, start, end);
      for (let i = 0; i < bytes; i++)
        if (data[end + i] !== expected[i]) return mismatch(data.subarray(end, to)) + lackOfExtra(data, start);
      return undefined;
    },
  };

  function lackOfExtra(data: Uint8Array, start: number): string {
    if (typeof extra !== 'object') return '';
    const key = data[start + extra.offset];
    return key in extra.values ? '' : ` ("extra" has no value for ${key})`;
  }

  function mismatch(got: Uint8Array): string {
    const reversed = got.every((byte, i) => byte === expected[bytes - 1 - i]);
    const hint = reversed ? ' (the same bytes in the other order)' : '';
    return `bad checksum: ${showBytes(got)} came, but the content gives ${showBytes(expected)}${hint}`;
  }
}
