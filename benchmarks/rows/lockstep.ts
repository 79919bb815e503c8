// Wake-ups of host-built firmware a second, beside bare round trips to the same kind of process.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Firmware } from '../../src/links/lockstep/firmware.js';
import { SimClock } from '../../src/index.js';
import { figure, printRow, race } from '../measure.js';

const TARGET = 20_000;
const COUNT = 20_000;
const SOURCE = `#include "hilbench.h"
int main(int count, char **arguments) {
  for (int tick = 1;; tick++) {
    hil_sleep(1000);
    if (arguments[1][0] == 'w' || tick == ${COUNT}) hil_uart_write("x", 1);
  }
}`;

const folder = mkdtempSync(join(tmpdir(), 'hilbench-'));
const path = join(folder, 'firmware');
const include = join(import.meta.dirname, '../../include');
execFileSync('cc', ['-O2', `-I${include}`, '-xc', '-', '-o', path], { input: SOURCE });

async function wakeUps(mode, expected) {
  const clock = new SimClock();
  let written = 0;
  const firmware = new Firmware({ path, args: [mode], clock }, { wrote: () => written++, failed: assert.fail });
  await clock.advance(1000 * COUNT);
  await firmware.stop();
  assert.equal(written, expected);
}

async function roundTrips() {
  const cat = spawn('cat');
  let left = COUNT;
  cat.stdout.on('data', () => (--left > 0 ? cat.stdin.write('x') : cat.stdin.end()));
  cat.stdin.write('x');
  await once(cat, 'close');
  assert.equal(left, 0);
}

const [idle, writing, peer] = await race([() => wakeUps('idle', 1), () => wakeUps('write', COUNT), roundTrips]);
for (const [work, time] of [
  ['Firmware wake-ups, on a 1 ms tick', idle],
  ['Firmware wake-ups, each writing to the UART', writing],
]) {
  printRow({
    work,
    ours: `${figure(COUNT / time)} /s`,
    peer: `round trips to cat: ${figure(COUNT / peer)} /s`,
    result: `${figure(peer / time)}× as fast`,
    target: `${figure(TARGET)} /s`,
    met: COUNT / time >= TARGET,
  });
}
rmSync(folder, { recursive: true });
