// The links that need an outside program keep the same contract in test/interop/links.test.ts.
import { SimClock } from '../time/sim-clock.js';
import { linkContract, settled, until, type Rig } from './contract.testkit.js';
import { parseLine } from './line.js';
import { offerTcp } from './offer.js';
import { openLink } from './open.js';
import { fakeComServer } from './rfc2217/server.testkit.js';
import { createServer, createUdpSocket, RealNetwork, VirtualNetwork } from './sockets/index.js';
import { createUart } from './virtual-uart.js';

for (const line of [undefined, '3000000 8N1']) {
  linkContract(`a virtual UART at ${line ?? 'no rate'}`, () => {
    const clock = new SimClock();
    const { near, far, cut } = createUart(clock, line && parseLine(line));
    return { link: near, peer: far, clock, unplug: () => cut(true), replug: () => (cut(false), far) };
  });
}

function networks(kind: string, make: (network, clock?: SimClock) => Promise<Rig>) {
  linkContract(`${kind} on loopback`, () => make(new RealNetwork()));
  linkContract(`${kind} on the virtual network`, async () => {
    const clock = new SimClock();
    return {
      ...(await settled(make(new VirtualNetwork(clock, { latency: 300, bandwidth: 5e6 }), clock), clock)),
      clock,
    };
  });
}

const portOf = (url: string) => Number(url.split(':').at(-1));
const joined = (link) => link.up || new Promise((up) => link.listen({ data() {}, up }));
async function freePort(create, network) {
  const bound = await create({ network });
  await bound.close();
  return bound.port;
}

for (const scheme of ['tcp', 'rfc2217']) {
  networks(`${scheme}://`, async (network) => {
    const serve = async (port = 0) => {
      const offer = await offerTcp(port, undefined, network);
      return { url: offer.url, peer: scheme === 'tcp' ? offer.link : fakeComServer(offer.link) };
    };
    const { url, peer } = await serve();
    const link = await openLink(url.replace('tcp', scheme), { network });
    await joined(peer);
    return { link, peer, unplug: () => peer.close(), replug: async () => (await serve(portOf(url))).peer };
  });
}

networks('tcp-server://', async (network, clock) => {
  const port = await freePort(createServer, network);
  const link = await openLink(`tcp-server://:${port}`, { network });
  const dial = () => openLink(`tcp://127.0.0.1:${port}`, { network });
  const peer = await dial();
  if (!clock) await until(() => link.up);
  return { link, peer, unplug: () => peer.close(), replug: dial };
});

networks('udp://', async (network) => {
  // The peer has to know the link's port, which it learns from a first datagram.
  const first = await createUdpSocket({ network });
  const link = await openLink(`udp://127.0.0.1:${first.port}`, { network });
  link.write(Uint8Array.of(0));
  const { from } = await first.receive();
  await first.close();
  const answer = () => openLink(`udp://127.0.0.1:${from.port}?local=${first.port}`, { network });
  const peer = await answer();
  return { link, peer, unplug: () => peer.close(), replug: answer };
});
