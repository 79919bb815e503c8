// Whole runs against real U-Boot, ser2net and pseudo-terminals.
import { existsSync, lstatSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { record, until } from '../../src/links/contract.testkit.js';
import { offerPty } from '../../src/links/offer.js';
import { CLI, hilbench, readJson, ROOT, scratch, start, startHilbench } from '../cli.testkit.js';
import { closing, feature, labBench, outcomes, startSer2net, UBOOT } from '../lab.testkit.js';

const THERMOSTAT = { protocol: join(ROOT, 'sim/thermostat/protocol.yaml'), line: 9600 };
const lab = (bench: string, ...scenarios: string[]) =>
  scratch({ 'bench.yaml': bench, 'features/a.feature': feature(...scenarios) });
const run = (folder: string) => hilbench(folder, 'run', '--target', 'lab');

test.each([
  [
    'TCP',
    {
      link: 'tcp://127.0.0.1:{port}',
      process: [...UBOOT, '-serial', 'tcp:127.0.0.1:{port},server=on,wait=on,nodelay=on'],
    },
  ],
  [
    'a serial port',
    {
      link: 'serial://./console',
      process: ['socat', 'pty,rawer,wait-slave,pty-interval=0.1,link=console', `exec:${UBOOT.join(' ')} -serial stdio`],
    },
  ],
])('U-Boot, started by the bench, is reset between scenarios through %s', async (_, board) => {
  const prompt = 'When I send the text " "\nThen I receive the text "=> " within 20 s';
  const folder = lab(
    labBench({ ...board, reset: 'process', resetBeforeScenario: true, ready: { text: 'Hit any key' } }),
    `Then I receive a line matching "^U-Boot 20" within 1 s\n${prompt}
     When I send the line "setenv mark 7; echo mark:$mark:"\nThen I receive a line matching "^mark:7:$" within 20 s`,
    `${prompt}\nWhen I send the line "echo mark:$mark:"\nThen I receive a line matching "^mark::$" within 20 s`,
  );
  expect(await run(folder)).toMatchObject({ status: 0 });
  expect(await hilbench(folder, 'run', '--replay', 'reports')).toMatchObject({ status: 0 });
});

async function servedThermostat() {
  const path = join(scratch(), 'thermostat');
  const server = startHilbench(ROOT, 'serve', 'thermostat', '--pty', path);
  await server.shows(/Serving/);
  return { ...server, path };
}

test.each(['tcp', 'rfc2217'])('scenarios pass through ser2net as %s://, to a served model', async (scheme) => {
  const { url } = await startSer2net((await servedThermostat()).path, scheme);
  const folder = lab(
    labBench({ link: url, ready: { packet: 'STATUS' } }, { tolerance: '5 s' }, THERMOSTAT),
    'When I send PING with token = 0xFFFF00FF\nThen I receive PONG with token = 0xFFFF00FF within 20 ms',
    `When I send HEAT with celsius = 21\nThen I receive STATUS with celsius = 21 within 1 s
     And the sequence counter has no gaps\nAnd the link has seen no bad frames`,
  );
  expect(await run(folder)).toMatchObject({ status: 0 });
});

test('a served pseudo-terminal hoards nothing for its next client, and goes when it is stopped', async () => {
  const { path, child, done } = await servedThermostat();
  await delay(1200);
  // Unlike serial libraries, this does not discard what is waiting when it opens the port.
  const { stdout } = await start('od', ['-An', '-tx1', '-N9', path]).done;
  expect(stdout).not.toMatch(/^ 02 03 /);
  child.kill('SIGINT');
  expect((await done).status).toBe(0);
  expect(lstatSync(path, { throwIfNoEntry: false })).toBeUndefined();
});

test('a scenario rides out 100 unplugs that it awaits, hears each boot, and fails at one that it does not await', async () => {
  const ports = scratch();
  const path = join(ports, 'board');
  let plugs = 0;
  async function plug() {
    const { link } = await offerPty(join(ports, String(++plugs)));
    link.write(Buffer.from(`boot ${plugs}\n`));
    // Only once the greeting waits in it does the port appear.
    await delay(20);
    rmSync(path, { force: true });
    symlinkSync(link.name, path);
    link.listen({
      async data(bytes) {
        link.write(Buffer.from(Buffer.from(bytes).includes('ping') ? 'pong\n' : 'half a li'));
        if (!Buffer.from(bytes).includes('go')) return;
        await delay(5);
        await link.close();
        peer = await plug();
      },
    });
    return link;
  }
  let peer = await plug();
  closing({ close: () => peer.close() });
  const ping = 'When I send the line "ping"\nThen I receive LINE with text = pong within 10 s';
  const cycle = (_, index) => `When I send the line "go"\nThen the device is replugged within 20 s
    And I receive a line matching "^boot ${index + 2}$" within 10 s\n${ping}`;
  const folder = lab(
    labBench({ link: path, connectTimeout: '20 s' }),
    Array.from({ length: 100 }, cycle).join('\n'),
    'When I send the line "go"\nThen I receive no LINE for 60 s',
    ping,
  );
  await run(folder);
  expect(outcomes(folder)).toEqual(['passed', expect.stringMatching(/was lost at .*unplugged/), 'passed']);
});

test("a process's first words are heard, though it says them before its port is open", async () => {
  const device = `import os, time, tty
master, slave = os.openpty()
tty.setraw(slave)
os.write(master, b"booted\\n")
os.symlink(os.ttyname(slave), "new")
os.replace("new", "port")
time.sleep(60)`;
  const board = { link: 'serial://./port', process: ['python3', '-c', device], reset: 'process' };
  const booted = 'Then I receive the text "booted" within 10 s';
  expect(await run(lab(labBench(board), `${booted}\nWhen I reset the device\n${booted}`))).toMatchObject({ status: 0 });
});

test('a board that stops reading in mid-frame fails a silence, and the run ends', async () => {
  const peer = closing((await offerPty()).link);
  peer.relay.kill('SIGSTOP');
  const board = { link: peer.name, line: 4_000_000, writeTimeout: '300 ms' };
  const folder = lab(
    labBench(board),
    `When I keep sending LINE with text = ${'x'.repeat(333)} every 1 ms\nThen I receive nothing for 60 s`,
  );
  expect((await run(folder)).status).toBe(1);
  expect(outcomes(folder)).toEqual([expect.stringContaining('stopped reading')]);
});

test('a scenario that ends before the board has taken its bytes does not pass', async () => {
  const peer = closing((await offerPty()).link);
  peer.relay.kill('SIGSTOP');
  const board = { link: peer.name, line: 4_000_000, writeTimeout: '1 s' };
  const sends = `When I send the line "${'x'.repeat(10_000)}"\n`.repeat(10);
  const folder = lab(labBench(board), `${sends}Then I receive nothing for 10 ms`);
  await run(folder);
  expect(outcomes(folder)).toEqual([expect.stringContaining('stopped reading')]);
});

test('100,000 packets are echoed through a pseudo-terminal, and the bench sees every one', async () => {
  const path = join(scratch(), 'echo');
  start('socat', [`pty,rawer,link=${path}`, 'exec:cat']);
  await until(() => existsSync(path));
  const folder = lab(
    labBench({ link: path }, {}, { protocol: THERMOSTAT.protocol, line: 4_000_000 }),
    `When I keep sending PING with token = 1 every 50 us\nAnd I wait 5 s\nAnd I stop sending PING\nAnd I send PING with token = 2
     Then I receive PING with token = 2 within 60 s\nAnd the sequence counter has no gaps\nAnd the link has seen no bad frames`,
  );
  expect(await run(folder)).toMatchObject({ status: 0 });
  const trace = readFileSync(
    join(folder, 'reports', readJson(folder, 'reports/summary.json').scenarios[0].trace),
    'utf8',
  );
  const [sent, echoed] = ['tx', 'rx'].map((way) => trace.split(`"way":"${way}","name":"PING"`).length - 1);
  expect(sent).toBeGreaterThan(100_000);
  expect(echoed).toBe(sent);
});

test('a flasher gets the port for the time of a reset', async () => {
  const peer = closing((await offerPty()).link);
  const seen = record(peer);
  const reset = { run: `flock --nonblock ${peer.name} echo flashed > ${peer.name}`, releasePort: true };
  const folder = lab(labBench({ link: peer.name, reset }), 'When I reset the device\nAnd I send the line "after"');
  expect(await run(folder)).toMatchObject({ status: 0 });
  await until(() => seen.length >= 14);
  expect(Buffer.from(seen.bytes).toString()).toBe('flashed\nafter\n');
});

test('DTR, RTS and a break reach the serial driver', async () => {
  // A pseudo-terminal has no such lines, so this stands in for a driver that has. It logs them, and loops RTS to CTS.
  const driver = scratch({
    'driver.c': `#define _GNU_SOURCE
      #include <dlfcn.h>
      #include <stdio.h>
      #include <sys/ioctl.h>
      #include <stdarg.h>
      static int lines = TIOCM_DTR | TIOCM_RTS, breaking;
      int ioctl(int fd, unsigned long request, ...) {
        va_list rest; va_start(rest, request); int *argument = va_arg(rest, int *); va_end(rest);
        if (request == TIOCMGET) *argument = lines | (lines & TIOCM_RTS ? TIOCM_CTS : 0);
        else if (request == TIOCSBRK || request == TIOCCBRK) breaking = request == TIOCSBRK;
        else if (request == TIOCMSET) {
          FILE *log = fopen("lines", "a");
          lines = *argument;
          fprintf(log, "%c%c%c ", lines & TIOCM_DTR ? 'D' : '-', lines & TIOCM_RTS ? 'R' : '-', breaking ? 'B' : '-');
          fclose(log);
        } else return ((int (*)(int, unsigned long, ...))dlsym(RTLD_NEXT, "ioctl"))(fd, request, argument);
        return 0;
      }`,
  });
  expect(await start('gcc', ['-shared', '-fPIC', '-o', 'driver.so', 'driver.c'], { cwd: driver }).done).toMatchObject({
    status: 0,
  });
  const peer = closing((await offerPty()).link);
  const folder = lab(
    labBench({ link: peer.name, rts: 'low', reset: 'dtr' }),
    'Then CTS is low\nWhen I reset the device\nAnd I set RTS high\nThen CTS is high\nWhen I send a break for 1 ms',
  );
  const { done } = start(process.execPath, [CLI, 'run', '--target', 'lab'], {
    cwd: folder,
    env: { LD_PRELOAD: join(driver, 'driver.so') },
  });
  expect(await done).toMatchObject({ status: 0 });
  expect(readFileSync(join(folder, 'lines'), 'utf8')).toBe('D-- --- D-- DR- DRB DR- DR- D-- ');
});
