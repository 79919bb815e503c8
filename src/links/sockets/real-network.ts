import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { connect, createServer, isIP, isIPv6, type AddressInfo, type Socket } from 'node:net';
import type { Clock } from '../../time/clock.js';
import { WallClock } from '../../time/wall-clock.js';
import { BACKLOG } from './network.js';
import type { Address, Bound, DatagramEvents, DatagramPort, Network, Wire, WireEvents } from './network.js';

// Nagle's algorithm would stall a message sent in two writes for 40 ms. Keep-alive finds a pulled cable.
const REAL_TIME = { noDelay: true, allowHalfOpen: true, keepAlive: true, keepAliveInitialDelay: 5000 };
const LARGEST_WRITE = 65_536;

const view = (buffer: Buffer): Uint8Array => new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);

/** The operating system's sockets. Give it a SimClock, and retries take no real time. */
export class RealNetwork implements Network {
  constructor(readonly clock: Clock = new WallClock()) {}

  async resolve(host: string): Promise<string> {
    return isIP(host) ? host : (await lookup(host, { family: 4 })).address;
  }

  async listen({ host, port }: Address, accept: (wire: Wire) => void): Promise<Bound> {
    const server = createServer(REAL_TIME, (socket) => accept(new RealWire(socket)));
    server.listen({ host: await this.resolve(host), port, backlog: BACKLOG });
    await once(server, 'listening');
    server.on('error', () => {}); // A client that could not be accepted; the next may be.
    // The port is free at once. Node's callback would wait for every client as well.
    return { port: (server.address() as AddressInfo).port, close: async () => void server.close() };
  }

  async dial({ host, port }: Address, signal: AbortSignal): Promise<Wire> {
    const socket = connect({ host, port, ...REAL_TIME });
    try {
      await once(socket, 'connect', { signal });
      // With no listener, a try can be given the very port that it is calling, and so connect to itself.
      if (socket.localPort === port && socket.localAddress === socket.remoteAddress)
        throw Object.assign(new Error(`connect ECONNREFUSED ${host}:${port}`), { code: 'ECONNREFUSED' });
      return new RealWire(socket);
    } catch (error) {
      socket.on('error', () => {}).destroy();
      throw error;
    }
  }

  async bind({ host, port }: Address, peer: Address | undefined, events: DatagramEvents): Promise<DatagramPort> {
    // Without reuseAddr, which would let a second bind of a busy port succeed.
    const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4');
    try {
      const listening = once(socket, 'listening');
      socket.bind(port, host);
      await listening;
      if (peer) {
        socket.connect(peer.port, peer.host);
        await once(socket, 'connect');
      }
    } catch (error) {
      socket.close();
      throw error;
    }
    socket.on('message', (bytes, from) => events.datagram(view(bytes), { host: from.address, port: from.port }));
    socket.on('error', (error) => events.error(error));
    return {
      port: socket.address().port,
      send: (bytes, to) =>
        new Promise((resolve, reject) => {
          const done = (error: Error | null): void => (error ? reject(error) : resolve());
          if (to) socket.send(bytes, to.port, to.host, done);
          else socket.send(bytes, done);
        }),
      close: () => new Promise((resolve) => socket.close(resolve)),
    };
  }
}

class RealWire implements Wire {
  readonly remote: Address;
  private events: WireEvents | undefined;
  private readonly waiting: Uint8Array[] = [];

  constructor(private readonly socket: Socket) {
    this.remote = { host: socket.remoteAddress ?? '', port: socket.remotePort ?? 0 };
    socket.on('error', (error) => this.events?.error(error));
  }

  start(events: WireEvents): void {
    this.events = events;
    this.socket.on('data', (bytes) => events.data(view(bytes))).on('end', () => events.end());
  }

  write(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at += LARGEST_WRITE) this.waiting.push(bytes.subarray(at, at + LARGEST_WRITE));
    this.flush();
  }

  pause(paused: boolean): void {
    if (paused) this.socket.pause();
    else if (this.socket.isPaused()) this.socket.resume();
  }

  destroy(): void {
    this.socket.destroy();
  }

  /** Node would merge all that waits into one write, and a slow reader could then not be told from a dead one. */
  private flush(): void {
    const { socket, waiting } = this;
    let count = 0;
    while (count < waiting.length && socket.writableLength < LARGEST_WRITE && !socket.destroyed) {
      const bytes = waiting[count++];
      socket.write(bytes, (error) => {
        if (error || socket.destroyed) return;
        this.flush();
        this.events?.sent(bytes.length);
      });
    }
    waiting.splice(0, count);
  }
}
