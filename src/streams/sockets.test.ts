import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, describe, expect, test } from 'vitest';
import { connect, createServer, RealNetwork, VirtualNetwork } from '../links/sockets/index.js';
import { ms } from '../time/duration.js';
import { SimClock } from '../time/sim-clock.js';
import { ClientSocket, InStream, OutStream, ServerSocket } from './index.js';
import { application, drain, pluck } from './streams.testkit.js';

const toClose = [];
afterEach(() => Promise.all(toClose.splice(0).map((socket) => socket.close(0))));
const kept = (socket) => (toClose.push(socket), socket);

/** An application on one socket, with a stream to and from each peer. */
function node(id, peers, Socket, options) {
  const { app, errors } = application({ id, counterScope: 'stream' });
  const link = kept(new Socket(app, { retryInterval: ms(10), ...options }));
  const each = (make) => Object.fromEntries(peers.map((peer) => [peer, make(peer)]));
  const from = each((peer) => new InStream(app, { name: `from ${peer}`, sources: [peer], link }));
  const to = each((peer) => new OutStream(app, { name: `to ${peer}`, destinations: [peer], link }));
  const send = (dest, id) => to[dest].send(app.packet({ kind: 'report', dest, id }));
  return { app, errors, link, from, to, send };
}

describe.each([
  ['virtual', () => new VirtualNetwork(new SimClock(), { latency: ms(1) })],
  ['real', () => new RealNetwork()],
])('on a %s network', (_, makeNetwork) => {
  async function setUp(clients = 1) {
    const network = makeNetwork();
    const until = async (holds) => {
      for (let tries = 0; !holds(); tries++) {
        if (tries === 5000) throw new Error(`It never held that ${holds}`);
        await (network.clock.advance?.(ms(2)) ?? sleep(2));
      }
    };
    const server = node(2, [1, 3], ServerSocket, { network, clients });
    const port = await server.link.listen();
    const client = (id) => {
      const made = node(id, [2], ClientSocket, { network, port });
      made.app.configure();
      return made;
    };
    const rawClient = async () => {
      let socket;
      void connect({ network, port }).then((made) => (socket = kept(made)));
      await until(() => socket);
      return socket;
    };
    const collected = async ({ link }, stream, count) => {
      await until(() => (link.poll(), stream.pending >= count));
      return pluck(drain(stream), 'id');
    };
    return { network, until, server, port, client, rawClient, collected };
  }

  test('a server is configured once its clients are there, and hands over by destination', async () => {
    const { until, server, client, collected } = await setUp(2);
    const master = client(1);
    await until(() => master.link.up);
    expect(server.app.configure()).toBe(false);
    const slave = client(3);
    await until(() => server.link.up);
    await server.link.whenUp();
    expect(server.app.configure()).toBe(true);

    server.send(3, 30);
    server.send(1, 10);
    slave.send(2, 32);
    expect(await collected(master, master.from[2], 1)).toEqual([10]);
    expect(await collected(slave, slave.from[2], 1)).toEqual([30]);
    expect(await collected(server, server.from[3], 1)).toEqual([32]);
    expect([server.errors, master.errors, slave.errors]).toEqual([[], [], []]);
  });

  test('a lost server is reported, and what was buffered meanwhile goes to the next', async () => {
    const { network, until, server, port, client, collected } = await setUp();
    const master = client(1);
    await until(() => server.link.up && master.link.up);
    server.app.configure();
    server.to[1].shutdown();
    await until(() => !master.link.up);
    await server.link.close();
    for (const id of [1, 2]) master.send(2, id);
    expect([master.errors, master.to[2].state]).toEqual([['client LinkDown {"peer":0}'], 'BUFFERING']);

    const next = node(2, [1], ServerSocket, { network, port });
    await until(() => next.app.configure());
    expect([await collected(next, next.from[1], 2), master.to[2].state]).toEqual([[1, 2], 'READY']);
  });

  test('a client that comes back gets what was buffered for it, and one too many is turned away', async () => {
    const { until, server, client, rawClient, collected } = await setUp();
    const first = await rawClient();
    await until(() => server.app.configure());
    const extra = await rawClient();
    await until(() => extra.state !== 'open');
    await first.close();
    await until(() => !server.link.up);
    server.send(1, 7);
    const master = client(1);
    expect(await collected(master, master.from[2], 1)).toEqual([7]);
  });

  test('split and adjacent packets are whole, and bad lengths and unknown sources are reported', async () => {
    const { until, server, rawClient, collected } = await setUp();
    const raw = await rawClient();
    await until(() => server.app.configure());
    const packets = [1, 9, 1].map((src, id) => server.app.packet({ kind: 'report', src, id }).bytes);
    const bytes = Buffer.concat([Uint8Array.of(3), ...packets]);
    raw.send(bytes.subarray(0, 20));
    await until(() => server.errors.length > 0);
    raw.send(bytes.subarray(20));
    expect(await collected(server, server.from[1], 2)).toEqual([0, 2]);
    expect(server.errors).toEqual(['server FramingError {"length":3}', 'server UnknownSource {"src":9}']);
  });

  test('a port that is busy is reported, and fails the init', async () => {
    const { network, port } = await setUp();
    const { app, link, errors, to } = node(2, [1], ServerSocket, { network, port });
    await expect(link.listen()).rejects.toThrow('EADDRINUSE');
    expect([app.configure(), to[1].state, errors]).toEqual([false, 'CREATED', [`server BindFailed {"port":${port}}`]]);
  });
});

