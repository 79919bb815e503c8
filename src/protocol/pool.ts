// Small byte arrays cut from shared slabs, since one with a buffer of its own costs more than decoding it.

const SLAB_BYTES = 16 * 1024;

let slab = new ArrayBuffer(0);
let slabBytes = 0;
let used = 0;

/** Zeroed bytes that the caller may keep. */
export function allocate(length: number): Uint8Array {
  if (length > SLAB_BYTES / 8) return new Uint8Array(length);
  if (used + length > slabBytes) {
    slab = new ArrayBuffer((slabBytes = SLAB_BYTES));
    used = 0;
  }
  used += length;
  return new Uint8Array(slab, used - length, length);
}

/** A copy of part of `source`, with `before` and `after` zero bytes around it. */
export function copyOf(source: Uint8Array, from: number, to: number, before = 0, after = 0): Uint8Array {
  const copy = allocate(before + to - from + after);
  if (to - from > 48) copy.set(source.subarray(from, to), before);
  else for (let i = from; i < to; i++) copy[before++] = source[i];
  return copy;
}
