import type { Clock } from '../../time/clock.js';
import { MSG_TYPE_FAILED } from './constants.js';
import { BACKLOG, type Bound, type Wire } from './network.js';
import { bindWithRetries, type BindOptions } from './ports.js';
import { RealNetwork } from './real-network.js';
import { Socket } from './socket.js';
import { SocketError, waitFor, Watchers, type WaitOptions } from './wait.js';

export interface AcceptOptions extends WaitOptions {
  /** The wait ends if this socket fails, ends, is closed, or has `failureByte` as its next byte. */
  watched?: Socket;
  failureByte?: number;
}

export interface Server {
  readonly port: number;
  /** The next client, in the order they connected. Waits without limit by default. */
  accept(options?: AcceptOptions): Promise<Socket>;
  /** Fails the accepts that wait, and closes the clients that were not accepted. Safe to call twice. */
  close(): Promise<void>;
}

/** Listens for TCP clients, which queue from this moment on. */
export async function createServer(options: BindOptions = {}): Promise<Server> {
  const { network = new RealNetwork() } = options;
  const queue = new ClientQueue(network.clock);
  const bound: Bound = await bindWithRetries(network, options, (at) => network.listen(at, (wire) => queue.add(wire)));
  let closing: Promise<void> | undefined;
  return {
    port: bound.port,
    accept: (accepting = {}) => queue.next(`accepting a client on port ${bound.port}`, accepting),
    close: () => (closing ??= (queue.close(), bound.close())),
  };
}

class ClientQueue {
  private readonly clients: Socket[] = [];
  private readonly watchers = new Watchers();
  private closed = false;

  constructor(private readonly clock: Clock) {}

  add(wire: Wire): void {
    if (this.closed || this.clients.length >= BACKLOG) return wire.destroy();
    this.clients.push(new Socket(wire, this.clock));
    this.watchers.notify();
  }

  next(doing: string, { watched, failureByte = MSG_TYPE_FAILED, timeout, signal }: AcceptOptions): Promise<Socket> {
    const watch = (look: () => void): (() => void) => {
      const stops = [this.watchers.add(look), watched?.watch(look)];
      return () => stops.forEach((stop) => stop?.());
    };
    const check = (): Socket | undefined => {
      if (this.closed) throw new SocketError('closed', `The server was closed while ${doing}.`);
      if (watched && watched.state !== 'open')
        throw new SocketError('peer-failed', `The watched socket ${watched.state} while ${doing}.`, {
          cause: watched.error,
        });
      if (watched?.peek() === failureByte)
        throw new SocketError('peer-failed', `The watched peer announced its failure while ${doing}.`);
      return this.clients.shift();
    };
    return waitFor({ clock: this.clock, doing, timeout, signal, watch, check });
  }

  close(): void {
    this.closed = true;
    for (const client of this.clients.splice(0)) void client.close();
    this.watchers.notify();
  }
}
