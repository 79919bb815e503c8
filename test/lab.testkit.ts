// Real parts for tests of links. Each is stopped when its test ends.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { until } from '../src/links/contract.testkit.js';
import { createServer } from '../src/links/sockets/index.js';
import { readJson, scratch, start } from './cli.testkit.js';

export function closing<T extends { close(): unknown }>(resource: T): T {
  onTestFinished(async () => void (await resource.close()));
  return resource;
}

/** A loopback port that the system has just given us, for a program that cannot ask for one. */
async function freePort() {
  const server = await createServer();
  await server.close();
  return server.port;
}

/** Looks without connecting, since these servers take one client only. */
const listening = (port: number) =>
  readFileSync('/proc/net/tcp', 'utf8').includes(
    `:${port.toString(16).toUpperCase().padStart(4, '0')} 00000000:0000 0A`,
  );

/** Real ser2net in front of a serial port. `scheme` is `tcp` for a raw port, or `rfc2217`. */
export async function startSer2net(path: string, scheme: string, port?: number) {
  port ??= await freePort();
  const folder = scratch({
    'ser2net.yaml': `connection: &board
  accepter: ${scheme === 'tcp' ? '' : 'telnet(rfc2217),'}tcp(nodelay),127.0.0.1,${port}
  connector: serialdev,${path},115200n81,local
  options:
    chardelay: false
`,
  });
  const server = start('ser2net', ['-n', '-d', '-u', '-c', join(folder, 'ser2net.yaml'), '-P', join(folder, 'pid')]);
  await until(() => listening(port));
  return { ...server, port, url: `${scheme}://127.0.0.1:${port}` };
}

/** The command that boots Debian's U-Boot, but for where its console goes. */
export const UBOOT = [
  'qemu-system-arm',
  '-display',
  'none',
  '-monitor',
  'none',
  '-nic',
  'none',
  '-M',
  'virt',
  '-bios',
  '/usr/lib/u-boot/qemu_arm/u-boot.bin',
];

/** U-Boot under QEMU, which boots when the first client connects to the URL. */
export async function startUBoot() {
  const port = await freePort();
  const qemu = start(UBOOT[0], [...UBOOT.slice(1), '-serial', `tcp:127.0.0.1:${port},server=on,wait=on,nodelay=on`]);
  await qemu.shows(/waiting for connection/);
  return { ...qemu, port, url: `tcp://127.0.0.1:${port}` };
}

/** The same behind a pseudo-terminal. It boots when that is opened, so that none of its output is lost. */
export async function startUBootOnSerialPort() {
  const { port } = await startUBoot();
  const path = join(scratch(), 'console');
  const socat = start('socat', [
    '-d',
    '-d',
    `pty,rawer,wait-slave,pty-interval=0.02,link=${path}`,
    `tcp:127.0.0.1:${port},nodelay`,
  ]);
  await socat.shows(/PTY is/);
  await until(() => existsSync(path));
  return { url: `serial://${path}` };
}

/** A bench file with one console, `board`, and the target `lab`. */
export const labBench = (board: object, target = {}, device = {}) =>
  stringify({
    devices: { board: { protocol: 'lines', line: 115_200, ...device } },
    targets: { lab: { ...target, devices: { board } } },
  });

export const feature = (...scenarios: string[]) =>
  `Feature: Lab\n${scenarios.map((steps, index) => `Scenario: Number ${index + 1}\n${steps}\n`).join('')}`;

/** For each scenario of a run, `passed` or its message. */
export const outcomes = (folder: string, out = 'reports') =>
  readJson(folder, out, 'summary.json').scenarios.map(({ status, message }) =>
    status === 'passed' ? status : message,
  );

/** A process that has ended and not yet been reaped is not running. */
export function isRunning(pid: string) {
  try {
    process.kill(Number(pid), 0);
    return process.platform !== 'linux' || !readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z ');
  } catch {
    return false;
  }
}
