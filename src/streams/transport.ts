import type { Application } from './application.js';
import type { Reporter } from './events.js';
import { InStream, type InLink } from './in-stream.js';
import { OutStream, type OutLink } from './out-stream.js';
import type { Packet } from './packet.js';
import type { LinkHooks, Stream } from './stream.js';

/** What a connection and the sockets share: each serves any number of streams, in both directions. */
export abstract class Transport implements InLink, OutLink, LinkHooks {
  private readonly streams: Stream[] = [];

  constructor(
    protected readonly application: Application,
    /** For error reports. */
    readonly name: string,
  ) {}

  abstract handOver(packet: Packet): boolean;
  abstract isWaiting(sources: readonly number[]): boolean;
  abstract collect(sources: readonly number[]): Packet;
  /** Tells the InStreams of the packets that wait for them. */
  abstract poll(): void;

  attach(stream: Stream): void {
    this.streams.push(stream);
  }

  protected readonly report: Reporter = (code, details) => {
    this.application.report({ code, component: this.name, ...(details && { details }) });
  };

  protected inStreamFor({ src }: Packet): InStream | undefined {
    return this.streams.find((stream): stream is InStream => stream instanceof InStream && stream.serves(src));
  }

  protected flushOutStreams(): void {
    for (const stream of this.streams) if (stream instanceof OutStream) stream.connectionAvail();
  }
}
