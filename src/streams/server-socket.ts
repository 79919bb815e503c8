import { createServer, type Network, type Server } from '../links/sockets/index.js';
import { UserError } from '../support/errors.js';
import type { Application } from './application.js';
import { PolledSocket, type Peer } from './polled-socket.js';
import { inRange } from './settings.js';

const RESERVED_PORTS = 2000;
const MOST_CLIENTS = 128;
const MASTER = 1;

export interface ServerSocketOptions {
  /** Above 2000, or the init check fails. With none, the system picks one. */
  port?: number;
  /** Loopback by default. */
  host?: string;
  /** How many clients it expects. 1 by default. They are told apart only by the order in which they connect. */
  clients?: number;
  /** The client, from 0, for a destination. Of two, by default the first has destination 1 and the second all others. */
  route?(dest: number): number;
  /** The operating system's by default. */
  network?: Network;
  name?: string;
}

/** Accepts its clients in the background. A new client takes the first place that is empty. */
export class ServerSocket extends PolledSocket {
  private binding: Promise<Server> | undefined;
  private bindFailed = false;

  constructor(
    application: Application,
    private readonly options: ServerSocketOptions = {},
  ) {
    const { name = 'server', clients = 1, route } = options;
    super(application, name, inRange(`The clients of socket "${name}"`, clients, 1, MOST_CLIENTS));
    if (clients > 2 && !route) throw new UserError(`Socket "${name}" has more than two clients, so it needs a route.`);
  }

  /**
   * Binds now, and gives the port. Binding takes a turn of the event loop, so an init that is to fail if the bind
   * does must come after this.
   */
  async listen(): Promise<number> {
    if (!this.initCheck()) throw new UserError(`Socket "${this.name}" needs a port above ${RESERVED_PORTS}.`);
    await this.closed;
    const { port } = await this.bind();
    this.open();
    return port;
  }

  initCheck(): boolean {
    const { port } = this.options;
    return port === undefined || port > RESERVED_PORTS;
  }

  override initAction(): boolean {
    return !this.bindFailed && super.initAction();
  }

  configCheck(): boolean {
    return this.up;
  }

  protected peerFor(dest: number): Peer | undefined {
    return this.peers[this.options.route?.(dest) ?? (dest === MASTER ? 0 : this.peers.length - 1)];
  }

  protected async serve(signal: AbortSignal): Promise<void> {
    const server = await this.bind().catch(() => undefined);
    if (!server) return;
    for (let socket; (socket = await server.accept({ signal }).catch(() => undefined));) {
      const peer = this.peers.find((peer) => !peer.socket);
      void (peer && !signal.aborted ? this.adopt(peer, socket) : socket.close());
    }
    this.binding = undefined;
    await server.close();
  }

  private bind(): Promise<Server> {
    const { port, host, network } = this.options;
    this.bindFailed = false;
    return (this.binding ??= createServer({ port, host, network, attempts: 1 }).catch((error: unknown) => {
      this.binding = undefined;
      this.bindFailed = true;
      this.report('BindFailed', { port: port ?? 0 });
      throw error;
    }));
  }
}
