import { copyOf } from '../pool.js';
import type { Deframer, FrameSink } from '../protocol.js';
import { CUT_OFF, overLimit } from './framer.js';
import type { Seal } from './seal.js';

/** A framing in which a terminator ends each frame. */
export interface Envelope {
  terminator: Uint8Array;
  /** A terminator right after this byte is data, unless the byte is itself escaped. */
  escape?: number;
  /** How many bytes of the frame follow the terminator. */
  tail?: number;
  /** How many come before the payload, if more than a few may. */
  overhead?: number;
  /** The most bytes on the wire that one byte of payload can take. */
  expansion: number;
  wrap(payload: Uint8Array): Uint8Array;
  /** Where the frame begins, if a marker says so. What comes before is noise. */
  start?(data: Uint8Array, from: number, to: number): number;
  /**
   * Writes to `out` the payload of the frame that lies between `from` and its terminator at `to`. Gives its length,
   * or why the frame is bad, or undefined if it is to be passed over.
   */
  unpack(data: Uint8Array, from: number, to: number, out: Uint8Array): number | string | undefined;
}

/** Room for markers and the like, beyond the payload. */
const OVERHEAD = 8;

export const holds = (data: Uint8Array, at: number, bytes: Uint8Array): boolean =>
  bytes.every((byte, i) => data[at + i] === byte);

export class TerminatedDeframer implements Deframer {
  private held: Uint8Array = new Uint8Array(256);
  private length = 0;
  private payload = new Uint8Array(256);
  /** The stream offset of the frame that is coming in. */
  private offset = 0;
  /** Whether that frame has already been rejected for its size. */
  private overrun = false;
  /** The bytes of its tail that have yet to come. */
  private awaited = 0;
  /** Whether one byte ends a frame wherever it stands. */
  private readonly isPlain: boolean;
  private readonly last: number;
  private readonly wireLimit: number;

  constructor(
    private readonly rule: Envelope,
    private readonly seal: Seal,
    private readonly maxLength: number,
    private readonly sink: FrameSink,
  ) {
    this.last = rule.terminator[rule.terminator.length - 1];
    this.wireLimit = maxLength * rule.expansion + rule.terminator.length + (rule.overhead ?? 0) + OVERHEAD;
    this.isPlain = rule.terminator.length === 1 && rule.escape === undefined && !rule.tail;
  }

  get pending(): Uint8Array {
    return this.held.slice(0, this.overrun ? 0 : this.length);
  }

  push(chunk: Uint8Array, time: number): void {
    const { last, wireLimit } = this;
    let from = 0;
    if (chunk.length > 1 && this.isPlain) {
      while (from < chunk.length && (this.length > 0 || this.overrun)) this.take(chunk[from++], time);
      // Whole frames are read where they lie.
      for (let end; (end = chunk.indexOf(last, from) + 1) > 0 && end - from <= wireLimit; from = end) {
        this.finish(chunk, from, end, time);
      }
    }
    while (from < chunk.length) this.take(chunk[from++], time);
  }

  end(time: number): void {
    const { pending, offset, overrun } = this;
    this.offset += this.length;
    this.length = this.awaited = 0;
    this.overrun = false;
    if (overrun) this.sink.rejectUpTo?.(this.offset);
    if (pending.length > 0) this.sink.reject(pending, CUT_OFF, time, offset);
  }

  private take(byte: number, time: number): void {
    if (this.length === this.wireLimit) this.shed(time);
    if (this.length === this.held.length) this.held = copyOf(this.held, 0, this.length, 0, this.length);
    this.held[this.length++] = byte;
    if (this.awaited > 0) this.awaited--;
    else if (byte === this.last && (this.isPlain || this.isTerminated())) this.awaited = this.rule.tail ?? 0;
    else return;
    if (this.awaited > 0) return;
    const { length, overrun } = this;
    this.length = 0;
    this.overrun = false;
    if (!overrun) return this.finish(this.held, 0, length, time);
    this.offset += length;
    this.sink.rejectUpTo?.(this.offset);
  }

  private isTerminated(): boolean {
    const { terminator, escape } = this.rule;
    const at = this.length - terminator.length;
    if (at < 0 || !holds(this.held, at, terminator)) return false;
    let escapes = 0;
    while (escapes < at && this.held[at - 1 - escapes] === escape) escapes++;
    return escapes % 2 === 0;
  }

  /** Drops a frame that has no end in sight, but for what may be the start of its terminator. */
  private shed(time: number): void {
    const reason = `no end of frame within the limit of ${this.maxLength} bytes`;
    if (!this.overrun) this.sink.reject(this.pending, reason, time, this.offset);
    const dropped = this.length - (this.rule.terminator.length - 1);
    this.held.copyWithin(0, dropped, this.length);
    this.length -= dropped;
    this.offset += dropped;
    this.overrun = true;
  }

  private finish(data: Uint8Array, from: number, end: number, time: number): void {
    const { rule, seal, sink } = this;
    const to = end - rule.terminator.length - (rule.tail ?? 0);
    const start = rule.start ? rule.start(data, from, to) : from;
    const offset = this.offset + start - from;
    if (start > from) sink.reject(copyOf(data, from, start), 'these bytes came before a frame', time, this.offset);
    this.offset += end - from;

    if (this.payload.length < end - start) this.payload = new Uint8Array(2 * (end - start));
    const length = rule.unpack(data, start, to, this.payload);
    if (length === undefined) return;
    if (typeof length === 'string') return sink.reject(copyOf(data, start, end), length, time, offset);
    const fault = length > this.maxLength ? overLimit(length, this.maxLength) : seal.check(this.payload, 0, length);
    if (fault === undefined) sink.frame(copyOf(this.payload, 0, length - seal.bytes), time, offset);
    else sink.reject(copyOf(data, start, end), fault, time, offset);
  }
}
