// Framings that go by time and not by bytes: one frame to a chunk, and frames with silence between them.

import { copyOf } from '../pool.js';
import type { Deframer, DeframerOptions, FrameSink } from '../protocol.js';
import { Backlog } from './backlog.js';
import { overLimit, type Framer } from './framer.js';
import type { Seal } from './seal.js';

/** USB adapters hand bytes over in batches some 16 ms apart, so that a shorter silence means nothing. */
export const BLURRED_GAP = 50_000;

const wrap = (payload: Uint8Array): Uint8Array => payload;

export function rawFramer(seal: Seal, maxLength: number): Framer {
  return {
    wrap,
    deframer(sink) {
      let offset = 0;
      return {
        pending: new Uint8Array(),
        push(chunk, time) {
          const { length } = chunk;
          if (length === 0) return;
          offset += length;
          const fault = length > maxLength ? overLimit(length, maxLength) : seal.check(chunk, 0, length);
          if (fault === undefined) sink.frame(copyOf(chunk, 0, length - seal.bytes), time, offset - length);
          else sink.reject(copyOf(chunk, 0, length), fault, time, offset - length);
        },
        end() {},
      };
    },
  };
}

/** Modbus's rule, which serves other protocols too: 3.5 characters, but no less than 1.75 ms. */
export function gapOf(stated: number | undefined, byteTime = 0): number {
  return Math.ceil(stated ?? Math.max(3.5 * byteTime, 1750));
}

/** The silence after which a deframer that is in doubt looks again at what it holds. */
export const noiseGapOf = ({ byteTime, exactTiming }: DeframerOptions): number =>
  Math.max(gapOf(undefined, byteTime), exactTiming ? 0 : BLURRED_GAP);

export function silenceFramer(stated: number | undefined, seal: Seal, maxLength: number): Framer {
  return {
    wrap,
    gap: (byteTime) => gapOf(stated, byteTime),
    deframer: (sink, options) =>
      new SilenceDeframer({ gap: gapOf(stated, options.byteTime), maxLength }, seal, sink, options),
  };
}

interface Silences {
  gap: number;
  /** A longer pause inside a frame spoils it. */
  longestPause?: number;
  maxLength: number;
}

export class SilenceDeframer implements Deframer {
  idleAt: number | undefined;
  private readonly backlog = new Backlog();
  private readonly byteTime: number;
  private start = 0;
  private lastTime = 0;
  private fault: string | undefined;
  /** Whether the frame that is coming in has already been rejected for its size. */
  private overrun = false;

  constructor(
    private readonly rule: Silences,
    private readonly seal: Seal,
    private readonly sink: FrameSink,
    { byteTime = 0 }: DeframerOptions,
  ) {
    this.byteTime = byteTime;
  }

  get pending(): Uint8Array {
    return this.backlog.slice(this.start);
  }

  push(chunk: Uint8Array, time: number): void {
    if (chunk.length === 0) return;
    const { backlog, rule } = this;
    const pause = Math.round(time - this.lastTime - chunk.length * this.byteTime);
    if (pause >= rule.gap) this.end();
    if (this.start < backlog.end && pause > (rule.longestPause ?? Infinity)) {
      this.fault ??= `a pause of ${pause} µs inside the frame, where ${rule.longestPause} µs is the most allowed`;
    }
    backlog.add(chunk, time, this.start);
    this.lastTime = time;
    // The next byte is seen only once it has ended.
    this.idleAt = time + Math.max(rule.gap, Math.ceil(this.byteTime) + 1);
    if (!this.overrun && backlog.end - this.start > rule.maxLength) {
      this.overrun = true;
      const reason = `no silence within the limit of ${rule.maxLength} bytes`;
      this.sink.reject(backlog.slice(this.start, this.start + rule.maxLength + 1), reason, time, this.start);
    }
    if (this.overrun) this.start = backlog.end;
  }

  idle(): void {
    this.end();
  }

  end(): void {
    const { pending, start, seal, lastTime } = this;
    const fault = this.fault ?? seal.check(pending, 0, pending.length);
    this.start = this.backlog.end;
    this.idleAt = this.fault = undefined;
    this.overrun = false;
    if (pending.length === 0) return;
    if (fault === undefined) this.sink.frame(copyOf(pending, 0, pending.length - seal.bytes), lastTime, start);
    else this.sink.reject(pending, fault, lastTime, start);
  }
}
