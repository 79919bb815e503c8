import type { Link } from './link.js';
import { Rfc2217Link } from './rfc2217/rfc2217-link.js';
import type { SerialSettings } from './serial/serial-link.js';
import { RealNetwork } from './sockets/index.js';
import { TcpLink, TcpServerLink, type NetworkSettings } from './tcp.js';
import { UdpLink } from './udp.js';
import { parseLinkUrl } from './url.js';

export interface LinkOptions extends Partial<Omit<SerialSettings & NetworkSettings, 'clock'>> {
  /** Where a relative path starts from. The current folder by default. */
  folder?: string;
  /** Gives up the opening. */
  signal?: AbortSignal;
}

/**
 * Opens a real link, or throws a UserError that says what to do. Settings in the URL win over `options`.
 * After a loss the link comes up again by itself. A `tcp-server://` link is down until it has a client.
 */
export async function openLink(url: string, options: LinkOptions = {}): Promise<Link> {
  const address = parseLinkUrl(url, options.folder);
  const { network = new RealNetwork(), signal } = options;
  const settings = { ...options, ...address.settings, network, clock: network.clock };
  if (address.scheme === 'serial') {
    // serialport has a native part, which a simulated run should not have to load.
    const { SerialLink } = await import('./serial/serial-link.js');
    return new SerialLink(url, address.port, settings).open(signal);
  }
  const place = { host: address.host, port: address.port };
  switch (address.scheme) {
    case 'tcp':
      return new TcpLink(url, place, settings).open(signal);
    case 'tcp-server':
      return TcpServerLink.open(() => url, place, settings);
    case 'udp':
      return new UdpLink(url, place, address.localPort, settings).open(signal);
    case 'rfc2217':
      return new Rfc2217Link(url, place, settings).open(signal);
  }
}
