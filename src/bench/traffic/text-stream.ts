import { UserError } from '../../support/errors.js';
import type { Micros } from '../../time/duration.js';

const MOST_UNREAD_BYTES = 1024 * 1024;
/** Kept from before the window, since a match counts by its last byte and may begin earlier. */
const LOOK_BACK_BYTES = 4096;

/** A device's bytes as text steps read them. Offsets count from the start of the scenario. */
export class TextStream {
  /** Text steps have read up to here. */
  cursor = 0;
  /** The offsets of the first byte that is kept, and of the next to come. */
  start = 0;
  end = 0;
  /** Bytes before this offset came before the window opened. */
  windowStart = 0;
  private lostUpTo = 0;
  /** The offsets at which a line end was hidden. */
  private breaks: number[] = [];
  private bytes = Buffer.alloc(256);
  private times = new Float64Array(256);
  private orders = new Float64Array(256);
  /** Each reads new bytes as they come, so that a long wait loses none. */
  private readonly readers = new Set<() => void>();

  push(chunk: Uint8Array, time: Micros, order: number, inWindow: boolean): void {
    if (this.end - this.start + chunk.length > this.bytes.length) this.makeRoom(chunk.length);
    for (let from = 0, to = this.end - this.start; from < chunk.length; from++, to++) {
      this.bytes[to] = chunk[from];
      this.times[to] = time;
      this.orders[to] = order;
    }
    this.end += chunk.length;
    if (this.readers.size > 0) for (const read of this.readers) read();
    if (!inWindow) this.windowStart = this.end;
  }

  /** A line end came here that is not in the stream. */
  breakLine(): void {
    if (this.breaks.at(-1) !== this.end) this.breaks.push(this.end);
  }

  /** The last such place up to `offset`, or 0. */
  lastBreak(offset: number): number {
    return this.breaks.findLast((at) => at <= offset) ?? 0;
  }

  forget(): void {
    this.windowStart = this.end;
  }

  /** Calls `read` now and after every push. */
  watch(read: () => void): () => void {
    if (this.lostUpTo > Math.max(this.cursor, this.windowStart)) {
      throw new UserError(
        `More than ${MOST_UNREAD_BYTES} bytes of text came since the window opened and were not read, which is the limit, ` +
          'so this step cannot be judged. A send, a wait or a silence before it opens a new window.',
      );
    }
    this.readers.add(read);
    read();
    return () => this.readers.delete(read);
  }

  /** The bytes between two offsets, as far as they are kept. Valid until the next push. */
  slice(from: number, to = this.end): Buffer {
    return this.bytes.subarray(Math.max(from - this.start, 0), Math.max(to - this.start, 0));
  }

  /** The offset at which `wanted` next begins, or -1. */
  find(wanted: Uint8Array | number, from: number): number {
    const index = this.slice(from).indexOf(wanted);
    return index < 0 ? -1 : Math.max(from, this.start) + index;
  }

  /** When the byte before `offset` arrived. */
  arrivalBefore(offset: number): { time: Micros; order: number } {
    return { time: this.times[offset - 1 - this.start], order: this.orders[offset - 1 - this.start] };
  }

  private makeRoom(needed: number): void {
    const wanted = Math.max(this.start, Math.max(this.cursor, this.windowStart) - LOOK_BACK_BYTES);
    const from = Math.max(wanted, this.end - MOST_UNREAD_BYTES);
    if (from > wanted) this.lostUpTo = from;
    const [first, last] = [from - this.start, this.end - this.start];
    const size = 2 * (last - first + needed);
    if (size > this.bytes.length) {
      const { bytes, times, orders } = this;
      (this.bytes = Buffer.alloc(size)).set(bytes.subarray(first, last));
      (this.times = new Float64Array(size)).set(times.subarray(first, last));
      (this.orders = new Float64Array(size)).set(orders.subarray(first, last));
    } else {
      for (const array of [this.bytes, this.times, this.orders]) array.copyWithin(0, first, last);
    }
    this.breaks = this.breaks.filter((at) => at >= from);
    this.start = from;
  }
}
