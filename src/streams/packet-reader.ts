import type { Application } from './application.js';
import type { Reporter } from './events.js';
import { leastLength, Packet } from './packet.js';

const MOST_PACKETS_WAITING = 10_000;
const NO_BYTES = new Uint8Array();

/** Cuts one connection's bytes into packets by the length in each one's first byte, and keeps them until collected. */
export class PacketReader {
  /** Oldest first. */
  readonly waiting: Packet[] = [];
  private partial: Uint8Array = NO_BYTES;
  private searching = false;

  constructor(
    private readonly application: Application,
    private readonly report: Reporter,
  ) {}

  push(chunk: Uint8Array): void {
    const bytes = this.partial.length > 0 ? Buffer.concat([this.partial, chunk]) : chunk;
    const { layout, pool } = this.application;
    const least = leastLength(layout);
    let offset = 0;
    while (offset + (this.searching ? least : 1) <= bytes.length) {
      const length = bytes[offset];
      const fits = length >= least && length <= pool.packetSize;
      if (!fits || (this.searching && !this.looksLikeHeader(bytes.subarray(offset)))) {
        if (!this.searching) this.report('FramingError', { length });
        this.searching = true;
        offset++;
      } else if (offset + length <= bytes.length) {
        this.searching = false;
        this.keep(new Packet(layout, new Uint8Array(bytes.subarray(offset, (offset += length)))));
      } else break;
    }
    this.partial = new Uint8Array(bytes.subarray(offset));
  }

  /** The connection or the datagram is over, so the next byte begins a packet. */
  end(): void {
    const { partial, searching } = this;
    this.partial = NO_BYTES;
    this.searching = false;
    if (partial.length > 0 && !searching) this.report('FramingError', { length: partial[0], received: partial.length });
  }

  private keep(packet: Packet): void {
    if (this.waiting.length < MOST_PACKETS_WAITING) this.waiting.push(packet);
    else this.report('LinkOverrun', { src: packet.src });
  }

  /** After damage a length alone is weak evidence, for many a header byte looks like one. */
  private looksLikeHeader(bytes: Uint8Array): boolean {
    const packet = new Packet(this.application.layout, bytes);
    return packet.hasKnownKind && this.application.inStreams.some((stream) => stream.serves(packet.src));
  }
}
