// The computer packs and unpacks its own bytes, as flight software does, so scenarios test protocol.yaml too.

export const u16 = (value: number): number[] => [(value >> 8) & 0xff, value & 0xff];

export const readU16 = (bytes: Uint8Array): number => (bytes[0] << 8) | bytes[1];

/** The items of a list that begins with their count, or undefined if the bytes are no such list. */
export function readList(data: Uint8Array, itemSize: number): Uint8Array[] | undefined {
  if (data.length !== 1 + data[0] * itemSize) return undefined;
  return Array.from({ length: data[0] }, (_, index) => data.subarray(1 + index * itemSize, 1 + (index + 1) * itemSize));
}
