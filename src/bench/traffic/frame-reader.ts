import { burstTime, type LineSettings } from '../../links/line.js';
import type { Deframer, Direction, FrameSink, Protocol } from '../../protocol/protocol.js';
import type { Clock, Timer } from '../../time/clock.js';
import type { Micros } from '../../time/duration.js';

export interface ReaderOptions {
  line?: LineSettings;
  exactTiming: boolean;
  datagrams?: boolean;
}

const byteTimeOf = (line: LineSettings | undefined): number | undefined => line && burstTime(line, 1000) / 1000;

/** The silence that a sender must leave after a frame. 0 unless silence ends frames. */
export function gapAfterFrame(protocol: Protocol, direction: Direction, line: LineSettings | undefined): Micros {
  return Math.ceil(protocol.gap(direction, byteTimeOf(line)));
}

/** A deframer on a clock: it also ends frames by silence, and at the end of a datagram. */
export class FrameReader {
  private readonly deframer: Deframer;
  private readonly datagrams: boolean;
  private idleTimer: Timer | undefined;

  constructor(
    private readonly clock: Clock,
    protocol: Protocol,
    direction: Direction,
    sink: FrameSink,
    { line, exactTiming, datagrams = false }: ReaderOptions,
  ) {
    this.deframer = protocol.deframer(direction, sink, { byteTime: byteTimeOf(line), exactTiming });
    this.datagrams = datagrams;
  }

  get pending(): Uint8Array {
    return this.deframer.pending;
  }

  /** When a silence will end the frame that has begun. */
  get idleAt(): Micros | undefined {
    const { idleAt } = this.deframer;
    return idleAt === undefined ? undefined : Math.ceil(idleAt);
  }

  /** `more` says that the chunk is not the last of its datagram. */
  push(chunk: Uint8Array, time: Micros, more = false): void {
    this.deframer.push(chunk, time);
    if (this.datagrams && !more) this.deframer.end(time);
    if (this.deframer.idleAt !== undefined) this.idleTimer ??= this.clock.at(this.idleAt!, this.onIdle);
  }

  stop(): void {
    this.idleTimer?.cancel();
  }

  private readonly onIdle = (): void => {
    const { now } = this.clock;
    if ((this.idleAt ?? Infinity) <= now) this.deframer.idle?.(now);
    const next = this.idleAt ?? now;
    this.idleTimer = next > now ? this.clock.at(next, this.onIdle) : undefined;
  };
}
