import { connect, CONNECT_RETRY_INTERVAL, RealNetwork, type Network } from '../links/sockets/index.js';
import { pause } from '../links/sockets/wait.js';
import type { Micros } from '../time/duration.js';
import type { Application } from './application.js';
import { PolledSocket, type Peer } from './polled-socket.js';

const LAST_PORT = 65_535;

export interface ClientSocketOptions {
  /** The init check fails for 0. */
  port: number;
  /** Loopback by default. The init check fails for an empty name. */
  host?: string;
  /** The pause after a connection has failed or been lost. 500 ms by default. */
  retryInterval?: Micros;
  /** The operating system's by default. */
  network?: Network;
  name?: string;
}

/** Connects in the background, and again whenever the server is lost. Until then, its OutStreams buffer. */
export class ClientSocket extends PolledSocket {
  constructor(
    application: Application,
    private readonly options: ClientSocketOptions,
  ) {
    super(application, options.name ?? 'client', 1);
  }

  initCheck(): boolean {
    const { port, host } = this.options;
    return Number.isInteger(port) && port > 0 && port <= LAST_PORT && host !== '';
  }

  protected peerFor(): Peer {
    return this.peers[0];
  }

  protected async serve(signal: AbortSignal): Promise<void> {
    const { port, host, retryInterval = CONNECT_RETRY_INTERVAL, network = new RealNetwork() } = this.options;
    try {
      for (;;) {
        const socket = await connect({ port, host, retryInterval, network, signal, timeout: Infinity });
        await (signal.aborted ? socket.close() : this.adopt(this.peers[0], socket));
        await pause(network.clock, retryInterval, 'waiting to connect again', signal);
      }
    } catch {
      // With no time-out, only closing or a host name that is unknown ends the tries.
      if (!signal.aborted) this.report('ConnectFailed', { port });
    }
  }
}
