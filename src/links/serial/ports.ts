import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UserError } from '../../support/errors.js';

export interface PortInfo {
  path: string;
  /** Four lower-case hex digits, as is `product`. */
  vendor?: string;
  product?: string;
  serial?: string;
  /** The USB interface, which tells apart the ports of one adapter. */
  interface?: string;
  description?: string;
}

export const USB_KEYS = ['vendor', 'product', 'serial', 'interface'] as const;
export type UsbSelector = Pick<PortInfo, (typeof USB_KEYS)[number]>;

export async function listPorts(): Promise<PortInfo[]> {
  const ports = process.platform === 'linux' ? readSysfs() : await askSerialport();
  return ports.sort((a, b) => a.path.localeCompare(b.path, 'en', { numeric: true }));
}

/** serialport lists ports by running udevadm, which containers lack. The kernel gives the same facts as files. */
export function readSysfs(sys = '/sys', dev = '/dev'): PortInfo[] {
  const ttys = join(sys, 'class/tty');
  if (!existsSync(ttys)) return [];
  return readdirSync(ttys).flatMap((name) => {
    const path = join(dev, name);
    const device = join(ttys, name, 'device');
    // Type 0 is a slot that the 8250 driver keeps for a UART that is not there.
    if (!existsSync(device) || !existsSync(path) || attribute(join(ttys, name), 'type') === '0') return [];
    return [{ path, ...usbFacts(realpathSync(device)) }];
  });
}

function usbFacts(device: string): Omit<PortInfo, 'path'> {
  let usbInterface: string | undefined;
  for (let folder = device; folder !== dirname(folder); folder = dirname(folder)) {
    usbInterface ??= attribute(folder, 'bInterfaceNumber');
    const vendor = attribute(folder, 'idVendor');
    if (vendor === undefined) continue;
    return {
      vendor,
      product: attribute(folder, 'idProduct'),
      serial: attribute(folder, 'serial'),
      interface: usbInterface && String(parseInt(usbInterface, 16)),
      description: [attribute(folder, 'manufacturer'), attribute(folder, 'product')].filter(Boolean).join(' '),
    };
  }
  return {};
}

function attribute(folder: string, name: string): string | undefined {
  try {
    return readFileSync(join(folder, name), 'utf8').trim();
  } catch {
    return undefined;
  }
}

async function askSerialport(): Promise<PortInfo[]> {
  const { SerialPort } = await import('serialport');
  return (await SerialPort.list()).map((port) => ({
    path: port.path,
    vendor: port.vendorId?.toLowerCase(),
    product: port.productId?.toLowerCase(),
    serial: port.serialNumber,
    interface: /&MI_0*([0-9]+)/.exec(port.pnpId ?? '')?.[1],
    description: port.manufacturer,
  }));
}

function matching(selector: UsbSelector, ports: PortInfo[]): PortInfo[] {
  return ports.filter((port) =>
    USB_KEYS.every((key) => selector[key] === undefined || selector[key].toLowerCase() === port[key]?.toLowerCase()),
  );
}

/** A URL for the port. For a USB one it holds whichever socket the adapter is in. */
export function urlOf(port: PortInfo, ports: PortInfo[]): string {
  const { vendor, product, serial } = port;
  const selector = [
    { vendor, product, serial },
    { vendor, product, serial, interface: port.interface },
  ].find((candidate) => vendor && matching(candidate, ports).length === 1);
  if (!selector) return `serial://${port.path}`;
  const query = Object.entries(selector).flatMap(([key, value]) =>
    value ? `${key}=${encodeURIComponent(value)}` : [],
  );
  return `serial://usb?${query.join('&')}`;
}

export function describePorts(ports: PortInfo[]): string {
  if (ports.length === 0) return 'This computer shows no serial port.';
  const urls = ports.map((port) => `\n  ${urlOf(port, ports)}${port.vendor ? `  (${port.path})` : ''}`);
  return `The ports here are:${urls.join('')}`;
}

/** The path of the one port that fits. */
export function selectPort(selector: UsbSelector, ports: PortInfo[]): string {
  const found = matching(selector, ports);
  if (found.length === 1) return found[0].path;
  const wanted = USB_KEYS.flatMap((key) => (selector[key] ? [`${key} ${selector[key]}`] : [])).join(', ');
  throw new UserError(
    found.length === 0
      ? `No USB serial port has ${wanted}. Check that it is plugged in. ${describePorts(ports)}`
      : `${found.length} USB serial ports have ${wanted}. Name just one. ${describePorts(found)}`,
  );
}
