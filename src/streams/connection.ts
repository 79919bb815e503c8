import type { Link } from '../links/link.js';
import type { Application } from './application.js';
import { PacketReader } from './packet-reader.js';
import type { Packet } from './packet.js';
import { Transport } from './transport.js';

/** What a connection needs of a model's port. */
interface Port {
  readonly up: boolean;
  write(bytes: Uint8Array): void;
  onBytes(handler: (bytes: Uint8Array) => void): void;
  onLink(handler: (up: boolean) => void): void;
}

/**
 * Carries streams over a model's port, or over a link. Packets reach their InStream as they arrive. While the link
 * is down, the OutStreams buffer; its return flushes them.
 */
export class Connection extends Transport {
  private readonly reader = new PacketReader(this.application, this.report);
  /** Until a stream is initialised, more may be on their way, and no source can be called unknown. */
  private inUse = false;

  constructor(
    application: Application,
    private readonly link: Port | Link,
    name = 'connection',
  ) {
    super(application, name);
    const data = (bytes: Uint8Array) => {
      this.reader.push(bytes);
      if ('datagrams' in link && link.datagrams) this.reader.end();
      this.poll();
    };
    const up = () => this.flushOutStreams();
    const down = () => {
      this.report('LinkDown');
      this.reader.end();
    };
    if ('onBytes' in link) {
      link.onBytes(data);
      link.onLink((isUp) => (isUp ? up() : down()));
    } else link.listen({ data, up, down });
  }

  initAction(): boolean {
    return (this.inUse = true);
  }

  handOver({ bytes }: Packet): boolean {
    if (!this.link.up) return false;
    this.link.write(bytes);
    return true;
  }

  /** One stream's packets never overtake another's that could be collected, for they may share a counter. */
  isWaiting(sources: readonly number[]): boolean {
    const index = this.next();
    return index >= 0 && sources.includes(this.reader.waiting[index].src);
  }

  collect(): Packet {
    return this.reader.waiting.splice(this.next(), 1)[0];
  }

  /** Needed only to fetch packets that were left on the link because the pool was empty. */
  poll(): void {
    if (!this.inUse) return;
    const { waiting } = this.reader;
    for (const stray of waiting.filter((packet) => !this.inStreamFor(packet))) {
      waiting.splice(waiting.indexOf(stray), 1);
      this.report('UnknownSource', { src: stray.src });
    }
    for (let index = this.next(); index >= 0; index = this.next()) {
      const packet = waiting[index];
      this.inStreamFor(packet)!.pcktAvail();
      if (waiting[index] === packet) return;
    }
  }

  /** The place of the oldest packet whose stream is configured. */
  private next(): number {
    return this.reader.waiting.findIndex((packet) => this.inStreamFor(packet)?.configured);
  }
}
