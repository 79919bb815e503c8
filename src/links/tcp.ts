import { UserError } from '../support/errors.js';
import { formatDuration, seconds, type Micros } from '../time/duration.js';
import { ConnectedLink, ReconnectingLink, RETRY_INTERVAL } from './reconnecting-link.js';
import type { Connection, ConnectionEvents, Patience } from './reconnecting-link.js';
import {
  connect,
  createServer,
  SocketError,
  type Address,
  type Network,
  type Server,
  type Socket,
} from './sockets/index.js';

export interface NetworkSettings extends Patience {
  network: Network;
  /** How long to keep trying for the first connection. */
  connectTimeout?: Micros;
}

const CONNECT_TIMEOUT = seconds(2);

export class SocketConnection implements Connection {
  constructor(private readonly socket: Socket) {}

  get queued(): number {
    return this.socket.queued;
  }

  start(events: ConnectionEvents): void {
    const { socket } = this;
    const look = (): void => {
      if (socket.available > 0) events.data(socket.take());
      if (socket.state === 'ended') events.lost('the other end closed the connection');
      if (socket.state === 'failed') events.lost(`the connection broke (${socket.error?.message})`);
    };
    socket.watch(look);
    look();
  }

  write(bytes: Uint8Array): void {
    this.socket.send(bytes);
  }

  close(linger: Micros): Promise<void> {
    return this.socket.close(linger);
  }
}

/** Connects, or says what to check. */
export async function dial(
  name: string,
  to: Address,
  settings: NetworkSettings,
  signal: AbortSignal,
): Promise<SocketConnection> {
  const { network, connectTimeout: timeout = CONNECT_TIMEOUT, retryInterval = RETRY_INTERVAL } = settings;
  try {
    return new SocketConnection(await connect({ ...to, network, timeout, retryInterval, signal }));
  } catch (error) {
    if (!(error instanceof SocketError) || error.reason === 'aborted') throw error;
    const advice =
      error.reason !== 'timeout'
        ? `${error.message} Check its spelling.`
        : error.code === 'ECONNREFUSED'
          ? `Nothing listened on port ${to.port} for ${formatDuration(timeout)}. Start the device or its server, and check the port.`
          : `No answer came in ${formatDuration(timeout)}${error.code ? ` (${error.code})` : ''}. Check the address, the cable and any firewall.`;
    throw new UserError(`Cannot connect to ${name}. ${advice}`);
  }
}

export class TcpLink extends ReconnectingLink {
  constructor(
    name: string,
    private readonly to: Address,
    private readonly settings: NetworkSettings,
  ) {
    super(name, settings);
  }

  protected connect(signal: AbortSignal): Promise<Connection> {
    return dial(this.name, this.to, this.settings, signal);
  }
}

export function explainBindError(name: string, { host, port }: Address, error: unknown): unknown {
  if (!(error instanceof SocketError) || error.reason === 'aborted') return error;
  const advice: Record<string, string> = {
    EADDRINUSE: `Port ${port} is busy. Stop the program that has it, or choose another.`,
    EACCES: `You have no permission to use port ${port}. Choose one above 1023.`,
    EADDRNOTAVAIL: `${host} is not an address of this computer. 0.0.0.0 means all of them.`,
  };
  return new UserError(`Cannot listen on ${name}. ${advice[error.code ?? ''] ?? error.message}`);
}

/** Up while it has a client. A new one takes the place of the last, which may be a board that has since restarted. */
export class TcpServerLink extends ConnectedLink {
  private constructor(
    name: string,
    private readonly server: Server,
    settings: NetworkSettings,
  ) {
    super(name, settings);
    this.acceptNext();
  }

  /** `name` is given the port that was bound. */
  static async open(name: (port: number) => string, at: Address, settings: NetworkSettings): Promise<TcpServerLink> {
    const server = await createServer({ ...at, network: settings.network, attempts: 1 }).catch((error) => {
      throw explainBindError(name(at.port), at, error);
    });
    return new TcpServerLink(name(server.port), server, settings);
  }

  private acceptNext(): void {
    this.server.accept().then(
      (socket) => {
        if (this.closed) return void socket.close();
        this.acceptNext();
        this.lose('another client connected in its place');
        this.adopt(new SocketConnection(socket));
      },
      () => {}, // The server was closed.
    );
  }

  protected override async release(): Promise<void> {
    await this.server.close();
    await super.release();
  }
}
