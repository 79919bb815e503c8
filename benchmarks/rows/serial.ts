// A 10-byte round trip through a pseudo-terminal to another process, which echoes it. Needs socat.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { SerialPort } from 'serialport';
import { expectMatch } from '../../src/bench/expect/expect.js';
import { packets, patternFor } from '../../src/bench/expect/packets.js';
import { stopSession } from '../../src/bench/lab/free-running.js';
import { openWatched } from '../../src/cli/lab/watched.js';
import { openLink } from '../../src/links/open.js';
import { figure, median, printRow } from '../measure.js';

const [ROUNDS, TRIPS, BYTES] = [10, 1000, 10];
const folder = mkdtempSync(join(tmpdir(), 'hilbench-'));
const path = join(folder, 'echo');
const echo = spawn('socat', [`pty,rawer,link=${path}`, 'pipe']);
while (!existsSync(path)) await delay(5);

async function timed(trip) {
  const times = [];
  for (let index = 0; index < TRIPS; index++) {
    const start = performance.now();
    await trip(index);
    times.push(performance.now() - start);
  }
  return times;
}

function byteTrips(write, onData) {
  let received, arrived;
  onData((bytes) => received.push(...bytes) >= BYTES && arrived());
  return timed(async (index) => {
    received = [];
    await new Promise((resolve) => ((arrived = resolve), write(Buffer.alloc(BYTES, index))));
    assert(received.length === BYTES && received[0] === index % 256);
  });
}

async function bare() {
  const port = new SerialPort({ path, baudRate: 115_200 });
  await new Promise((resolve) => port.on('open', resolve));
  const times = await byteTrips(
    (bytes) => port.write(bytes),
    (data) => port.on('data', data),
  );
  await new Promise((resolve) => port.close(resolve));
  return times;
}

async function linkAlone() {
  const link = await openLink(path);
  return byteTrips(
    (bytes) => link.write(bytes),
    (data) => link.listen({ data }),
  ).finally(() => link.close());
}

/** All that a send and an expectation do: encode, CRC, COBS, trace to disk, decode and match. */
async function wholeBench() {
  const protocol = join(import.meta.dirname, '../../sim/thermostat/protocol.yaml');
  const device = await openWatched({ device: path, protocol }, join(folder, 'trace.jsonl'));
  const { session, sender, receiver } = device;
  session.trace.begin({});
  device.listen();
  return timed(async (token) => {
    await device.send(sender.encode('PING', { token }));
    const pattern = patternFor(receiver, 'PING', [{ field: 'token', operator: '=', value: token }]);
    await expectMatch(session, packets(receiver, pattern), { latest: 1e6 });
  }).finally(() => stopSession(session).then(() => session.trace.close()));
}

const times = new Map([bare, linkAlone, wholeBench].map((way) => [way, []]));
try {
  for (let round = 0; round < ROUNDS; round++) for (const [way, all] of times) all.push(...(await way()));
} finally {
  echo.kill();
  rmSync(folder, { recursive: true, force: true });
}

const theirs = median(times.get(bare));
for (const [what, way] of [
  ['link alone', linkAlone],
  ['send and expect a packet', wholeBench],
]) {
  const ours = median(times.get(way));
  printRow({
    work: `Median round trip on a pseudo-terminal: ${what}`,
    ours: `${figure(ours * 1000)} µs`,
    peer: `serialport, bytes only: ${figure(theirs * 1000)} µs`,
    result: `${figure(ours / theirs)}× as long`,
    target: 'at most 1.3×',
    met: ours / theirs <= 1.3,
  });
}
