// Unsigned integers at any bit position. A value is cut into bytes from its low end, so that only its highest piece
// can be short. `little` says in which order the pieces lie, and `lsb` from which end each byte is filled.

function getPiece(bytes: Uint8Array, at: number, bits: number, lsb: boolean): number {
  const index = at >> 3;
  const used = at & 7;
  const following = used + bits > 8 ? bytes[index + 1] : 0;
  const piece = lsb
    ? (bytes[index] | (following << 8)) >> used
    : ((bytes[index] << 8) | following) >> (16 - used - bits);
  return piece & ((1 << bits) - 1);
}

function putPiece(bytes: Uint8Array, at: number, bits: number, lsb: boolean, piece: number): void {
  const index = at >> 3;
  const used = at & 7;
  const shift = lsb ? used : 16 - used - bits;
  const mask = ((1 << bits) - 1) << shift;
  const first = lsb ? 0 : 8;
  bytes[index] = (bytes[index] & ~(mask >> first)) | ((piece << shift) >> first);
  if (used + bits > 8)
    bytes[index + 1] = (bytes[index + 1] & ~(mask >> (8 - first))) | ((piece << shift) >> (8 - first));
}

/** For up to 53 bits. */
export function getBits(bytes: Uint8Array, at: number, bits: number, little: boolean, lsb: boolean): number {
  let value = 0;
  if (((at | bits) & 7) === 0) {
    const count = bits >> 3;
    for (let i = 0; i < count; i++) value = value * 256 + bytes[(at >> 3) + (little ? count - 1 - i : i)];
    return value;
  }
  for (let low = (bits - 1) & ~7; low >= 0; low -= 8) {
    const size = Math.min(8, bits - low);
    value = value * 256 + getPiece(bytes, at + (little ? low : bits - low - size), size, lsb);
  }
  return value;
}

export function putBits(
  bytes: Uint8Array,
  at: number,
  bits: number,
  little: boolean,
  lsb: boolean,
  value: number,
): void {
  if (((at | bits) & 7) === 0 && bits <= 32) {
    for (let low = 0; low < bits; low += 8) bytes[(at + (little ? low : bits - low - 8)) >> 3] = value >>> low;
    return;
  }
  for (let low = 0; low < bits; low += 8) {
    const size = Math.min(8, bits - low);
    putPiece(bytes, at + (little ? low : bits - low - size), size, lsb, value & ((1 << size) - 1));
    value = Math.floor(value / 256);
  }
}

/** For 33 to 85 bits. */
export function getWideBits(bytes: Uint8Array, at: number, bits: number, little: boolean, lsb: boolean): bigint {
  const low = getBits(bytes, little ? at : at + bits - 32, 32, little, lsb);
  const high = getBits(bytes, little ? at + 32 : at, bits - 32, little, lsb);
  return (BigInt(high) << 32n) | BigInt(low);
}

export function putWideBits(
  bytes: Uint8Array,
  at: number,
  bits: number,
  little: boolean,
  lsb: boolean,
  value: bigint,
): void {
  putBits(bytes, little ? at : at + bits - 32, 32, little, lsb, Number(value & 0xffffffffn));
  putBits(bytes, little ? at + 32 : at, bits - 32, little, lsb, Number(value >> 32n));
}
