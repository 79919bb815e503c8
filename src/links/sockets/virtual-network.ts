import type { Clock } from '../../time/clock.js';
import type { Micros } from '../../time/duration.js';
import { LOOPBACK } from './network.js';
import type { Address, Bound, DatagramEvents, DatagramPort, Network, Wire } from './network.js';
import { LARGEST_DATAGRAM } from './udp.js';
import { systemError, VirtualWire, type Path } from './virtual-wire.js';

const FIRST_FREE_PORT = 49_152;
const FREE_PORTS = 65_536 - FIRST_FREE_PORT;

export interface VirtualNetworkOptions {
  /** One way. 0 by default. */
  latency?: Micros;
  /** Bytes a second, for each direction of each connection. No limit by default. */
  bandwidth?: number;
}

/** Sockets on a clock, all on one host. Every name leads there, except those that end in `.invalid`. */
export class VirtualNetwork implements Network {
  latency: Micros;
  bandwidth: number;
  private readonly listeners = new Map<number, (wire: Wire) => void>();
  private readonly receivers = new Map<number, { events: DatagramEvents; peer?: Address }>();
  private readonly blocks = new Map<number, 'refuse' | 'ignore'>();
  /** Each open end, with the port of its server. */
  private readonly wires = new Map<VirtualWire, number>();
  private portsGiven = 0;

  constructor(
    readonly clock: Clock,
    { latency = 0, bandwidth = Infinity }: VirtualNetworkOptions = {},
  ) {
    if (!(latency >= 0 && latency < Infinity && bandwidth > 0))
      throw new RangeError(`A latency is 0 or more and a bandwidth above 0, not ${latency} and ${bandwidth}.`);
    this.latency = latency;
    this.bandwidth = bandwidth;
  }

  /** New connections and datagrams to the port are refused, even if something listens. */
  refuse(port: number): void {
    this.blocks.set(port, 'refuse');
  }

  /** New connections and datagrams to the port get no answer, as behind a firewall. */
  ignore(port: number): void {
    this.blocks.set(port, 'ignore');
  }

  /** Undoes `refuse` and `ignore`. */
  allow(port: number): void {
    this.blocks.delete(port);
  }

  /** Resets both ends of the connections to a port, or of all. Bytes on their way are lost. */
  disconnect(port?: number): void {
    for (const [wire, serverPort] of this.wires) if (port === undefined || port === serverPort) wire.reset();
  }

  async resolve(host: string): Promise<string> {
    if (/\.invalid$/i.test(host)) throw systemError('ENOTFOUND', host);
    return LOOPBACK;
  }

  async listen(at: Address, accept: (wire: Wire) => void): Promise<Bound> {
    return this.claim(this.listeners, at.port, accept);
  }

  dial(to: Address, signal: AbortSignal): Promise<Wire> {
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal.reason);
      if (signal.aborted) return abort();
      signal.addEventListener('abort', abort, { once: true });
      const [out, back] = [this.path(), this.path()];
      const answer = (settle: () => void): void =>
        back(0, () => (signal.removeEventListener('abort', abort), settle()));
      out(0, () => {
        const block = this.blocks.get(to.port);
        const accept = this.listeners.get(to.port);
        if (block === 'ignore' || signal.aborted) return;
        if (block || !accept) return answer(() => reject(systemError('ECONNREFUSED', `${to.host}:${to.port}`)));
        const client = this.wire(to, out, to.port);
        const server = this.wire({ host: LOOPBACK, port: this.freePort(this.listeners) }, back, to.port);
        [client.peer, server.peer] = [server, client];
        answer(() => (signal.aborted ? client.destroy() : resolve(client)));
        accept(server);
      });
    });
  }

  async bind(at: Address, peer: Address | undefined, events: DatagramEvents): Promise<DatagramPort> {
    const bound = this.claim(this.receivers, at.port, { events, peer });
    const from = { host: LOOPBACK, port: bound.port };
    const path = this.path();
    const send = async (bytes: Uint8Array, to = peer!): Promise<void> => {
      if (bytes.length > LARGEST_DATAGRAM) throw systemError('EMSGSIZE', 'the datagram is too long');
      if (/\.invalid$/i.test(to.host)) throw systemError('ENOTFOUND', to.host);
      path(bytes.length, () => {
        const block = this.blocks.get(to.port);
        const receiver = this.receivers.get(to.port);
        if (!block && receiver && (receiver.peer ?? from).port === from.port) receiver.events.datagram(bytes, from);
        else if (peer && block !== 'ignore') this.clock.after(this.latency, () => refused(to));
      });
    };
    const refused = (to: Address): void => {
      if (this.receivers.get(from.port)?.events === events)
        events.error(systemError('ECONNREFUSED', `${to.host}:${to.port}`));
    };
    return { ...bound, send };
  }

  private claim<T>(table: Map<number, T>, wanted: number, entry: T): Bound {
    const port = wanted || this.freePort(table);
    if (table.has(port)) throw systemError('EADDRINUSE', `port ${port} is in use`);
    table.set(port, entry);
    return { port, close: async () => void (table.get(port) === entry && table.delete(port)) };
  }

  private freePort(table: Map<number, unknown>): number {
    for (let tries = 0; tries < FREE_PORTS; tries++) {
      const port = FIRST_FREE_PORT + (this.portsGiven++ % FREE_PORTS);
      if (!table.has(port)) return port;
    }
    throw systemError('EADDRINUSE', 'every port is in use');
  }

  private wire(remote: Address, path: Path, serverPort: number): VirtualWire {
    const soon = (callback: () => void): unknown => this.clock.after(0, callback);
    const wire = new VirtualWire(remote, path, soon, () => this.wires.delete(wire));
    this.wires.set(wire, serverPort);
    return wire;
  }

  private path(): Path {
    let freeAt = 0;
    let lastArrival = 0;
    return (size, arrive) => {
      freeAt = Math.max(freeAt, this.clock.now) + (size * 1e6) / this.bandwidth;
      // A latency that has just been lowered must not let these bytes overtake earlier ones.
      lastArrival = Math.max(lastArrival, Math.ceil(freeAt) + this.latency);
      this.clock.at(lastArrival, arrive);
    };
  }
}
