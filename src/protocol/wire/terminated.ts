import { copyOf } from '../pool.js';
import type { Deframer, FrameSink } from '../protocol.js';
import { CUT_OFF, overLimit } from './framer.js';
import type { Seal } from './seal.js';

/** A framing in which a terminator, which cannot occur inside a frame, ends each one. */
export interface Envelope {
  terminator: Uint8Array;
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

export class TerminatedDeframer implements Deframer {
  private held: Uint8Array = new Uint8Array(256);
  private length = 0;
  private payload = new Uint8Array(256);
  /** The stream offset of the frame that is coming in. */
  private offset = 0;
  /** Whether that frame has already been rejected for its size. */
  private overrun = false;
  private readonly last: number;
  private readonly wireLimit: number;

  constructor(
    private readonly rule: Envelope,
    private readonly seal: Seal,
    private readonly maxLength: number,
    private readonly sink: FrameSink,
  ) {
    this.last = rule.terminator[rule.terminator.length - 1];
    this.wireLimit = maxLength * rule.expansion + rule.terminator.length + OVERHEAD;
  }

  get pending(): Uint8Array {
    return this.held.slice(0, this.overrun ? 0 : this.length);
  }

  push(chunk: Uint8Array, time: number): void {
    const { last, wireLimit } = this;
    let from = 0;
    if (chunk.length > 1 && this.rule.terminator.length === 1) {
      while (from < chunk.length && (this.length > 0 || this.overrun)) this.take(chunk[from++], time);
      // Whole frames are read where they lie.
      for (let end; (end = chunk.indexOf(last, from) + 1) > 0 && end - from <= wireLimit; from = end) {
        this.finish(chunk, from, end, time);
      }
    }
    while (from < chunk.length) this.take(chunk[from++], time);
  }

  end(time: number): void {
    const { pending, offset } = this;
    this.offset += this.length;
    this.length = 0;
    this.overrun = false;
    if (pending.length > 0) this.sink.reject(pending, CUT_OFF, time, offset);
  }

  private take(byte: number, time: number): void {
    if (this.length === this.wireLimit) this.shed(time);
    if (this.length === this.held.length) this.held = copyOf(this.held, 0, this.length, 0, this.length);
    this.held[this.length++] = byte;
    if (byte !== this.last || !this.isTerminated()) return;
    const { length, overrun } = this;
    this.length = 0;
    this.overrun = false;
    if (overrun) this.offset += length;
    else this.finish(this.held, 0, length, time);
  }

  private isTerminated(): boolean {
    const { terminator } = this.rule;
    const at = this.length - terminator.length;
    for (let i = 0; i < terminator.length - 1; i++) if (this.held[at + i] !== terminator[i]) return false;
    return true;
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
    const to = end - rule.terminator.length;
    const start = rule.start ? rule.start(data, from, to) : from;
    const offset = this.offset + start - from;
    if (start > from) sink.reject(copyOf(data, from, start), 'these bytes came before a frame', time, this.offset);
    this.offset += end - from;

    if (this.payload.length < to - start) this.payload = new Uint8Array(2 * (to - start));
    const length = rule.unpack(data, start, to, this.payload);
    if (length === undefined) return;
    if (typeof length === 'string') return sink.reject(copyOf(data, start, end), length, time, offset);
    const fault = length > this.maxLength ? overLimit(length, this.maxLength) : seal.check(this.payload, 0, length);
    if (fault === undefined) sink.frame(copyOf(this.payload, 0, length - seal.bytes), time, offset);
    else sink.reject(copyOf(data, start, end), fault, time, offset);
  }
}
