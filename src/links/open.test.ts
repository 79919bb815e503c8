import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { UserError } from '../support/errors.js';
import { seconds } from '../time/duration.js';
import { SimClock } from '../time/sim-clock.js';
import { record, settled } from './contract.testkit.js';
import { openLink } from './open.js';
import { connect, createServer, createUdpSocket, VirtualNetwork } from './sockets/index.js';
import { parseLinkUrl } from './url.js';

test.each([
  ['serial:///dev/ttyUSB0', { scheme: 'serial', port: '/dev/ttyUSB0' }],
  [' /dev/ttyACM1 ', { scheme: 'serial', port: '/dev/ttyACM1' }],
  ['COM3', { scheme: 'serial', port: 'COM3' }],
  ['serial:///COM12?DTR=low', { port: 'COM12', settings: { dtr: false } }],
  ['serial://usb?vendor=0x403&product=EA60&serial=A%2B1', { port: { vendor: '0403', product: 'ea60', serial: 'A+1' } }],
  [
    'rfc2217://rack:2217?line=9600 7E1&flow=RTSCTS',
    { settings: { line: { baud: 9600, parity: 'even' }, flow: 'rtscts' } },
  ],
  ['TCP://[::1]:23/', { scheme: 'tcp', host: '::1', port: 23 }],
  ['tcp-server://:5000', { host: '127.0.0.1', port: 5000 }],
  ['udp://board:1234?local=1235', { port: 1234, localPort: 1235 }],
])('%s is read', (url, address) => expect(parseLinkUrl(url)).toMatchObject(address));

test.each([
  ['board:23', 'Write one of: serial:///dev/ttyUSB0, tcp://HOST:PORT'],
  ['seral:///dev/x', 'Did you mean "serial"?'],
  ['serial://dev/ttyUSB0', 'three slashes'],
  ['serial://usb', 'Say which adapter'],
  ['serial://usb?vendor=ftdi', 'four hex digits'],
  ['serial:///dev/x?flw=none', 'Did you mean "flow"?'],
  ['serial:///dev/x?dtr=maybe', '"high" or "low"'],
  ['tcp://board', 'Write it as tcp://HOST:PORT'],
  ['tcp://board:70000', 'from 1 to 65535'],
])('%s is refused', (url, advice) => expect(() => parseLinkUrl(url)).toThrow(advice));

test('a relative path starts from the folder given', () => {
  for (const url of ['./board', 'serial://board'])
    expect(parseLinkUrl(url, tmpdir()).port).toBe(join(tmpdir(), 'board'));
});

test('any text is an address or a UserError', () => {
  const piece = fc.oneof(
    fc.constantFrom('serial', 'udp', '://', ':', '/', '?', '=', 'usb', 'line', '%', '1'),
    fc.string(),
  );
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      try {
        parseLinkUrl(pieces.join(''));
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('a path that is missing, or no serial port, says so', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'hilbench-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  await expect(openLink(`${folder}/port`)).rejects.toThrow('does not exist. Check that the device is plugged in.');
  writeFileSync(`${folder}/port`, '');
  await expect(openLink(`${folder}/port`)).rejects.toThrow('is not a serial port');
});

function rig(options?) {
  const clock = new SimClock();
  const network = new VirtualNetwork(clock, options);
  return { clock, network, open: (url: string) => settled(openLink(url, { network }), clock) };
}

test('each failure to connect or listen says what to check', async () => {
  const { network, open } = rig();
  await expect(open('tcp://board:23')).rejects.toThrow('Nothing listened on port 23 for 2 s');
  await expect(open('tcp://board.invalid:23')).rejects.toThrow('is not known. Check its spelling');
  await expect(open('udp://board.invalid:23')).rejects.toThrow('is not known. Check its spelling');
  network.ignore(23);
  await expect(open('tcp://board:23')).rejects.toThrow('No answer came in 2 s');
  await open('tcp-server://:24');
  await expect(open('tcp-server://:24')).rejects.toThrow('Port 24 is busy');
});

test('a peer that stops reading is a lost link, and a slow one is not', async () => {
  const { clock, network, open } = rig({ bandwidth: 20_000 });
  const server = await createServer({ network, port: 23 });
  const link = await open('tcp://board:23');
  const seen = record(link);
  await server.accept();
  link.write(new Uint8Array(2e6));
  await clock.advance(seconds(50));
  expect(seen.events).toEqual([]);
  await clock.advance(seconds(30));
  expect(seen.events).toEqual([expect.stringContaining('stopped reading'), 'up']);
});

test('the last bytes before a hang-up come before the news of it', async () => {
  const { clock, network, open } = rig();
  const server = await createServer({ network, port: 23 });
  const link = await open('tcp://board:23');
  const peer = await server.accept();
  peer.send(Uint8Array.of(1));
  await Promise.all([settled(peer.close(), clock), server.close()]);
  await clock.advance(1000);
  const order = [];
  link.listen({ data: () => order.push('data'), down: () => order.push('down') });
  expect(order).toEqual(['data', 'down']);
});

test('a new client takes the place of a silent one', async () => {
  const { clock, network, open } = rig();
  const seen = record(await open('tcp-server://:23'));
  await settled(connect({ network, port: 23 }), clock);
  (await settled(connect({ network, port: 23 }), clock)).send(Uint8Array.of(9));
  await clock.advance(1000);
  expect([seen.events, seen.bytes]).toEqual([['up', 'down: another client connected in its place', 'up'], [9]]);
});

test('a UDP link with a port of its own hears any port of the device', async () => {
  const { clock, network, open } = rig();
  const seen = record(await open('udp://board:1234?local=1235'));
  await (await createUdpSocket({ network })).send(Uint8Array.of(9), { host: '127.0.0.1', port: 1235 });
  await clock.advance(0);
  expect(seen.bytes).toEqual([9]);
});
