// Space packets with no checksum. Nothing but their own headers can bring a receiver back into step.

import { showBytes } from '../../support/bytes.js';
import { plural } from '../../support/wording.js';
import { copyOf } from '../pool.js';
import type { Deframer, DeframerOptions, FrameSink } from '../protocol.js';
import { Backlog } from './backlog.js';
import { CUT_OFF, LONGEST_NOISE } from './framer.js';
import { noiseGapOf } from './timed.js';

const HEADER = 6;
/** These should be zero in a packet's first byte. */
export const VERSION_BITS = 0xe0;
export const UNSEGMENTED = 3;
const COUNTS = 1 << 14;
/** How far a count may have moved on, and still vouch for its header. */
const MOST_MISSED = 16;
/** How many packets are followed in search of the next of one APID. */
const LONGEST_CHAIN = 16;
/** How far into a stream other version bits may be borne out. Text, read as a length, leads further than this. */
const LONGEST_TRIAL = 2048;
const LONGEST_CHUNK = 16 * 1024;
const FALSE_HEADER = 'a false header: other packets lie within its length';

/** The second and third words of the last header of an APID. */
interface Last {
  count: number;
  length: number;
}

/**
 * In step, each packet is delivered as its last byte lands. Bytes that are no header put the stream out of step, until
 * a header is vouched for: it carries on the count of an APID seen before, or a later packet carries on its own. The
 * search starts inside the last packet, which took the start of the next if it had lost bytes of its own.
 */
export class SpacePacketDeframer implements Deframer {
  private readonly backlog = new Backlog();
  /** By the first word of a header. */
  private readonly seen = new Map<number, Last>();
  /** The end of the bytes already delivered or rejected. */
  private next = 0;
  /** The first place not yet ruled out as the start of a packet, should the one at `next` be false. */
  private hunt = 0;
  /** How far `firstDue` has looked. */
  private probe = 0;
  /** Why the stream is out of step, while it is. */
  private noise: string | undefined;
  private searched = 0;
  /** What simulators and test data have in the version bits, in place of zero. */
  private version = 0;
  private readonly noiseGap: number;

  constructor(
    private readonly sink: FrameSink,
    options: DeframerOptions,
  ) {
    this.noiseGap = noiseGapOf(options);
  }

  get pending(): Uint8Array {
    return this.backlog.slice(this.next);
  }

  get idleAt(): number | undefined {
    const { end } = this.backlog;
    const doubtful =
      (this.noise !== undefined || this.isNew || this.next === 0) && this.next < end && this.searched < end;
    return doubtful ? this.backlog.timeBefore(end) + this.noiseGap : undefined;
  }

  push(chunk: Uint8Array, time: number): void {
    for (let at = 0; at < chunk.length; at += LONGEST_CHUNK) {
      const piece = chunk.length > LONGEST_CHUNK ? chunk.subarray(at, at + LONGEST_CHUNK) : chunk;
      this.backlog.add(piece, time, Math.min(this.hunt, this.next));
      this.scan();
    }
  }

  /** No more will come for now, so the search waits for no header's packet to end. */
  idle(): void {
    const end = (this.searched = this.backlog.end);
    this.scan();
    while (this.noise !== undefined || this.isNew) {
      const at = this.firstVouchedFor(end);
      const start = this.firstLeadingTo(at);
      // A packet may simply be slow, and one that is whole in itself is not doubted for a chance fit.
      if (this.noise === undefined && (start === end || (at === end && this.isUnsegmented(this.next)))) return;
      if (start === end) {
        // What may yet turn out to be the start of a packet is kept.
        let kept = this.next;
        while (kept < end && !this.mayBegin(kept)) kept++;
        return this.reject(kept, this.noise!);
      }
      this.resume(start);
      this.scan();
    }
  }

  end(): void {
    const { end } = this.backlog;
    this.idle();
    this.reject(end, CUT_OFF);
    this.hunt = end;
    this.noise = undefined;
  }

  /** Whether the packet that is coming in is unlike the last of its APID, and so may be none. */
  private get isNew(): boolean {
    return this.next + HEADER <= this.backlog.end && !this.isLike(this.next, this.seen.get(this.word(this.next)));
  }

  private scan(): void {
    while (this.noise === undefined ? this.follow() : this.search());
  }

