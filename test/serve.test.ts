// serve, monitor, ports and the serialport binding, with the example thermostat.
import { once } from 'node:events';
import { join } from 'node:path';
import { simulate } from 'hilbench/serialport';
import { DelimiterParser, SerialPort } from 'serialport';
import { describe, expect, test } from 'vitest';
import { until } from '../src/links/contract.testkit.js';
import { offerTcp } from '../src/links/offer.js';
import { loadProtocol } from '../src/protocol/load.js';
import { ms, seconds } from '../src/time/duration.js';
import { CLI, hilbench, readJson, ROOT, scratch, start, startHilbench } from './cli.testkit.js';
import { closing } from './lab.testkit.js';

const BENCH = join(ROOT, 'bench.yaml');
const PROTOCOL = join(ROOT, 'sim/thermostat/protocol.yaml');
const protocol = await loadProtocol(PROTOCOL, { baseDir: ROOT });
const frame = (direction, name, fields) =>
  Buffer.from(protocol.frame(direction, protocol.encoder(direction).encode(name, fields)));
const failingBench = () =>
  scratch({
    'bench.yaml': 'devices: { box: { protocol: lines, model: box.ts } }',
    'box.ts': 'export default ({ clock }) => clock.after(1000, () => { throw new Error("overheated"); });',
  });

test('monitor talks to a served model, and its recording makes a report', async () => {
  const folder = scratch();
  const server = startHilbench(folder, 'serve', 'thermostat', '--tcp', '0', '--bench', BENCH);
  const [url] = await server.shows(/tcp:\S+\d/);
  const monitor = startHilbench(
    folder,
    'monitor',
    'thermostat',
    '--bench',
    BENCH,
    '--attach',
    `thermostat=${url}`,
    '--record',
    'capture',
  );
  monitor.child.stdin.write('PIGN\r\nPING token = 7\r\n');
  await monitor.shows(/Did you mean "PING"/);
  await monitor.shows(/\d\.\d{6} > PING .*token = 7[^]*< PONG .*token = 7/);
  server.child.kill('SIGTERM');
  await monitor.shows(/! the link went down/);
  monitor.child.kill('SIGINT');
  expect([(await server.done).status, (await monitor.done).status]).toEqual([0, 0]);

  expect(await hilbench(folder, 'report', 'capture', '--export', 'pcapng')).toMatchObject({
    status: 0,
  });
  expect(readJson(folder, 'capture/summary.json').scenarios).toMatchObject([
    { name: 'Monitor of thermostat', status: 'skipped' },
  ]);
  expect((await hilbench(folder, 'monitor', url, '--record', 'capture')).stderr).toContain('already holds a recording');
});

test('monitor shows counter gaps, repeats and bad frames, with no bench file', async () => {
  const { url, link } = await offerTcp();
  const monitor = startHilbench(scratch(), 'monitor', url, '--protocol', PROTOCOL);
  closing(link);
  await until(() => link.up);
  for (const seq of [255, 0, 3, 3]) link.write(frame('fromDevice', 'PONG', { seq }));
  link.write(Uint8Array.of(2, 1, 0));
  await monitor.shows(/! gap: .*from 0 to 3, 2 lost[^]*! repeat[^]*! bad frame/);
  monitor.child.kill('SIGINT');
  expect((await monitor.done).stderr).toContain('4 packets received, 2 lost, 1 repeated, 1 bad frame.');
});

test('monitor is a console for a device that talks in lines', async () => {
  const { url, link } = await offerTcp();
  closing(link).listen({ data: (bytes) => link.write(bytes) });
  const monitor = startHilbench(scratch(), 'monitor', url);
  monitor.child.stdin.end('line 5\nbytes "41 0a"\ntext "=> "\n');
  await monitor.shows(/< "line 5"\n.*< "A"\n.*< "=> " \(unfinished\)/);
});

