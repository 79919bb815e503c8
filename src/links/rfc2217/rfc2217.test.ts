import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SimClock } from '../../time/sim-clock.js';
import { record, settled } from '../contract.testkit.js';
import { parseLine } from '../line.js';
import { offerTcp } from '../offer.js';
import { openLink } from '../open.js';
import { VirtualNetwork } from '../sockets/index.js';
import { fakeComServer } from './server.testkit.js';
import { escape, subnegotiation, TelnetParser } from './telnet.js';

async function rig() {
  const clock = new SimClock();
  const network = new VirtualNetwork(clock, { latency: 100 });
  const { link: socket } = await offerTcp(2217, undefined, network);
  const run = (promise) => settled(promise, clock);
  return {
    clock,
    network,
    socket,
    run,
    open: (query = '') => run(openLink(`rfc2217://board:2217${query}`, { network })),
  };
}

test('data and commands come apart however the stream is split', () => {
  const bytes = fc.array(fc.constantFrom(0, 1, 240, 250, 253, 255), { maxLength: 8 });
  fc.assert(
    fc.property(bytes, bytes, bytes, fc.nat(), (before, value, after, cut) => {
      const seen = { data: [], options: [], values: [] };
      const parser = new TelnetParser({
        data: (data) => seen.data.push(...data),
        option: (...option) => seen.options.push(option),
        subnegotiation: (parameters) => seen.values.push(parameters),
      });
      const [first, last] = [before, after].map((part) => escape(Uint8Array.from(part)));
      const wire = Uint8Array.of(...first, 255, 253, 255, ...subnegotiation(44, ...value), 255, 241, ...last);
      parser.push(wire.subarray(0, cut % wire.length));
      parser.push(wire.subarray(cut % wire.length));
      expect(seen).toEqual({ data: [...before, ...after], options: [[253, 255]], values: [[44, ...value]] });
    }),
    { seed: 1 },
  );
});

test('a command that never ends does not swallow the stream', () => {
  let count = 0;
  const parser = new TelnetParser({ data: (data) => (count += data.length), option() {}, subnegotiation() {} });
  parser.push(Uint8Array.of(255, 250, ...new Uint8Array(1000)));
  expect(count).toBe(1000 - 257);
});

test('settings, control lines and a break reach the server, and are set again after a loss', async () => {
  const { clock, network, socket, open, run } = await rig();
  const server = fakeComServer(socket);
  const link = await open('?line=9600-7E2&flow=rtscts&dtr=low');
  expect(server.commands.splice(0)).toEqual([
    [11, 255],
    [5, 3],
    [5, 9],
    [2, 7],
    [3, 3],
    [4, 2],
    [1, 0, 0, 0x25, 0x80],
  ]);
  await run(link.setSignals({ rts: false }));
  await run(link.setBreak(true));
  await run(link.setBreak(false));
  expect(server.commands.splice(0)).toEqual([
    [5, 12],
    [5, 5],
    [5, 6],
  ]);
  await expect(link.getSignals()).rejects.toThrow('has not reported them');
  server.notify(107, 0x90);
  await run(link.setLine(parseLine('65535')));
  expect(await link.getSignals()).toEqual({ dtr: false, rts: false, cts: true, dsr: false, dcd: true });

  network.disconnect();
  server.commands.length = 0;
  await clock.advance(1e6);
  expect(server.commands).toEqual(
    expect.arrayContaining([
      [5, 9],
      [5, 12],
      [1, 0, 0, 255, 255],
    ]),
  );
});

test('a banner sent during the set-up is kept', async () => {
  const { socket, open } = await rig();
  const server = fakeComServer(socket);
  server.listen({ data() {}, up: () => server.write(Uint8Array.of(0xff, 0x41)) });
  expect(record(await open('?line=9600')).bytes).toEqual([0xff, 0x41]);
});

test('a rate that the server did not set is an error', async () => {
  const { socket, open } = await rig();
  fakeComServer(socket, (command, value) => (command === 1 ? [0, 0, 0x25, 0x80] : value));
  await expect(open('?line=115200')).rejects.toThrow("the server's port is at 9600");
});

test('a control line that the server does not confirm is an error', async () => {
  const { socket, open, run } = await rig();
  fakeComServer(socket, () => undefined);
  const link = await open();
  await expect(run(link.setSignals({ dtr: false }))).rejects.toThrow('did not confirm it within 3 s');
});

test('a raw port is told from an RFC 2217 one', async () => {
  const { open } = await rig();
  await expect(open()).rejects.toThrow('does not speak RFC 2217. For a raw port, use tcp://');
});