  /** Gives false to wait for more. */
  private follow(): boolean {
    const { backlog, next: start } = this;
    if (start === backlog.end) return false;
    if (start === 0 && this.byte(0) & VERSION_BITS) {
      this.version = this.byte(0) & VERSION_BITS;
      const borneOut = this.isBorneOut(0);
      if (borneOut === undefined) return false;
      if (!borneOut) this.version = 0;
    }
    if (!this.hasVersion(start))
      return this.doubt(`no packet starts with ${showBytes(backlog.slice(start, start + 1))}`);
    if (start + HEADER > backlog.end) return false;
    const end = this.endOf(start);
    let inner = Infinity;
    if (this.isNew) {
      if (start > 0 && !this.mayBegin(start)) return this.doubt('zeros stand where a packet should start');
      // It is believed, unless a packet that is due lies across it. One that is far ahead may be a stored packet.
      inner = this.firstDue(end, this.seen.has(this.word(start)));
      if (inner < end && this.advance(inner, this.seen.get(this.word(inner))!.count) <= MOST_MISSED)
        return this.doubt(FALSE_HEADER);
    }
    if (end > backlog.end) return false;
    // A capture may begin in the middle of a packet.
    if (this.seen.size === 0 && !this.isUnsegmented(start)) inner = this.firstVouchedFor(end);
    const borneOut = inner >= end || this.isBorneOut(start, inner);
    if (borneOut === undefined) return false;
    if (!borneOut) return this.doubt(FALSE_HEADER);
    if (this.mayBegin(start)) this.note(start, this.word(start + 2));
    this.hunt = this.probe = start + 1;
    this.next = end;
    this.sink.frame(copyOf(backlog.bytes, start - backlog.base, end - backlog.base), backlog.timeBefore(end), start);
    return true;
  }

  private doubt(reason: string): true {
    this.noise = reason;
    this.probe = this.hunt;
    return true;
  }

  /** Gives false to wait for more. */
  private search(): boolean {
    for (; this.hunt < this.backlog.end; this.hunt++) {
      if (this.hunt - this.next >= LONGEST_NOISE) this.reject(this.hunt, this.noise!);
      const vouched = this.isVouchedFor(this.hunt);
      if (vouched === undefined) return false;
      if (!vouched) continue;
      this.resume(this.firstLeadingTo(this.hunt));
      return true;
    }
    return false;
  }

  private resume(start: number): void {
    const { backlog, next } = this;
    if (start < next) {
      const reason = `the packet before was ${plural(next - start, 'byte')} short, and wrongly took these of the next`;
      this.sink.reject(backlog.slice(start, next), reason, backlog.timeBefore(next), start);
    }
    this.reject(start, this.noise ?? FALSE_HEADER);
    // As if the packet before it had come, so that it is not doubted again.
    const count = this.word(start + 2);
    this.note(start, (count & -COUNTS) | ((count - 1) & (COUNTS - 1)));
    this.next = this.hunt = this.probe = start;
    this.noise = undefined;
  }

  private note(start: number, count: number): void {
    this.seen.set(this.word(start), { count, length: this.word(start + 4) });
  }

  private reject(end: number, reason: string): void {
    const { backlog, next: start } = this;
    if (end <= start) return;
    this.next = end;
    this.hunt = Math.max(this.hunt, end);
    this.sink.reject(backlog.slice(start, end), reason, backlog.timeBefore(end), start);
  }

  /** Undefined if that depends on bytes past `end`. */
  private isVouchedFor(start: number, end = this.backlog.end): boolean | undefined {
    // The header in doubt cannot vouch for itself.
    if (start === this.next && (this.noise ?? FALSE_HEADER) === FALSE_HEADER) return false;
    for (let at = start, links = 0; links <= LONGEST_CHAIN; at = this.endOf(at), links++) {
      // No length that leads past a packet that is due is worth waiting for.
      if (at > start && this.noise !== undefined && this.firstDue(at + HEADER) <= at) return false;
      if (at < end && !this.hasVersion(at)) return false;
      if (at + HEADER > end) return undefined;
      if (!this.mayBegin(at)) return false;
      const last = at === start ? this.seen.get(this.word(at)) : undefined;
      if (last && (this.isLike(at, last) || this.advance(at, last.count) <= MOST_MISSED)) return true;
      if (at > start && this.word(at) === this.word(start)) return this.advance(at, this.word(start + 2)) <= 1;
    }
    return false;
  }

