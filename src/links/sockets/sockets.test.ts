import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { ms, seconds } from '../../time/duration.js';
import { SimClock } from '../../time/sim-clock.js';
import { pattern, settled, until } from '../contract.testkit.js';
import * as sockets from './index.js';
import { connect, createServer, createUdpSocket, RealNetwork, VirtualNetwork } from './index.js';

const failure = (promise: Promise<unknown>) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

// Both run on a simulated clock, so that time-outs take no real time. Only the virtual one needs it to carry bytes.
describe.each(['real', 'virtual'])('%s sockets', (kind) => {
  let clock: SimClock, network, opened;
  const carrier = () => (kind === 'virtual' ? clock : undefined);
  const run = (promise) => settled(promise, carrier());
  const wait = (condition) => until(condition, carrier());
  const keep = (resource) => (opened.push(resource), resource);
  const listen = async (options = {}) => keep(await createServer({ network, ...options }));
  const dial = async (options) => keep(await run(connect({ network, ...options })));
  async function pair() {
    const server = await listen();
    const client = await dial({ port: server.port });
    return { server, client, peer: keep(await run(server.accept())) };
  }
  beforeEach(() => {
    clock = new SimClock();
    network = kind === 'real' ? new RealNetwork(clock) : new VirtualNetwork(clock, { latency: 100 });
    opened = [];
  });
  afterEach(() => Promise.all(opened.map((resource) => resource.close(0))));

  test('an exact read spans segments, keeps the surplus, and serves readers in order', async () => {
    const { client, peer } = await pair();
    const reads = Promise.all([peer.readExactly(3), peer.readExactly(0), peer.readExactly(1)]);
    await run(client.write(Uint8Array.of(1, 2)));
    await wait(() => peer.available === 2);
    await run(client.write(Uint8Array.of(3, 4, 5)));
    expect((await run(reads)).map((bytes) => [...bytes])).toEqual([[1, 2, 3], [], [4]]);
    expect([peer.peek(), peer.peek(), [...peer.take()], peer.peek()]).toEqual([5, 5, [5], undefined]);
  });

  test('what came before the end is delivered, and the end gives the partial count', async () => {
    const { client, peer } = await pair();
    client.send(Uint8Array.of(1, 2, 3));
    await run(client.close());
    await wait(() => peer.state === 'ended');
    expect([...(await peer.readExactly(1))]).toEqual([1]);
    expect(await failure(peer.readExactly(4))).toMatchObject({ reason: 'eof', partial: 2 });
    expect([...(await peer.readExactly(2))]).toEqual([2, 3]);
    expect(peer.peek()).toBe('eof');
  });

  test('a read has no time-out unless asked, and one that times out consumes nothing', async () => {
    const { client, peer } = await pair();
    client.send(Uint8Array.of(1));
    await wait(() => peer.available);
    const start = clock.now;
    const timed = failure(peer.readExactly(2, { timeout: true })).then((error) => [error.reason, clock.now - start]);
    const patient = peer.readExactly(2);
    await clock.advance(seconds(3600));
    expect(await timed).toEqual(['timeout', seconds(10)]);
    client.send(Uint8Array.of(2));
    expect([...(await run(patient))]).toEqual([1, 2]);
  });

  test('every wait can be aborted', async () => {
    const { server, peer } = await pair();
    const udp = keep(await createUdpSocket({ network }));
    const stop = new AbortController();
    const { signal } = stop;
    const waits = [
      peer.readExactly(1, { signal }),
      peer.write(new Uint8Array(16e6), { signal }),
      server.accept({ signal }),
      udp.receive({ signal }),
      createServer({ network, port: server.port, signal }),
      connect({ network, port: server.port, signal }),
    ].map(failure);
    stop.abort();
    expect((await Promise.all(waits)).map(({ reason }) => reason)).toEqual(Array(6).fill('aborted'));
  });

  test('the close-on-error and fail-on-error forms close the socket', async () => {
    const { client, peer } = await pair();
    const timed = failure(client.readExactly(1, { timeout: ms(1), closeOnError: true }));
    await clock.advance(ms(1));
    expect([(await timed).reason, client.state]).toEqual(['timeout', 'closed']);
    const error = await run(failure(peer.readExactly(1, { failOnError: 'No header.' })));
    expect(error).toMatchObject({ message: 'No header.', reason: 'eof', cause: { partial: 0 } });
    expect((await failure(peer.write(Uint8Array.of(1)))).reason).toBe('closed');
    expect((await failure(peer.readExactly(0))).reason).toBe('closed');
    expect(() => peer.peek()).toThrow('closed');
  });

  test('writing to a peer that has gone is an error, not a crash', async () => {
    const { client, peer } = await pair();
    await peer.close();
    await wait(() => !client.send(Uint8Array.of(1)));
    const error = await failure(client.write(Uint8Array.of(1), { failOnError: 'Lost.' }));
    expect(error).toMatchObject({ message: 'Lost.', reason: 'error', code: expect.stringMatching(/EPIPE|ECONN/) });
  });

  test('a peer that does not read holds the writer back, in bounded memory', async () => {
    const { client, peer } = await pair();
    const sent = pattern(1000);
    const whole = Buffer.alloc(16e6, sent);
    const writing = client.write(whole);
    await wait(() => peer.available >= 2 ** 20);
    await clock.advance(seconds(1));
    expect(peer.available).toBeLessThan(2e6);
    expect(client.queued).toBeGreaterThan(0);
    expect(client.send(whole)).toBe(false);
    expect(whole.equals(await run(peer.readExactly(16e6)))).toBe(true);
    await run(writing);
  });

  test('a close behind a stalled write ends after its deadline', async () => {
    const { client } = await pair();
    const writing = failure(client.write(new Uint8Array(16e6)));
    const closing = client.close();
    await clock.advance(seconds(1));
    await closing;
    expect((await writing).reason).toBe('closed');
  });

  test('clients are accepted in the order they came, and a close ends the wait', async () => {
    const server = await listen();
    for (const mark of [1, 2]) (await dial({ port: server.port })).send(Uint8Array.of(mark));
    for (const mark of [1, 2])
      expect([...(await run(keep(await run(server.accept())).readExactly(1)))]).toEqual([mark]);
    const waiting = failure(server.accept());
    await Promise.all([server.close(), server.close()]);
    expect((await waiting).reason).toBe('closed');
  });

  test('an accept ends when the watched peer announces its failure, or goes', async () => {
    const { server, client, peer } = await pair();
    const announced = failure(server.accept({ watched: peer }));
    client.send(Uint8Array.of(7, 25));
    await wait(() => peer.available === 2);
    await peer.readExactly(1);
    expect([(await announced).reason, peer.peek()]).toEqual(['peer-failed', 25]);
    peer.take();
    const gone = failure(server.accept({ watched: peer }));
    await run(client.close());
    expect((await run(gone)).reason).toBe('peer-failed');
  });

  test.each([createServer, createUdpSocket])(
    'a busy port is tried again, and no other is taken (%#)',
    async (create) => {
      const first = await create({ network });
      const { port } = first;
      expect(await failure(create({ network, port, increment: true, attempts: 1 }))).toMatchObject({
        code: 'EADDRINUSE',
      });
      const second = create({ network, port, attempts: Infinity });
      await clock.advance(seconds(3));
      await first.close();
      expect(keep(await settled(second, clock)).port).toBe(port);
    },
  );

  test('port 0 connects through the range, and tells which port answered', async () => {
    const server = await listen();
    expect((await dial({ port: 0, range: { first: server.port, count: 1 } })).remote.port).toBe(server.port);
  });

  test('datagrams stay whole, and a receive gives up after a second', async () => {
    const [a, b] = [keep(await createUdpSocket({ network })), keep(await createUdpSocket({ network }))];
    const to = { host: '127.0.0.1', port: b.port };
    for (const bytes of [[1, 2], [], [3]]) await a.send(Uint8Array.from(bytes), to);
    for (const bytes of [[1, 2], [], [3]])
      expect(await run(b.receive())).toEqual({ bytes: Uint8Array.from(bytes), from: { ...to, port: a.port } });
    expect((await failure(a.send(new Uint8Array(65_508), to))).code).toBe('EMSGSIZE');
    const late = failure(b.receive());
    await clock.advance(seconds(1));
    expect((await late).message).toContain('after 1 s');
    await b.close();
    expect((await failure(b.receive())).reason).toBe('closed');
  });
});

