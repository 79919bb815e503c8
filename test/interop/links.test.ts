// Links over real pseudo-terminals and ser2net.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { linkContract, record, until } from '../../src/links/contract.testkit.js';
import { parseLine } from '../../src/links/line.js';
import { offerPty, offerTcp } from '../../src/links/offer.js';
import { openLink } from '../../src/links/open.js';
import { PtyLink } from '../../src/links/pty.js';
import { ms } from '../../src/time/duration.js';
import { ROOT, scratch, start } from '../cli.testkit.js';
import { closing, startSer2net } from '../lab.testkit.js';

const newPath = () => join(scratch(), 'board');
const stty = (path: string) => execFileSync('stty', ['-a', '-F', path], { encoding: 'utf8' });
const script = (code: string) =>
  start(process.execPath, [
    '--import=tsx',
    '--input-type=module',
    '-e',
    `import { openLink } from '${ROOT}/src/links/open.js'; ${code}`,
  ]);

for (const relay of ['socat', 'python3'] as const) {
  linkContract(`a serial port made by ${relay}`, async () => {
    const path = newPath();
    const replug = () => PtyLink.open(path, [relay]);
    const peer = await replug();
    return { link: await openLink(path), peer, unplug: () => peer.close(), replug };
  });
}

for (const scheme of ['tcp', 'rfc2217']) {
  linkContract(`ser2net as ${scheme}://`, async () => {
    const { link: peer } = await offerPty();
    const { url, port, child, done } = await startSer2net(peer.name, scheme);
    const link = await openLink(url, { line: parseLine('115200') });
    // ser2net opens its port, and discards what waits there, only once it has a client.
    const terminal = realpathSync(peer.name);
    const opened = async (pid: number) => {
      await until(() => descriptors(pid).includes(terminal));
      await delay(50);
    };
    await opened(child.pid);
    return {
      link,
      peer,
      unplug: () => (child.kill('SIGKILL'), done),
      replug: async () => (await opened((await startSer2net(peer.name, scheme, port)).child.pid), peer),
    };
  });
}

function descriptors(pid: number) {
  return readdirSync(`/proc/${pid}/fd`).map((fd) => {
    try {
      return realpathSync(`/proc/${pid}/fd/${fd}`);
    } catch {
      return fd;
    }
  });
}

async function board(options = {}) {
  const peer = closing((await offerPty(newPath())).link);
  return { peer, path: peer.name, link: closing(await openLink(peer.name, options)) };
}

describe('a serial port', () => {
  test('gets its line settings and flow control, and a new baud rate', async () => {
    const { link, path } = await board({ line: parseLine('19200 8N2'), flow: 'rtscts', dtr: false });
    expect(stty(path)).toMatch(/speed 19200 baud[^]* cstopb[^]* crtscts[^]* -ixon/);
    await link.setLine(parseLine('57600 8N2'));
    expect(stty(path)).toContain('speed 57600 baud');
    await expect(link.setLine(parseLine('57600 7E1'))).rejects.toThrow('only the baud rate');
    expect(stty((await board({ flow: 'xonxoff' })).path)).toMatch(/ -crtscts[^]* ixon ixoff/);
  });

  test('says so when it has no control lines', async () => {
    const { link } = await board();
    for (const attempt of [link.setSignals({ dtr: false }), link.getSignals(), link.setBreak(true)].map((p) =>
      p.catch((e) => e),
    ))
      expect((await attempt).message).toContain('it has no control lines');
  });

  test('reopens 50 times, is busy for a second process, and is free once its holder is killed', async () => {
    const peer = closing((await offerPty()).link);
    for (let count = 0; count < 50; count++) {
      const link = await openLink(peer.name);
      const seen = record(link);
      peer.write(Uint8Array.of(count));
      await until(() => seen.length > 0);
      expect(seen.bytes).toEqual([count]);
      await link.close();
    }
    const holder = script(`await openLink('${peer.name}?line=9600-8N2'); console.log('open');`);
    await holder.shows(/open/);
    await expect(openLink(peer.name)).rejects.toThrow(new RegExp(`${peer.name} is busy: process ${holder.child.pid}`));
    expect(stty(peer.name)).toContain(' cstopb');
    holder.child.kill('SIGKILL');
    await holder.done;
    expect(closing(await openLink(peer.name)).up).toBe(true);
  });

  test('that we may not open says how to get permission', async () => {
    const peer = closing((await offerPty()).link);
    chmodSync(peer.name, 0);
    // Root may open anything, so it steps down, once the modules are loaded.
    const stepDown = `await import('${ROOT}/src/links/serial/serial-link.js'); if (process.getuid() === 0) process.setuid(65534);`;
    expect((await script(`${stepDown} await openLink('${peer.name}');`).done).stderr).toContain('usermod -aG dialout');
  });

  test('is lost when its peer stops reading', async () => {
    const { link, peer } = await board({ writeTimeout: ms(200) });
    const seen = record(link);
    peer.relay.kill('SIGSTOP');
    link.write(new Uint8Array(1e6));
    await until(() => !link.up);
    expect(seen.events).toEqual([expect.stringContaining('stopped reading')]);
    peer.relay.kill('SIGCONT');
    await until(() => link.up);
  });

  test('closes behind a stalled write, and the process exits', async () => {
    const peer = closing((await offerPty()).link);
    peer.relay.kill('SIGSTOP');
    const { done } = script(
      `const link = await openLink('${peer.name}'); link.write(new Uint8Array(1e6)); await link.close();`,
    );
    expect(await done).toMatchObject({ status: 0, output: '' });
  });

  test("does not follow a dead peer's stale link to the next terminal with that number", async () => {
    const { link, peer } = await board();
    peer.relay.kill('SIGKILL');
    await until(() => !link.up);
    // As if the system had given the number out again: the name is unchanged, and leads to another terminal.
    const other = closing((await offerPty()).link);
    execFileSync('ln', ['-sfn', realpathSync(other.name), join(peer.folder, 'port')]);
    await delay(400);
    expect(link.up).toBe(false);
  });

  test('echoes 100,000 packets with none lost', async () => {
    const { link, peer } = await board();
    peer.listen({ data: (bytes) => peer.write(bytes) });
    const seen = record(link);
    const sent = Buffer.alloc(100_000 * 16, 0xff);
    for (let index = 0; index < 100_000; index++) {
      sent.writeUInt32BE(index, index * 16);
      link.write(sent.subarray(index * 16, (index + 1) * 16));
      if (index % 1000 === 0) await delay(0);
    }
    await until(() => seen.length >= sent.length);
    expect(Buffer.concat(seen.chunks).equals(sent)).toBe(true);
    expect(seen.events).toEqual([]);
  });
});