  /**
   * Whether the packets to which a doubtful header's length leads show it to be true, or undefined until enough have
   * come. One that carries on its count does. If the doubt is only that what looks like a header lies at `inner`, so does
   * any run of packets that does not carry on the count of that.
   */
  private isBorneOut(start: number, inner?: number): boolean | undefined {
    const { end } = this.backlog;
    let at = start;
    for (let links = 0; links <= LONGEST_CHAIN; at = this.endOf(at), links++) {
      if (inner === undefined && at > LONGEST_TRIAL) return false;
      if (at + HEADER > end) return this.searched < end ? undefined : inner !== undefined && at === end;
      if (at === start) continue;
      if (!this.mayBegin(at)) return false;
      if (this.word(at) === this.word(start) && this.advance(at, this.word(start + 2)) === 1) return true;
      if (inner !== undefined && this.word(at) === this.word(inner)) {
        const advance = this.advance(at, this.word(inner + 2));
        return advance === 0 || advance >= COUNTS / 2;
      }
    }
    return inner !== undefined;
  }

  /** The first header from `hunt` on for which the bytes before `end` vouch, or else `end`. */
  private firstVouchedFor(end: number): number {
    let at = this.hunt;
    while (at < end && !this.isVouchedFor(at, end)) at++;
    return at;
  }

  /** The first of the packets in the noise that lead exactly to `end`, which nothing else may vouch for. */
  private firstLeadingTo(end: number): number {
    const starts = new Set([end]);
    let first = end;
    for (let at = end - HEADER - 1; at >= this.next; at--) {
      if (this.mayBegin(at) && this.isUnsegmented(at) && starts.has(this.endOf(at))) starts.add((first = at));
    }
    return first;
  }

  /**
   * The first header from `hunt` on that moves a count on and ends by `limit`, or else Infinity. Data holds such a
   * header by chance once in some megabytes, so a `strict` search also wants the length that its APID had before.
   */
  private firstDue(limit: number, strict = false): number {
    const end = Math.min(limit, this.backlog.end);
    for (this.probe = Math.max(this.probe, this.hunt); this.probe + HEADER <= end; this.probe++) {
      const last = this.seen.get(this.word(this.probe));
      const advance = last && this.advance(this.probe, last.count);
      if (advance && (this.isLike(this.probe, last) || (!strict && advance <= MOST_MISSED))) return this.probe;
    }
    return Infinity;
  }

  /** Whether a header has the length of an earlier one, and a count that is not behind. */
  private isLike(at: number, last: Last | undefined): boolean {
    return last?.length === this.word(at + 4) && this.advance(at, last.count) < COUNTS / 2;
  }

  /** How far a header's count is past an `earlier` flags and count, or Infinity if it cannot come after those. */
  private advance(at: number, earlier: number): number {
    const advance = (this.word(at + 2) - earlier) & (COUNTS - 1);
    const isAlike = this.isUnsegmented(at) === (earlier >> 14 === UNSEGMENTED);
    // Some senders never count, but a run of equal bytes must not pass for their packets.
    return isAlike && (advance > 0 || this.isUnsegmented(at)) ? advance : Infinity;
  }

  /** Zeros are a legal header, but far more often padding or data. */
  private mayBegin(at: number): boolean {
    if (!this.hasVersion(at)) return false;
    return at + HEADER > this.backlog.end || (this.word(at) | this.word(at + 2) | this.word(at + 4)) !== 0;
  }

  private hasVersion(at: number): boolean {
    const version = this.byte(at) & VERSION_BITS;
    return version === 0 || version === this.version;
  }

  private isUnsegmented(at: number): boolean {
    return this.byte(at + 2) >> 6 === UNSEGMENTED;
  }

  private endOf(start: number): number {
    return start + HEADER + 1 + this.word(start + 4);
  }

  private word(at: number): number {
    return (this.byte(at) << 8) | this.byte(at + 1);
  }

  private byte(at: number): number {
    return this.backlog.bytes[at - this.backlog.base];
  }
}
