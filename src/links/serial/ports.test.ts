import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { parseLinkUrl } from '../url.js';
import { explainOpenError } from './open-errors.js';
import { readSysfs, selectPort, urlOf } from './ports.js';

const root = mkdtempSync(join(tmpdir(), 'hilbench-'));
afterAll(() => rmSync(root, { recursive: true }));

function files(folder: string, contents: Record<string, string>) {
  mkdirSync(join(root, folder), { recursive: true });
  for (const [name, text] of Object.entries(contents)) writeFileSync(join(root, folder, name), `${text}\n`);
}
function tty(name: string, device?: string, contents = {}) {
  files('dev', { [name]: '' });
  files(`sys/class/tty/${name}`, contents);
  if (!device) return;
  files(`sys/devices/${device}`, {});
  symlinkSync(join(root, 'sys/devices', device), join(root, 'sys/class/tty', name, 'device'), 'junction');
}

files('sys/devices/usb1', { idVendor: '1d6b', idProduct: '0002' });
files('sys/devices/usb1/1-1', {
  idVendor: '0403',
  idProduct: '6010',
  serial: 'FT 1',
  manufacturer: 'FTDI',
  product: 'Dual',
});
files('sys/devices/usb1/1-1/1-1.0', { bInterfaceNumber: '00' });
files('sys/devices/usb1/1-1/1-1.1', { bInterfaceNumber: '01' });
files('sys/devices/usb1/1-2', { idVendor: '2341', idProduct: '0043' });
tty('ttyUSB0', 'usb1/1-1/1-1.0/ttyUSB0');
tty('ttyUSB1', 'usb1/1-1/1-1.1/ttyUSB1');
tty('ttyACM0', 'usb1/1-2/1-2.0');
tty('ttyS0', 'pnp0', { type: '4' });
tty('ttyS1', 'serial8250', { type: '0' });
tty('tty0');
const ports = readSysfs(join(root, 'sys'), join(root, 'dev'));
const dev = (name: string) => join(root, 'dev', name);

test('ports are listed without udev, leaving out consoles and empty slots', () => {
  expect(ports.map(({ path }) => path)).toEqual(['ttyACM0', 'ttyS0', 'ttyUSB0', 'ttyUSB1'].map(dev));
  expect(ports[3]).toMatchObject({
    vendor: '0403',
    product: '6010',
    serial: 'FT 1',
    interface: '1',
    description: 'FTDI Dual',
  });
});

test('the URL shown for a port selects that port', () => {
  expect(urlOf(ports[0], ports)).toBe('serial://usb?vendor=2341&product=0043');
  for (const port of ports) {
    const where = parseLinkUrl(urlOf(port, ports)).port;
    expect(typeof where === 'string' ? where : selectPort(where, ports)).toBe(port.path);
  }
});

test('no match and several matches both list the choices', () => {
  expect(() => selectPort({ serial: 'X' }, ports)).toThrow(/No USB serial port has serial X[^]*vendor=2341/);
  expect(() => selectPort({ vendor: '0403' }, ports)).toThrow(/2 USB serial ports[^]*interface=0[^]*interface=1/);
});

test('missing permission says which command to run', async () => {
  const error = await explainOpenError(dev('ttyS0'), new Error('Error: Permission denied, cannot open it'));
  expect(error.message).toContain('sudo usermod -aG dialout');
});
