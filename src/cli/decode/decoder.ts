import type { Deframer, Direction, FrameSink, Problem, Protocol } from '../../protocol/protocol.js';
import { showBytes, toHex } from '../../support/bytes.js';
import { plural } from '../../support/wording.js';
import type { Row } from './formats.js';
import type { Remarks } from './remarks.js';
import { Summary } from './summary.js';

const MOST_KEPT = 3;

/** Turns a capture's bytes into rows, remarks and a summary. */
export class Decoder implements FrameSink {
  readonly summary = new Summary();
  /** Whether the capture held a packet whose definition cannot be followed. */
  metUnsupported = false;
  /** The first few distinct frames whose checksum was wrong, by their hex. */
  readonly badChecksums = new Map<string, Uint8Array>();
  private readonly deframer: Deframer;
  private readonly unsupported: Set<string | undefined>;
  private index = 0;
  private bytes = 0;
  private ending = false;
  /** The end of the bytes already counted as rejected, among which a search for packets may reject some again. */
  private rejectedTo = 0;

  constructor(
    private readonly protocol: Protocol,
    private readonly direction: Direction,
    private readonly remarks: Remarks,
    private readonly emit: (row: Row) => void,
  ) {
    this.deframer = protocol.deframer(direction, this, { exactTiming: false });
    this.unsupported = new Set(protocol.dictionary.containers.map((container) => container.unsupported));
  }

  push(bytes: Uint8Array): void {
    this.bytes += bytes.length;
    this.deframer.push(bytes, 0);
  }

  /** The line has been silent for long enough to end a frame. */
  pause(): void {
    const { deframer } = this;
    if (deframer.idleAt !== undefined) deframer.idle?.(deframer.idleAt);
  }

  end(): void {
    this.ending = true;
    this.deframer.end(0);
  }

  frame(content: Uint8Array, _time: number, offset: number): void {
    const index = this.index++;
    const packet = this.protocol.inspect(this.direction, content);
    if (packet === undefined) this.summary.idle++;
    else if ('problem' in packet) this.refuse(content, packet, index, offset);
    else {
      const { name, bitsLeft } = packet;
      this.summary.addDecoded(index, name, this.protocol.count(packet), bitsLeft > 0);
      if (bitsLeft > 0)
        this.remarks.add(
          `longer ${name}`,
          offset,
          `packet ${index} (${name}) is ${plural(bitsLeft, 'bit')} longer than its definition`,
        );
      this.emit({ index, offset, packet });
    }
  }

  reject(bytes: Uint8Array, reason: string, _time: number, offset: number): void {
    if (reason.startsWith('bad checksum') && this.badChecksums.size < MOST_KEPT)
      this.badChecksums.set(toHex(bytes), bytes);
    const isCutOff = this.ending && offset + bytes.length === this.bytes;
    this.summary.addDamage(this.newlyRejected(offset, bytes.length), isCutOff ? this.countOfCutOff(bytes) : undefined);
    const size = plural(bytes.length, 'byte');
    const what = isCutOff ? `the capture ends in ${size} of a cut-off packet, or of noise` : `${size} rejected`;
    this.remarks.add(isCutOff ? 'end' : 'damage', offset, `${what}: ${reason} [${showBytes(bytes, 8)}]`);
  }

  rejectUpTo(offset: number): void {
    this.summary.addDamage(this.newlyRejected(this.rejectedTo, offset - this.rejectedTo), undefined);
  }

  private refuse(content: Uint8Array, { problem, count }: Problem, index: number, offset: number): void {
    this.summary.addUndecoded(index, this.newlyRejected(offset, content.length), count);
    this.metUnsupported ||= this.unsupported.has(problem);
    const other = this.protocol.decode(this.direction === 'toDevice' ? 'fromDevice' : 'toDevice', content);
    const hint = other && 'name' in other ? ` With the other --direction it is ${other.name}.` : '';
    const text = `packet ${index} (${content.length} bytes) is not decoded: ${problem.replace(/\.?$/, '.')}${hint}`;
    this.remarks.add(`problem ${count?.key}`, offset, text);
  }

  private newlyRejected(offset: number, length: number): number {
    const start = Math.max(offset, this.rejectedTo);
    this.rejectedTo = Math.max(start, offset + length);
    return this.rejectedTo - start;
  }

  /** Only with a plain length framing are the bytes on the wire the start of the content. */
  private countOfCutOff(bytes: Uint8Array): Problem['count'] {
    const { framing } = this.protocol.dictionary.wire[this.direction];
    if (framing.type !== 'length' || framing.skip || framing.strip) return undefined;
    const packet = this.protocol.inspect(this.direction, bytes);
    return packet && ('problem' in packet ? packet.count : this.protocol.count(packet));
  }
}
