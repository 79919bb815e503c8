import { UserError } from './errors.js';

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** Lower-case hex with no spaces, as bytes are written in JSON. */
export function toHex(bytes: Uint8Array): string {
  return asBuffer(bytes).toString('hex');
}

/** Reads hex as people write it: `01 0A`, `010a`, `0x01, 0x0A` or `01:0a`. */
export function parseHex(text: string): Uint8Array {
  const groups = text
    .split(/[\s,:]+/)
    .filter(Boolean)
    .map((group) => group.replace(/^0x/i, ''));
  const bad = groups.find((group) => !/^[0-9a-f]+$/i.test(group) || group.length % 2 === 1);
  if (bad !== undefined) throw new UserError(`"${bad}" is not hex: write two digits for each byte, as in "01 0A".`);
  return new Uint8Array(Buffer.from(groups.join(''), 'hex'));
}

/** Bytes for a message: spaced, and cut short after `most`. */
export function showBytes(bytes: Uint8Array, most = 32): string {
  const shown = toHex(bytes.subarray(0, most)).replace(/(..)(?!$)/g, '$1 ');
  return bytes.length > most ? `${shown} … (${bytes.length} bytes)` : shown;
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return Buffer.compare(a, b) === 0;
}