describe('on a virtual network alone', () => {
  const virtual = () => new VirtualNetwork(new SimClock());

  test('a poll drains one source, and a packet of another holds up the connection until the next', async () => {
    const network = virtual();
    const server = kept(await createServer({ network }));
    const { app, link, from } = node(1, [2, 3], ClientSocket, { network, port: server.port });
    app.configure();
    await network.clock.advance(ms(1));
    const socket = kept(await server.accept());
    for (const src of [2, 2, 3, 2]) socket.send(app.packet({ src }).bytes);
    await network.clock.advance(ms(1));
    const counts = [0, 1, 2].map(() => (link.poll(), [from[2].pending, from[3].pending]));
    expect(counts.join(' ')).toBe('2,0 2,1 3,1');
  });

  test.each([
    [ServerSocket, { port: 2000 }, 'CREATED'],
    [ServerSocket, { port: 2001 }, 'INITIALIZED'],
    [ClientSocket, { port: 0 }, 'CREATED'],
    [ClientSocket, { port: 2001, host: '' }, 'CREATED'],
    [ClientSocket, { port: 2001 }, 'INITIALIZED'],
  ])('the init check of %o with %j leaves a stream %s', (Socket, options, state) => {
    const { to } = node(1, [2], Socket, { network: virtual(), ...options });
    to[2].init();
    expect(to[2].state).toBe(state);
  });

  test('a server binds loopback unless told otherwise', async () => {
    const network = virtual();
    const hosts = [];
    const listen = network.listen.bind(network);
    network.listen = (at, accept) => (hosts.push(at.host), listen(at, accept));
    for (const host of [undefined, '0.0.0.0']) await node(2, [1], ServerSocket, { network, host }).link.listen();
    expect(hosts).toEqual(['127.0.0.1', '0.0.0.0']);
  });

  test('a host name that is unknown is reported', async () => {
    const network = virtual();
    const { app, errors } = node(1, [2], ClientSocket, { network, port: 2002, host: 'nowhere.invalid' });
    app.configure();
    await network.clock.advance(ms(1));
    expect(errors).toEqual(['client ConnectFailed {"port":2002}']);
  });

  test('a slow reader gets every packet that was handed over, whole and once', async () => {
    const network = new VirtualNetwork(new SimClock(), { bandwidth: 1000 });
    const server = node(2, [1], ServerSocket, { network });
    const client = node(1, [2], ClientSocket, { network, port: await server.link.listen() });
    client.app.configure();
    await network.clock.advance(ms(1));
    server.app.configure();
    for (const id of [1, 2, 3]) client.send(2, id);
    await network.clock.advance(ms(500));
    server.link.poll();
    expect([pluck(drain(server.from[1]), 'id'), server.errors]).toEqual([[1, 2, 3], []]);
  });
});
