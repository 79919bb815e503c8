// What every link must do. Each kind supplies a rig: the link, its peer, and a way to part them.
import { setTimeout as delay } from 'node:timers/promises';
import { afterEach, describe, expect, test } from 'vitest';
import type { SimClock } from '../time/sim-clock.js';
import type { Link } from './link.js';

export interface Rig {
  link: Link;
  peer: Link;
  /** Simulated links only. */
  clock?: SimClock;
  unplug(): unknown;
  /** Gives the new peer. */
  replug(): Promise<Link> | Link;
  dispose?(): unknown;
}

export function record(link: Link) {
  const seen = {
    chunks: [] as Uint8Array[],
    events: [] as string[],
    length: 0,
    get bytes() {
      return [...Buffer.concat(seen.chunks)];
    },
  };
  link.listen({
    data: (bytes) => (seen.chunks.push(bytes), (seen.length += bytes.length)),
    down: (reason) => seen.events.push(`down: ${reason}`),
    up: () => seen.events.push('up'),
  });
  // A server's link came up when its first client connected.
  if (seen.events[0] === 'up') seen.events.shift();
  return seen;
}

/** Lets time pass, simulated or real, until the condition holds. */
export async function until(condition: () => unknown, clock?: SimClock) {
  const deadline = performance.now() + 30_000;
  while (!condition()) {
    if (performance.now() > deadline) throw new Error(`Never true: ${condition}`);
    await (clock ? clock.advance(10_000) : delay(2));
  }
}

/** Lets time pass until the promise settles. */
export async function settled<T>(promise: Promise<T>, clock?: SimClock): Promise<T> {
  let done = false;
  promise.finally(() => (done = true)).catch(() => {});
  await until(() => done, clock);
  return promise;
}

export const pattern = (length: number) => Uint8Array.from({ length }, (_, index) => (index * 7 + (index >> 8)) & 0xff);

export function linkContract(name: string, make: () => Promise<Rig> | Rig) {
  describe(`${name} keeps the link contract`, () => {
    let rig: Rig;
    const wait = (condition: () => unknown) => until(condition, rig.clock);
    const pause = () => (rig.clock ? rig.clock.advance(100_000) : delay(100));
    afterEach(async () => {
      await settled(Promise.all([rig.link.close(), rig.peer.close()]), rig.clock);
      await rig.dispose?.();
    });

    test('every byte value passes, both ways', async () => {
      const { link, peer } = (rig = await make());
      const [near, far] = [record(link), record(peer)];
      const all = Uint8Array.from({ length: 256 }, (_, byte) => byte);
      link.write(all);
      await wait(() => far.length >= 256);
      peer.write(all);
      await wait(() => near.length >= 256);
      expect([near.bytes, far.bytes]).toEqual([[...all], [...all]]);
      expect([link.up, near.events]).toEqual([true, []]);
    });

    test('a write is copied, and is not delivered from inside the call', async () => {
      const { link, peer } = (rig = await make());
      const far = record(peer);
      const reused = Buffer.of(1);
      link.write(reused);
      reused[0] = 2;
      link.write(reused);
      reused[0] = 3;
      expect(far.length).toBe(0);
      await wait(() => far.length >= 2);
      expect(far.bytes).toEqual([1, 2]);
      if (link.datagrams) expect(far.chunks).toHaveLength(2);
    });

    test('what arrives before there is a listener is kept for it', async () => {
      const { link, peer } = (rig = await make());
      peer.write(Uint8Array.of(7, 8));
      await pause();
      const near = record(link);
      await wait(() => near.length >= 2);
      expect(near.bytes).toEqual([7, 8]);
    });

    test('much is echoed in order while it is still being written', async () => {
      const { link, peer } = (rig = await make());
      peer.listen({ data: (bytes) => peer.write(bytes) });
      const near = record(link);
      const sent = pattern(link.datagrams ? 20_000 : 300_000);
      for (let at = 0; at < sent.length; at += 1000) link.write(sent.subarray(at, at + 1000));
      await wait(() => near.length >= sent.length);
      expect(Buffer.concat(near.chunks).equals(sent)).toBe(true);
    });

    test('a write past the limit is refused at once', async () => {
      const { link } = (rig = await make());
      expect(() => link.write(new Uint8Array(16 * 2 ** 20 + 1))).toThrow(/16 MiB|a datagram holds/);
      expect(link.up).toBe(true);
    });

    test('a loss is reported once, bytes written meanwhile are lost, and the link comes back', async () => {
      const { link } = (rig = await make());
      const near = record(link);
      await rig.unplug();
      // Only a refused datagram shows that a UDP peer has gone.
      if (link.datagrams) link.write(Uint8Array.of(0));
      await wait(() => !link.up);
      link.write(Uint8Array.of(1));
      const far = record((rig.peer = await settled(Promise.resolve(rig.replug()), rig.clock)));
      await wait(() => link.up && rig.peer.up);
      link.write(Uint8Array.of(2));
      await wait(() => far.length >= 1);
      expect(far.bytes).toEqual([2]);
      expect(near.events).toEqual([expect.stringMatching(/^down: .../), 'up']);
    });

    test('a close is silent, final, and safe to repeat', async () => {
      const { link, peer } = (rig = await make());
      const near = record(link);
      await settled(Promise.all([link.close(), link.close()]), rig.clock);
      link.write(Uint8Array.of(1));
      peer.write(Uint8Array.of(2));
      await pause();
      expect([link.up, near.events, near.length]).toEqual([false, [], 0]);
    });
  });
}
