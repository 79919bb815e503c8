import { sameBytes, showBytes } from '../../support/bytes.js';
import type { Deframer, DeframerOptions, FrameSink } from '../protocol.js';
import { Backlog } from './backlog.js';
import { CUT_OFF, LONGEST_NOISE } from './framer.js';
import type { Seal } from './seal.js';
import { UNSEGMENTED } from './space-packets.js';
import { noiseGapOf } from './timed.js';

export interface Counting {
  marker: Uint8Array;
  /** The bytes before the payload, the marker among them. */
  lead: number;
  /** What follows the payload. */
  trailer: Uint8Array;
  /** The bytes of payload that `measure` needs. */
  header: number;
  timeout?: number;
  /** Whether a payload's first two bytes are a space packet's, and so stay the same for each source. */
  spacePackets: boolean;
  /** The size of the payload that starts at `at`, or 0 if none can start so, for which `explain` gives the reason. */
  measure(data: Uint8Array, at: number): number;
  explain(data: Uint8Array, at: number): string;
  content(data: Uint8Array, from: number, to: number): Uint8Array;
}

type Verdict = 'incomplete' | 'noMarker' | 'badHeader' | 'badFrame' | 'good';

/** With no marker every byte may start a frame, and trying long ones at each would take quadratic time. */
const LONGEST_GUESS = 1024;
const LONGEST_SPACE_PACKET = 65_542;
const LONGEST_CHUNK = 16 * 1024;

/**
 * A bad checksum may mean a damaged frame, after which the next follows as usual, or a false header, inside whose
 * span a real frame begins. So two places are watched: `next`, after the rejected frame, and `hunt`, which creeps
 * through it. Whichever first completes a good frame wins.
 */
export class CountedDeframer implements Deframer {
  private readonly backlog = new Backlog();
  private next = 0;
  private hunt = 0;
  /** The end of the bytes already delivered or rejected. From here to `next` is noise, not yet reported. */
  private settled = 0;
  private noiseReason = '';
  private badInARow = 0;
  /** The first two bytes of the good space packets so far. */
  private readonly sources = new Set<number>();
  /** Nothing can be decided before the stream gets this far. */
  private needed = 0;
  /** How far the last `examine` had to look. */
  private reach = 0;
  private fault = '';
  /** How far the stream had got at the last silence. */
  private searched = 0;
  /** The silence after which what is pending is looked at again, though no more has come. */
  private readonly noiseGap: number;
  /** Whether a frame is so unlikely to be met by chance that one can be believed wherever it is found. */
  private readonly searchable: boolean;

  constructor(
    private readonly rule: Counting,
    private readonly seal: Seal,
    private readonly sink: FrameSink,
    options: DeframerOptions,
  ) {
    this.searchable = seal.bytes > (rule.marker.length > 0 ? 0 : 1);
    this.noiseGap = noiseGapOf(options);
  }

  get pending(): Uint8Array {
    return this.backlog.slice(this.settled);
  }

  get idleAt(): number | undefined {
    const { backlog, rule } = this;
    if (this.settled === backlog.end) return undefined;
    const doubtful = this.settled < this.next || (this.searchable && this.searched < backlog.end);
    const silence = rule.timeout ?? (doubtful ? this.noiseGap : undefined);
    return silence && backlog.timeBefore(backlog.end) + silence;
  }

  push(chunk: Uint8Array, time: number): void {
    if (chunk.length > LONGEST_CHUNK) {
      for (let at = 0; at < chunk.length; at += LONGEST_CHUNK) this.push(chunk.subarray(at, at + LONGEST_CHUNK), time);
      return;
    }
    this.backlog.add(chunk, time, Math.min(this.hunt, this.settled));
    if (this.backlog.end >= this.needed) this.scan();
  }

  /** If the line fell silent right after a good frame, the header that is still waiting for more was false. */
  idle(): void {
    if (this.rule.timeout !== undefined) return this.end();
    const end = (this.searched = this.backlog.end);
    for (let at = Math.min(this.hunt, this.next); this.searchable && at < end; at++) {
      if (this.examine(at, true) === 'good' && this.reach === end) return this.end();
    }
    this.reportNoise(this.next);
  }

  end(): void {
    const { end } = this.backlog;
    // A header that was never fulfilled may have been false, and whole frames may lie behind it.
    for (let at = Math.min(this.hunt, this.next); this.searchable && at < end; at++) {
      if (this.examine(at, true) !== 'good') continue;
      this.noiseReason ||= CUT_OFF;
      this.deliver(at, this.reach);
      at = this.hunt - 1;
    }
    this.reportNoise(this.next);
    this.noiseReason ||= CUT_OFF;
    this.reportNoise(end);
    this.next = this.hunt = this.needed = end;
    this.badInARow = 0;
  }

