import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { BaseLink } from './base-link.js';
import type { Link } from './link.js';
import type { Connection } from './reconnecting-link.js';
import { streamConnection } from './stream-connection.js';
import { PtyLink } from './pty.js';

/** A place where another program can reach a device. */
export interface Offer {
  /** What that program opens. */
  url: string;
  /** The device's side. Closing it withdraws the offer. */
  link: Link;
}

/** A pseudo-terminal, at `path` or in a temporary folder. Opening it discards what the device wrote before. */
export async function offerPty(path?: string): Promise<Offer> {
  const link = await PtyLink.open(path);
  return { url: `serial://${link.name}`, link };
}

/** A TCP port for one client at a time. The link is up while there is one. */
export async function offerTcp(port = 0, host = '127.0.0.1'): Promise<Offer> {
  const server = createServer({ noDelay: true }).listen(port, host);
  await once(server, 'listening');
  const url = `tcp://${host}:${(server.address() as AddressInfo).port}`;
  let connection: Connection | undefined;
  class ServerLink extends BaseLink {
    override up = false;
    write(bytes: Uint8Array): void {
      if (this.up) connection?.write(bytes);
    }
    protected async release(): Promise<void> {
      server.close();
      await connection?.close(1e6);
    }
  }
  const link = new ServerLink(url);
  server.on('connection', (socket) => {
    connection = streamConnection(socket, socket, { data: (b) => link.receive(b), lost: (why) => link.goDown(why) });
    link.comeUp();
  });
  return { url, link };
}
