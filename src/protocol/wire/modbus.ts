import type { Direction } from '../dictionary.js';
import { copyOf } from '../pool.js';
import type { Deframer, FrameSink } from '../protocol.js';
import { Backlog } from './backlog.js';
import { CUT_OFF, type Framer } from './framer.js';
import type { Seal } from './seal.js';
import { BLURRED_GAP, gapOf, SilenceDeframer } from './timed.js';

export const MODBUS_MAX_LENGTH = 256;
const LEAST_CONTENT = 2;

/** By function code: the bytes of content, or `[n]` if the n-th byte is the last but for as many as it counts. */
type Sizes = Record<number, number | [number] | undefined>;
const SIZES: Record<Direction, Sizes> = {
  toDevice: { 1: 6, 2: 6, 3: 6, 4: 6, 5: 6, 6: 6, 7: 2, 11: 2, 12: 2, 15: [7], 16: [7], 17: 2, 22: 8, 23: [11] },
  fromDevice: {
    1: [3],
    2: [3],
    3: [3],
    4: [3],
    5: 6,
    6: 6,
    7: 3,
    11: 6,
    12: [3],
    15: 6,
    16: 6,
    17: [3],
    22: 8,
    23: [3],
  },
};

export function modbusFramer(direction: Direction, stated: number | undefined, seal: Seal, maxLength: number): Framer {
  return {
    wrap: (payload) => payload,
    gap: (byteTime) => gapOf(stated, byteTime),
    deframer(sink, options) {
      const { exactTiming, byteTime } = options;
      if (!exactTiming || !byteTime) {
        const gap = stated ?? Math.max(gapOf(undefined, byteTime), BLURRED_GAP);
        return new BlurredDeframer(SIZES[direction], gap, maxLength, seal, sink);
      }
      const longestPause = stated === undefined ? Math.ceil(Math.max(1.5 * byteTime, 750)) : undefined;
      return new SilenceDeframer({ gap: gapOf(stated, byteTime), longestPause, maxLength }, seal, sink, options);
    },
  };
}

/** Where silences cannot be trusted, the function code gives a frame's length and the CRC confirms it. */
class BlurredDeframer implements Deframer {
  idleAt: number | undefined;
  private readonly backlog = new Backlog();
  private start = 0;

  constructor(
    private readonly sizes: Sizes,
    private readonly gap: number,
    private readonly maxLength: number,
    private readonly seal: Seal,
    private readonly sink: FrameSink,
  ) {}

  get pending(): Uint8Array {
    return this.backlog.slice(this.start);
  }

  push(chunk: Uint8Array, time: number): void {
    const { backlog } = this;
    // A byte at a time, so that what is found does not depend on how the stream was cut.
    for (let i = 0; i < chunk.length; i++) {
      backlog.add(chunk.subarray(i, i + 1), time, this.start);
      const end = this.endOf(this.start);
      if (end === backlog.end && this.isSound(this.start, end)) this.deliver(this.start, end);
      else if (end === undefined || end <= backlog.end) this.hunt();
    }
    this.idleAt = this.start < backlog.end ? time + this.gap : undefined;
  }

  idle(): void {
    this.end();
  }

  end(): void {
    this.idleAt = undefined;
    this.search(this.backlog.end);
    this.settle(this.backlog.end);
  }

  /** What has come so far is no frame of a known kind: sees whether one ends here all the same. */
  private hunt(): void {
    const { end } = this.backlog;
    for (let at = this.start + 1; at < end; at++) {
      if (this.endOf(at) !== end || !this.isSound(at, end)) continue;
      this.search(at);
      return this.deliver(at, end);
    }
    if (end - this.start >= 2 * this.maxLength) this.settle(end - this.maxLength);
  }

  /** Delivers any whole frames before `limit` that a false start has held back. */
  private search(limit: number): void {
    if (this.isSound(this.start, limit)) return;
    for (let at = this.start; at < limit; at = Math.max(at + 1, this.start)) {
      const end = this.endOf(at);
      if (end !== undefined && end <= limit && this.isSound(at, end)) this.deliver(at, end);
    }
  }

  /** Where a frame that starts here ends: Infinity if that is not known yet, and undefined if it never will be. */
  private endOf(start: number): number | undefined {
    const { bytes, base, end } = this.backlog;
    if (end - start < LEAST_CONTENT) return Infinity;
    const code = bytes[start - base + 1];
    const size = code & 0x80 && this.sizes === SIZES.fromDevice ? 3 : this.sizes[code];
    if (typeof size !== 'object') return size && start + size + this.seal.bytes;
    return end - start < size[0] ? Infinity : start + size[0] + bytes[start - base + size[0] - 1] + this.seal.bytes;
  }

  private isSound(start: number, end: number): boolean {
    const { bytes, base } = this.backlog;
    const length = end - start;
    if (length < LEAST_CONTENT + this.seal.bytes || length > this.maxLength) return false;
    return this.seal.check(bytes, start - base, end - base) === undefined;
  }

  private deliver(start: number, end: number): void {
    this.settle(start);
    const { bytes, base } = this.backlog;
    this.start = end;
    this.sink.frame(copyOf(bytes, start - base, end - base - this.seal.bytes), this.backlog.timeBefore(end), start);
  }

  /** Ends what is pending at `end`: it is a frame of some other function, or damaged frames. */
  private settle(end: number): void {
    while (this.start < end) {
      const { start, backlog } = this;
      if (this.isSound(start, end)) return this.deliver(start, end);
      // Two damaged frames count as two, if their function codes lead from one to the other.
      const own = this.endOf(start) ?? Infinity;
      this.start = own < end && (this.endOf(own) ?? Infinity) <= end ? own : end;
      const bytes = backlog.slice(start, this.start);
      const reason = this.seal.check(bytes, 0, bytes.length) ?? CUT_OFF;
      this.sink.reject(bytes, reason, backlog.timeBefore(this.start), start);
    }
  }
}
