import { connect } from 'node:net';
import { once } from 'node:events';
import { messageOf, UserError } from '../support/errors.js';
import { WallClock } from '../time/wall-clock.js';
import type { Link } from './link.js';
import { ReconnectingLink, type Connection, type ConnectionEvents, type Patience } from './reconnecting-link.js';
import { streamConnection } from './stream-connection.js';
import { parseLinkUrl, type PortSettings } from './url.js';

export type LinkOptions = PortSettings & Partial<Patience>;

/** Opens a real link, or throws a UserError that says what to do. Settings in the URL win over `options`. */
export async function openLink(url: string, options: LinkOptions = {}): Promise<Link> {
  const address = parseLinkUrl(url);
  const settings = { ...options, clock: options.clock ?? new WallClock(), ...address.settings };
  if (address.scheme === 'serial') {
    const { SerialLink } = await import('./serial/serial-link.js');
    return new SerialLink(url, address.port, settings).open();
  }
  if (address.scheme !== 'tcp') throw new UserError(`${address.scheme}:// links are not available.`);
  const { host, port } = address;
  class TcpLink extends ReconnectingLink {
    protected async connect(events: ConnectionEvents): Promise<Connection> {
      const socket = connect({ host, port, noDelay: true });
      await once(socket, 'connect').catch((error) => {
        throw new UserError(`Cannot connect to ${url}: ${messageOf(error)}. Check that the device is listening.`);
      });
      return streamConnection(socket, socket, events);
    }
  }
  return new TcpLink(url, settings).open();
}
