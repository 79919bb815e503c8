import { resolve } from 'node:path';
import { suggest, UserError } from '../support/errors.js';
import { parseLine, type LineSettings } from './line.js';
import { USB_KEYS, type UsbSelector } from './serial/ports.js';

export const FLOWS = ['none', 'rtscts', 'xonxoff'] as const;

/** What a serial port is opened with, here or behind an RFC 2217 server. */
export interface PortSettings {
  line?: LineSettings;
  flow?: (typeof FLOWS)[number];
  /** The level from the opening on. High by default, as is `rts`. */
  dtr?: boolean;
  rts?: boolean;
}

export type LinkAddress = { settings: PortSettings } & (
  | { scheme: 'serial'; port: string | UsbSelector }
  | { scheme: 'tcp' | 'tcp-server' | 'udp' | 'rfc2217'; host: string; port: number; localPort?: number }
);

const PORT_KEYS = ['line', 'flow', 'dtr', 'rts'];
const SCHEMES = {
  serial: { example: 'serial:///dev/ttyUSB0', keys: PORT_KEYS },
  tcp: { example: 'tcp://HOST:PORT', keys: [] },
  'tcp-server': { example: 'tcp-server://:PORT', keys: [] },
  udp: { example: 'udp://HOST:PORT', keys: ['local'] },
  rfc2217: { example: 'rfc2217://HOST:PORT', keys: PORT_KEYS },
};
const BARE_PORT = /^(\.{0,2}\/|\\\\\.\\|COM\d+(\?|$))/i;

/** Reads a link's URL, or throws a UserError that says how to write it. Opens nothing. A relative path starts from `folder`. */
export function parseLinkUrl(url: string, folder = '.'): LinkAddress {
  try {
    return parse(BARE_PORT.test(url.trim()) ? `serial://${url.trim()}` : url.trim(), folder);
  } catch (error) {
    throw error instanceof UserError ? new UserError(`"${url}" is not a link. ${error.message}`) : error;
  }
}

function parse(url: string, folder: string): LinkAddress {
  const [, written, place, query] = /^([\w+-]+):\/\/([^?]*)(?:\?(.*))?$/.exec(url) ?? [];
  if (written === undefined) {
    const examples = Object.values(SCHEMES).map(({ example }) => example);
    throw new UserError(`Write one of: ${examples.join(', ')}.`);
  }
  if (!Object.hasOwn(SCHEMES, written.toLowerCase()))
    throw new UserError(`There is no kind "${written}". ${suggest(written, Object.keys(SCHEMES))}`);
  const scheme = written.toLowerCase() as keyof typeof SCHEMES;
  const { example, keys } = SCHEMES[scheme];
  const usb = scheme === 'serial' && /^usb\/?$/i.test(place);
  const options = readQuery(query, usb ? [...USB_KEYS, ...keys] : keys);
  const settings = readSettings(options);

  if (scheme === 'serial') {
    if (place === '') throw new UserError(`Name the port, as in ${example} or serial://COM3.`);
    if (place.startsWith('dev/')) throw new UserError(`A full path makes three slashes: serial:///${place}.`);
    const path = /^\/?COM\d+$/i.test(place)
      ? place.replace('/', '')
      : /^[/\\]/.test(place)
        ? place
        : resolve(folder, place);
    return { scheme, settings, port: usb ? readSelector(options) : path };
  }
  const [, host, port] = /^(\[[\da-f:.]+\]|[^\s:/]*):([^/]*)\/?$/i.exec(place) ?? [];
  if (port === undefined || (host === '' && scheme !== 'tcp-server')) throw new UserError(`Write it as ${example}.`);
  return {
    scheme,
    settings,
    host: host.replace(/^\[|\]$/g, '') || '127.0.0.1',
    port: readPort(port),
    localPort: options.local === undefined ? undefined : readPort(options.local),
  };
}

type Options = Record<string, string | undefined>;

function readQuery(query: string | undefined, keys: string[]): Options {
  const entries = [...new URLSearchParams(query)].map(([key, value]) => [key.trim().toLowerCase(), value.trim()]);
  for (const [key] of entries)
    if (!keys.includes(key)) throw new UserError(`It takes no option "${key}". ${suggest(key, keys)}`);
  return Object.fromEntries(entries) as Options;
}

function readSettings({ line, flow, dtr, rts }: Options): PortSettings {
  const settings: PortSettings = {};
  if (line !== undefined) settings.line = parseLine(line);
  if (dtr !== undefined) settings.dtr = parseLevel(dtr);
  if (rts !== undefined) settings.rts = parseLevel(rts);
  if (flow !== undefined) {
    settings.flow = FLOWS.find((name) => name === flow.toLowerCase());
    if (!settings.flow) throw new UserError(`There is no flow control "${flow}". ${suggest(flow, FLOWS)}`);
  }
  return settings;
}

/** High means asserted, as serial libraries have it. The pin of a TTL adapter is then at 0 V. */
export function parseLevel(text: string): boolean {
  if (/^(high|on|true|1)$/i.test(text)) return true;
  if (/^(low|off|false|0)$/i.test(text)) return false;
  throw new UserError(`A control line is "high" or "low", not "${text}".`);
}

function readSelector(options: Options): UsbSelector {
  if (!options.vendor && !options.product && !options.serial)
    throw new UserError('Say which adapter, as in serial://usb?vendor=0403&product=6001. See "hilbench ports".');
  const id = (text: string | undefined): string | undefined => {
    if (text === undefined) return undefined;
    if (/^(0x)?[\da-f]{1,4}$/i.test(text)) return text.replace(/^0x/i, '').toLowerCase().padStart(4, '0');
    throw new UserError(`A USB vendor or product is four hex digits, not "${text}".`);
  };
  return {
    vendor: id(options.vendor),
    product: id(options.product),
    serial: options.serial,
    interface: options.interface,
  };
}

function readPort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= 65_535) return Number(text);
  throw new UserError(`A port is a number from 1 to 65535, not "${text}".`);
}