  private scan(): void {
    for (;;) {
      const verdict = this.examine(this.next, false);
      const { reach, fault } = this;
      const huntReach = this.hunt < this.settled ? this.huntBefore(reach) : Infinity;
      if (huntReach === undefined) continue;
      if (verdict === 'incomplete') {
        this.needed = Math.min(reach, huntReach);
        return;
      }
      if (verdict === 'good') this.deliver(this.next, reach);
      else if (verdict === 'badFrame') this.rejectFrame(reach, fault);
      else this.skipByte(verdict);
    }
  }

  /**
   * Looks in rejected bytes for a good frame that ends before `limit`, and delivers it. If there is none yet, gives
   * how far the stream must get for the hunt to go on.
   */
  private huntBefore(limit: number): number | undefined {
    // With no marker, a short checksum is too easily met by chance to doubt the framing after one bad frame.
    if (this.rule.marker.length === 0 && this.badInARow < 2) return Infinity;
    for (; this.hunt < this.settled; this.hunt++) {
      const verdict = this.examine(this.hunt, true, limit - 1);
      if (verdict === 'incomplete') return this.reach;
      if (verdict === 'good') return void this.deliver(this.hunt, this.reach);
    }
    return Infinity;
  }

  private examine(start: number, guessing: boolean, limit = Infinity): Verdict {
    const { rule } = this;
    const { bytes, base } = this.backlog;
    const end = Math.min(this.backlog.end, limit);
    for (let i = 0; i < rule.marker.length; i++) {
      if ((this.reach = start + i + 1) > end) return 'incomplete';
      if (bytes[start - base + i] !== rule.marker[i]) return 'noMarker';
    }
    const payload = start + rule.lead;
    if ((this.reach = payload + rule.header) > end) return 'incomplete';
    const size = rule.measure(bytes, payload - base);
    if (size === 0 || (guessing && size > LONGEST_GUESS && !this.isLikely(payload))) return 'badHeader';
    if ((this.reach = payload + size + rule.trailer.length) > end) return 'incomplete';
    const to = payload - base + size;
    const fault = this.seal.check(bytes, payload - base, to) ?? this.checkTrailer(to);
    if (fault === undefined) return 'good';
    this.fault = fault;
    return 'badFrame';
  }

  /** Whether a frame is worth checking however long it is. */
  private isLikely(payload: number): boolean {
    if (!this.rule.spacePackets) return this.rule.marker.length > 0;
    const { bytes, base } = this.backlog;
    const at = payload - base;
    if (this.sources.size > 0) return this.sources.has((bytes[at] << 8) | bytes[at + 1]);
    // A capture may begin in the middle of a packet, and then the next starts within the length of one.
    return payload <= LONGEST_SPACE_PACKET && bytes[at + 2] >> 6 === UNSEGMENTED;
  }

  private checkTrailer(at: number): string | undefined {
    const { trailer } = this.rule;
    if (trailer.length === 0) return undefined;
    const got = this.backlog.bytes.subarray(at, at + trailer.length);
    return sameBytes(got, trailer) ? undefined : `the frame ends in ${showBytes(got)}, not ${showBytes(trailer)}`;
  }

  private deliver(start: number, end: number): void {
    this.reportNoise(start);
    const { backlog, rule } = this;
    const content = rule.content(
      backlog.bytes,
      start + rule.lead - backlog.base,
      end - rule.trailer.length - this.seal.bytes - backlog.base,
    );
    if (rule.spacePackets) this.sources.add((content[0] << 8) | content[1]);
    this.hunt = end;
    this.next = this.settled = Math.max(end, this.settled);
    // What was rejected may hold more frames, and the last of them may run on past it.
    if (this.hunt === this.next) this.badInARow = 0;
    this.sink.frame(content, backlog.timeBefore(end), start);
  }

  private rejectFrame(end: number, fault: string): void {
    const start = this.next;
    const hunting = this.hunt < this.settled;
    this.reportNoise(start);
    if (!hunting) this.hunt = start + 1;
    this.next = this.settled = end;
    this.badInARow++;
    this.sink.reject(this.backlog.slice(start, end), fault, this.backlog.timeBefore(end), start);
  }

  private skipByte(verdict: Verdict): void {
    const { rule, backlog } = this;
    if (verdict === 'badHeader' && !/^(bad length|unknown packet)/.test(this.noiseReason)) {
      this.noiseReason = rule.explain(backlog.bytes, this.next + rule.lead - backlog.base);
    }
    this.noiseReason ||= `no sync marker (${showBytes(rule.marker)})`;
    if (this.badInARow === 1) this.badInARow++;
    if (++this.next - this.settled >= LONGEST_NOISE) this.reportNoise(this.next);
  }

  private reportNoise(end: number): void {
    const { settled: start, noiseReason, backlog } = this;
    this.noiseReason = '';
    if (end <= start) return;
    if (this.hunt >= start) this.hunt = end;
    this.settled = end;
    this.sink.reject(backlog.slice(start, end), noiseReason, backlog.timeBefore(end), start);
  }
}