test('monitor shows the bytes of a device that never pauses and never ends a frame', async () => {
  const { url, link } = await offerTcp();
  closing(link);
  const chatter = setInterval(() => link.write(Buffer.from('abc')), 20);
  closing({ close: () => clearInterval(chatter) });
  await startHilbench(scratch(), 'monitor', url).shows(/< "abcabc.*\(unfinished\)/);
});

test('serve and monitor end when their model fails, and refuse what makes no sense', async () => {
  const folder = failingBench();
  const commands = ['serve box --tcp 0', 'monitor', 'serve box', 'serve bax --tcp 0'];
  expect(await Promise.all(commands.map((command) => hilbench(folder, ...command.split(' '))))).toMatchObject([
    { status: 1, stderr: expect.stringContaining('box.ts:1: overheated') },
    { status: 1, stderr: expect.stringContaining('box.ts:1: overheated') },
    { status: 2, stderr: expect.stringContaining('one of --pty PATH and --tcp PORT') },
    { status: 2, stderr: expect.stringContaining('Did you mean "box"') },
  ]);
});

test('ports needs no other program', async () => {
  const { status, stdout } = await start(process.execPath, [CLI, 'ports', '--json'], { env: { PATH: '' } }).done;
  expect([status, JSON.parse(stdout)]).toEqual([0, expect.any(Array)]);
});

describe('the serialport binding', () => {
  async function open(baudRate = 9600) {
    const sim = closing(await simulate({ bench: BENCH, devices: ['thermostat'] }));
    const port = new SerialPort({ path: 'thermostat', baudRate, binding: sim.binding });
    const frames = [];
    port
      .pipe(new DelimiterParser({ delimiter: [0], includeDelimiter: true }))
      .on('data', (bytes) => frames.push([sim.clock.now, bytes]));
    await once(port, 'open');
    return { sim, port, frames };
  }

  test('carries bytes at their simulated times', async () => {
    const { sim, port, frames } = await open();
    port.write(frame('toDevice', 'PING', { token: 7 }));
    await sim.until(new Promise((resolve) => port.drain(resolve)));
    expect(sim.clock.now).toBe(10_417);
    await sim.advance(seconds(60));
    expect(frames[0]).toEqual([10_417 + 15_417, frame('fromDevice', 'PONG', { token: 7 })]);
    expect([frames.length, frames.at(-1)[0]]).toEqual([121, seconds(59.5) + 119_375]);
  });

  test('gets no answer at the wrong baud rate, until that is put right', async () => {
    const { sim, port, frames } = await open(19_200);
    const pong = frame('fromDevice', 'PONG', { token: 7 });
    const ping = async () => (port.write([0, ...frame('toDevice', 'PING', { token: 7 })]), sim.advance(ms(40)));
    await ping();
    expect(frames).toEqual([]);
    await new Promise((resolve) => port.update({ baudRate: 9600 }, resolve));
    await ping();
    expect(frames.map(([, bytes]) => bytes)).toEqual([pong]);
  });

  test('locks an open port, loses what comes while it is closed, and unplugs at the end', async () => {
    const { sim, port, frames } = await open();
    await expect(sim.binding.open({ path: 'thermostat', baudRate: 9600 })).rejects.toThrow('Cannot lock port');
    await expect(sim.binding.open({ path: 'thermosta', baudRate: 9600 })).rejects.toThrow('Did you mean "thermostat"');
    await new Promise((resolve) => port.close(resolve));
    await sim.advance(seconds(1));
    const again = new SerialPort({ path: 'thermostat', baudRate: 9600, binding: sim.binding });
    await sim.until(once(again, 'data'));
    expect([sim.clock.now, frames]).toEqual([ms(1110) + 1042, []]);
    const closed = once(again, 'close');
    await sim.close();
    expect(await closed).toMatchObject([{ disconnected: true }]);
  });

  test('rejects when a model fails, or what is awaited never comes', async () => {
    const sim = closing(await simulate({ bench: join(failingBench(), 'bench.yaml') }));
    await expect(sim.until(new Promise(() => {}), 500)).rejects.toThrow('did not end within 0.5 ms');
    await expect(sim.advance(ms(1))).rejects.toThrow('overheated');
  });
});
