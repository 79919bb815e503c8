import type { Socket } from '../links/sockets/index.js';
import type { Application } from './application.js';
import { PacketReader } from './packet-reader.js';
import type { Packet } from './packet.js';
import { Transport } from './transport.js';

/** A place for one TCP connection, which outlasts it. */
export interface Peer {
  socket: Socket | undefined;
  readonly reader: PacketReader;
  /** The one packet that has been read and not yet collected. It holds up those behind it. */
  buffer: Packet | undefined;
}

/** What CORDET's server and client sockets share. The first stream to be initialised opens one. */
export abstract class PolledSocket extends Transport {
  protected readonly peers: Peer[];
  private opened: { closing: AbortController; work: Promise<void> } | undefined;
  private readonly awaitingUp: (() => void)[] = [];
  /** A port must have been given up before it can be bound again. */
  protected closed: Promise<unknown> = Promise.resolve();

  constructor(application: Application, name: string, peers: number) {
    super(application, name);
    this.peers = Array.from({ length: peers }, () => ({
      socket: undefined,
      reader: new PacketReader(application, this.report),
      buffer: undefined,
    }));
  }

  /** Finds connections and gives them to `adopt`, until the signal ends it. Never rejects. */
  protected abstract serve(signal: AbortSignal): Promise<void>;
  protected abstract peerFor(dest: number): Peer | undefined;

  /** Whether every connection is there. */
  get up(): boolean {
    return this.peers.every(({ socket }) => socket);
  }

  whenUp(): Promise<void> {
    return this.up ? Promise.resolve() : new Promise((resolve) => this.awaitingUp.push(resolve));
  }

  /** The first stream to be shut down does this too. Safe to call twice. */
  async close(): Promise<void> {
    const { opened } = this;
    this.opened = undefined;
    opened?.closing.abort();
    await (this.closed = Promise.all([this.closed, opened?.work, ...this.peers.map((peer) => this.drop(peer))]));
  }

  initAction(): boolean {
    this.open();
    return true;
  }

  configAction(): boolean {
    for (const peer of this.peers) peer.buffer = undefined;
    return true;
  }

  shutdownAction(): void {
    void this.close();
  }

  handOver({ dest, bytes }: Packet): boolean {
    return this.peerFor(dest)?.socket?.send(bytes) ?? false;
  }

  isWaiting(sources: readonly number[]): boolean {
    return this.firstWith(sources) !== undefined;
  }

  collect(sources: readonly number[]): Packet {
    const peer = this.firstWith(sources)!;
    const packet = peer.buffer!;
    peer.buffer = undefined;
    return packet;
  }

  /** Call it every cycle. It visits each connection once, and drains a run of packets from one source. */
  poll(): void {
    for (const peer of this.peers) {
      const packet = fill(peer);
      if (!packet) continue;
      const stream = this.inStreamFor(packet);
      if (stream) stream.pcktAvail();
      else {
        peer.buffer = undefined;
        this.report('UnknownSource', { src: packet.src });
      }
    }
  }

  protected open(): void {
    if (this.opened) return;
    const closing = new AbortController();
    const work = this.closed.then(async () => {
      await this.serve(closing.signal);
      if (this.opened?.closing === closing) this.opened = undefined;
    });
    this.opened = { closing, work };
  }

  /** Resolves when the connection is lost or closed. */
  protected adopt(peer: Peer, socket: Socket): Promise<void> {
    peer.socket = socket;
    this.flushOutStreams();
    if (this.up) for (const resolve of this.awaitingUp.splice(0)) resolve();
    return new Promise((over) => {
      let wasSending = false;
      const look = () => {
        if (socket.available > 0) peer.reader.push(socket.take());
        // A hand-over is also refused when the socket's own queue is full, so its draining is a recovery too.
        const drained = wasSending && socket.queued === 0;
        wasSending = socket.queued > 0;
        if (socket.state === 'open') return drained ? this.flushOutStreams() : undefined;
        stopWatching();
        if (peer.socket === socket) {
          void this.drop(peer);
          this.report('LinkDown', { peer: this.peers.indexOf(peer) });
        }
        over();
      };
      const stopWatching = socket.watch(look);
      look();
    });
  }

  private async drop(peer: Peer): Promise<void> {
    const { socket } = peer;
    peer.socket = undefined;
    peer.reader.end();
    await socket?.close();
  }

  private firstWith(sources: readonly number[]): Peer | undefined {
    return this.peers.find((peer) => {
      const packet = fill(peer);
      return packet && sources.includes(packet.src);
    });
  }
}

const fill = (peer: Peer): Packet | undefined => (peer.buffer ??= peer.reader.waiting.shift());
