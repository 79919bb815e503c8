// What include/hilbench.h and the bench exchange, over two pipes. Numbers are little-endian.
//
// The program's messages share their pipe with what it prints, which puts every line at its exact simulated time.
// A message is MAGIC, a kind (1 byte), the size of its data (2), a value (8) and the data.
//
//   H  it has started; the value is the version of this exchange
//   W  it waits until the value, or for a byte       H, W and S end its turn. Their data is
//   S  it sleeps until the value                     the fill of each receive FIFO (4 bytes each)
//   T  it has moved its own time on to the value
//   D  the data is to be sent on the UART that the value names
//   P  it polls for ever; the data says what
//
// The bench begins a turn with the time (8 bytes) and the time up to which the program may go on alone (8). Then come
// the bytes received: any number of UART (1), count (4) and bytes; and FF.
import type { Micros } from '../../time/duration.js';

export const VERSION = 1;
export const MOST_UARTS = 8;
export const LARGEST_FIFO = 65_536;

export const MAGIC = Buffer.from('f500c168696cfe1bc0', 'hex');
const HEAD_SIZE = 20;
const NOTHING: Buffer = Buffer.alloc(0);

export interface MessageListener {
  printed(bytes: Buffer): void;
  message(kind: string, value: number, data: Buffer): void;
}

/** Parts the program's messages from what it prints, wherever the reads were cut. */
export class MessageReader {
  private rest = NOTHING;

  constructor(private readonly listener: MessageListener) {}

  /** The listener may keep what it is given; `chunk` is free for reuse. */
  push(chunk: Uint8Array): void {
    const bytes = Buffer.concat([this.rest, chunk]);
    let from = 0;
    while (from < bytes.length) {
      const start = findMagic(bytes, from);
      if (start > from) this.listener.printed(bytes.subarray(from, start));
      from = start;
      if (start + HEAD_SIZE > bytes.length) break;
      const end = start + HEAD_SIZE + bytes.readUInt16LE(start + 10);
      if (end > bytes.length) break;
      const value = bytes.readUInt32LE(start + 12) + bytes.readUInt32LE(start + 16) * 2 ** 32;
      this.listener.message(String.fromCharCode(bytes[start + 9]), value, bytes.subarray(start + HEAD_SIZE, end));
      from = end;
    }
    this.rest = from < bytes.length ? bytes.subarray(from) : NOTHING;
  }
}

/** Where MAGIC begins, even if the end of `bytes` cuts it short; or else the end. */
function findMagic(bytes: Buffer, from: number): number {
  for (let start = from; start < bytes.length; start++) {
    let same = 0;
    while (same < MAGIC.length && bytes[start + same] === MAGIC[same]) same++;
    if (same === MAGIC.length || start + same === bytes.length) return start;
  }
  return bytes.length;
}

/** `received` holds each UART's new bytes. */
export function encodeTurn(now: Micros, quietUntil: Micros, received: Uint8Array[][]): Buffer {
  let size = 17;
  for (const chunks of received) for (const chunk of chunks) size += 5 + chunk.length;
  const bytes = Buffer.allocUnsafe(size);
  let offset = 0;
  for (const time of [now, quietUntil]) {
    offset = bytes.writeUInt32LE(time % 2 ** 32, offset);
    offset = bytes.writeUInt32LE(Math.floor(time / 2 ** 32), offset);
  }
  received.forEach((chunks, uart) => {
    for (const chunk of chunks) {
      bytes[offset] = uart;
      offset = bytes.writeUInt32LE(chunk.length, offset + 1);
      bytes.set(chunk, offset);
      offset += chunk.length;
    }
  });
  bytes[offset] = 0xff;
  return bytes;
}