// These use well-known ports, or need a network that misbehaves, so they stay off the real one.
describe('on the virtual network', () => {
  let clock: SimClock, network: VirtualNetwork;
  beforeEach(() => void (network = new VirtualNetwork((clock = new SimClock()))));
  const timed = (promise) =>
    settled(
      promise.catch((error) => error).then((value) => [value, clock.now]),
      clock,
    );

  test('the constants are those of the reference', () => {
    expect(sockets).toMatchObject({
      DELAY_BETWEEN_SOCKET_RETRIES: 100_000,
      UDP_TIMEOUT_TIME: 1e6,
      MSG_TYPE_FAILED: 25,
    });
  });

  test('the automatic range is 15045 to 15060, walked with no pause', async () => {
    const ports = [];
    for (let count = 0; count < 16; count++) ports.push((await createServer({ network, increment: true })).port);
    expect(ports).toEqual(Array.from({ length: 16 }, (_, index) => 15_045 + index));
    expect((await failure(createServer({ network, increment: true }))).message).toContain(':15056');
  });

  test('a busy port gets 60 tries, a second apart', async () => {
    await createServer({ network, port: 1 });
    expect(await timed(createServer({ network, port: 1 }))).toMatchObject([{ code: 'EADDRINUSE' }, seconds(59)]);
  });

  test('a connect to port 0 tries one port every 500 ms, and wraps', async () => {
    clock.after(seconds(2), () => createServer({ network, port: 15_047 }));
    expect(await timed(connect({ network, port: 0 }))).toMatchObject([{ remote: { port: 15_047 } }, seconds(9)]);
  });

  test('a refused connect gives up after 60 s, with the last error', async () => {
    await createServer({ network, port: 7 });
    network.refuse(7);
    expect(await timed(connect({ network, port: 7 }))).toMatchObject([
      { reason: 'timeout', code: 'ECONNREFUSED' },
      seconds(60),
    ]);
    network.allow(7);
    expect(await timed(connect({ network, port: 7 }))).toMatchObject([{ state: 'open' }, expect.anything()]);
  });

  test('the deadline cuts short a try that hangs', async () => {
    network.ignore(7);
    expect(await timed(connect({ network, port: 7, timeout: ms(70) }))).toMatchObject([{ reason: 'timeout' }, ms(70)]);
  });

  test('a name that does not resolve fails at once', async () => {
    expect((await failure(connect({ network, host: 'board.invalid', port: 7 }))).code).toBe('ENOTFOUND');
  });

  test('latency and bandwidth set when bytes arrive, and a disconnection loses them', async () => {
    Object.assign(network, { latency: ms(5), bandwidth: 1000 });
    const server = await createServer({ network });
    const [client, connected] = await timed(connect({ network, port: server.port }));
    const peer = await server.accept();
    const start = clock.now;
    client.send(new Uint8Array(100));
    expect([connected, (await timed(peer.readExactly(100)))[1] - start]).toEqual([ms(10), ms(105)]);
    client.send(new Uint8Array(100));
    network.disconnect(server.port);
    expect((await timed(peer.readExactly(1)))[0]).toMatchObject({ code: 'ECONNRESET', partial: 0 });
    expect(client.state).toBe('failed');
  });

  test('datagrams past the queue are dropped and counted', async () => {
    const udp = await createUdpSocket({ network });
    for (let count = 0; count < 1030; count++) await udp.send(Uint8Array.of(1), { host: '127.0.0.1', port: udp.port });
    await clock.advance(0);
    expect(udp.dropped).toBe(6);
  });

  test('reads of any sizes give back writes of any sizes', async () => {
    const sizes = fc.array(fc.nat(4000), { maxLength: 10 });
    const server = await createServer({ network });
    await fc.assert(
      fc.asyncProperty(sizes, sizes, async (writes, reads) => {
        const client = await settled(connect({ network, port: server.port }), clock);
        const peer = await server.accept();
        const whole = pattern(reads.reduce((sum, size) => sum + size, 0));
        let at = 0;
        for (const size of [...writes, Infinity]) client.send(whole.subarray(at, (at += size)));
        const parts = await settled(Promise.all(reads.map((size) => peer.readExactly(size))), clock);
        expect(parts.map(({ length }) => length)).toEqual(reads);
        expect(Buffer.concat(parts).equals(whole)).toBe(true);
      }),
      { seed: 1, numRuns: 50 },
    );
  });
});
