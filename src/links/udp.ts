import { messageOf, UserError } from '../support/errors.js';
import { ReconnectingLink, type Connection, type ConnectionEvents } from './reconnecting-link.js';
import { resolve } from './sockets/connect.js';
import type { Address, DatagramEvents } from './sockets/network.js';
import { bindWithRetries } from './sockets/ports.js';
import { LARGEST_DATAGRAM } from './sockets/udp.js';
import { explainBindError, type NetworkSettings } from './tcp.js';

/**
 * With no `localPort`, it hears only the port that it sends to, and a refused datagram is a loss of the link.
 * With one, it hears every port of the device, since such devices often send from another.
 */
export class UdpLink extends ReconnectingLink {
  readonly datagrams = true;

  constructor(
    name: string,
    private readonly to: Address,
    private readonly localPort: number | undefined,
    private readonly settings: NetworkSettings,
  ) {
    super(name, settings);
  }

  override write(bytes: Uint8Array): void {
    if (bytes.length > LARGEST_DATAGRAM)
      throw new UserError(`${bytes.length} bytes are too many for ${this.name}: a datagram holds ${LARGEST_DATAGRAM}.`);
    super.write(bytes);
  }

  protected async connect(signal: AbortSignal): Promise<Connection> {
    const { network } = this.settings;
    const host = await resolve(network, this.to.host, signal).catch((error) => {
      throw new UserError(`Cannot reach ${this.name}. ${messageOf(error)} Check its spelling.`);
    });
    if (host === undefined) throw signal.reason;
    const to = { host, port: this.to.port };
    const at = { host: localAddressFor(host), port: this.localPort ?? 0 };
    const peer = this.localPort === undefined ? to : undefined;

    // The port is bound, and `start` called, before the event loop can deliver anything.
    let listener: ConnectionEvents | undefined;
    const events: DatagramEvents = {
      datagram: (bytes, from) => from.host === host && listener?.data(bytes),
      error: (error) => listener?.lost(`the other end refused a datagram (${messageOf(error)})`),
    };
    const bind = { ...at, attempts: 1 };
    const port = await bindWithRetries(network, bind, () => network.bind(at, peer, events)).catch((error) => {
      throw explainBindError(this.name, at, error);
    });
    const sending = new Set<Promise<unknown>>();
    let queued = 0;
    return {
      get queued() {
        return queued;
      },
      start: (given) => (listener = given),
      write(bytes) {
        queued += bytes.length;
        const sent: Promise<unknown> = port
          .send(new Uint8Array(bytes), peer ? undefined : to)
          .catch(events.error)
          .finally(() => ((queued -= bytes.length), sending.delete(sent)));
        sending.add(sent);
      },
      async close(linger) {
        if (linger > 0) await Promise.all(sending);
        await port.close();
      },
    };
  }
}

/** Loopback, unless the device is elsewhere and could not answer to that. */
function localAddressFor(host: string): string {
  if (host.includes(':')) return host === '::1' ? host : '::';
  return host.startsWith('127.') ? '127.0.0.1' : '0.0.0.0';
}