test.each(['pty', 'tcp'])(
  '100 unplugs in mid-frame of a %s are each noticed, with no spin and no leak',
  async (kind) => {
    const path = newPath();
    let port = 0;
    const plug = async () => (kind === 'pty' ? offerPty(path) : offerTcp(port));
    const { url, link: first } = await plug();
    let peer = first;
    port = Number(url.split(':').at(-1));
    const link = closing(await openLink(url, { retryInterval: ms(5) }));
    const seen = record(link);
    const handles = () => [readdirSync('/proc/self/fd').length, process.getActiveResourcesInfo().length];
    let before;
    for (let cycle = 0; cycle < 100; cycle++) {
      await until(() => link.up && peer.up);
      const length = seen.length;
      peer.write(Buffer.from('a whole frame\n'));
      await until(() => seen.length > length);
      if (cycle === 1) before = handles();
      peer.write(Buffer.from('half a fr'));
      if (kind === 'pty' && cycle % 2) peer.relay.kill('SIGKILL');
      await peer.close();
      await until(() => !link.up);
      if (cycle === 50) {
        const began = process.cpuUsage();
        await delay(1000);
        const { user, system } = process.cpuUsage(began);
        expect(user + system).toBeLessThan(ms(500));
      }
      ({ link: peer } = await plug());
    }
    closing(peer);
    await until(() => link.up && peer.up);
    expect(seen.events.map((event) => event.split(':')[0])).toEqual(Array(100).fill(['down', 'up']).flat());
    handles().forEach((count, index) => expect(count).toBeLessThanOrEqual(before[index] + 2));
  },
);

describe('an offered pseudo-terminal', () => {
  test('never replaces a file, and leaves nothing behind', async () => {
    const path = newPath();
    const { link } = await offerPty(path);
    await expect(offerPty(path)).rejects.toThrow('it already exists');
    await link.close();
    expect([readdirSync(join(path, '..')), existsSync(link.folder)]).toEqual([[], false]);
    writeFileSync(path, 'mine');
    await expect(offerPty(path)).rejects.toThrow('it already exists');
    expect(readFileSync(path, 'utf8')).toBe('mine');
  });

  test('names the programs that it needs', async () => {
    const { done } = script(
      `process.env.PATH = '${scratch()}'; await (await import('${ROOT}/src/links/offer.js')).offerPty();`,
    );
    expect((await done).stderr).toContain('needs socat or python3');
  });
});

test('ser2net applies the rate that RFC 2217 asks for, and turns a second client away', async () => {
  const peer = closing((await offerPty()).link);
  const { url } = await startSer2net(peer.name, 'rfc2217');
  const link = closing(await openLink(`${url}?line=9600`));
  expect(stty(peer.name)).toContain('speed 9600 baud');
  await link.setLine(parseLine('38400'));
  expect(stty(peer.name)).toContain('speed 38400 baud');
  await expect(openLink(`${url}?line=9600`)).rejects.toThrow(/Port already in use|has another client/);
});
