import type { Link } from './link.js';
import { PtyLink, type Relay } from './pty.js';
import { RealNetwork, type Network } from './sockets/index.js';
import { LOOPBACK } from './sockets/network.js';
import { TcpServerLink } from './tcp.js';

/** A place where another program can reach a device. */
export interface Offer {
  /** What that program opens. */
  url: string;
  /** The device's side. Closing it withdraws the offer. */
  link: Link;
}

/** A pseudo-terminal, at `path` or in a temporary folder. Opening it discards what the device wrote before. */
export async function offerPty(path?: string, relays?: Relay[]): Promise<Offer> {
  const link = await PtyLink.open(path, relays);
  return { url: `serial://${link.name}`, link };
}

/** A TCP port for one client at a time. The link is up while there is one: see `untilUp`. */
export async function offerTcp(port = 0, host = LOOPBACK, network: Network = new RealNetwork()): Promise<Offer> {
  const url = (bound: number): string => `tcp://${host.includes(':') ? `[${host}]` : host}:${bound}`;
  const link = await TcpServerLink.open(url, { host, port }, { network, clock: network.clock });
  return { url: link.name, link };
}
