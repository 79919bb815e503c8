// An 8-byte round trip through a pseudo-terminal to another process, which echoes it. Needs socat.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { SerialPort } from 'serialport';
import { openLink } from '../../dist/src/links/open.js';
import { figure, median, printRow } from '../measure.js';

const [ROUNDS, TRIPS] = [10, 500];
const folder = mkdtempSync(join(tmpdir(), 'hilbench-'));
const path = join(folder, 'echo');
const echo = spawn('socat', [`pty,rawer,link=${path}`, 'pipe']);
while (!existsSync(path)) await delay(5);

async function trips(write, onData) {
  const times = [];
  let received = [];
  let arrived;
  onData((bytes) => received.push(...bytes) >= 8 && arrived());
  for (let trip = 0; trip < TRIPS; trip++) {
    const sent = Buffer.alloc(8, trip);
    received = [];
    const start = performance.now();
    await new Promise((resolve) => ((arrived = resolve), write(sent)));
    times.push(performance.now() - start);
    assert.deepEqual(received, [...sent]);
  }
  return times;
}

const [ours, theirs] = [[], []];
for (let round = 0; round < ROUNDS; round++) {
  const link = await openLink(path);
  ours.push(
    ...(await trips(
      (bytes) => link.write(bytes),
      (data) => link.listen({ data }),
    )),
  );
  await link.close();
  const port = new SerialPort({ path, baudRate: 115_200 });
  await new Promise((resolve) => port.on('open', resolve));
  theirs.push(
    ...(await trips(
      (bytes) => port.write(bytes),
      (data) => port.on('data', data),
    )),
  );
  await new Promise((resolve) => port.close(resolve));
}
echo.kill();
rmSync(folder, { recursive: true, force: true });

const ratio = median(ours) / median(theirs);
printRow({
  work: 'Median round trip on a pseudo-terminal, link alone',
  ours: `${figure(median(ours) * 1000)} µs`,
  peer: `serialport: ${figure(median(theirs) * 1000)} µs`,
  result: `${figure(ratio)}× as long`,
  target: 'at most 1.3×',
  met: ratio <= 1.3,
});
