// Ends a run whose model loops for ever. Such a loop holds the event loop, so only another thread can notice it.
import { spawnSync } from 'node:child_process';
import { closeSync, writeSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { running } from '../../bench/cucumber/running.js';
import type { Scenario } from '../../bench/scenario.js';
import { packagePath } from '../../support/package.js';
import { printable } from '../style.js';

const BEAT_MS = 500;
const LONGEST_STALL_MS = 10_000;
/** Places in the memory that both threads see. */
const [BEATS, IN_SCENARIO] = [0, 1];
const PROBE = 'hilbench.probe';

/** When the beat stops, it has the main thread call the probe, which the inspector can do in the midst of any loop. */
const WATCHER = `
  const shared = require('node:worker_threads').workerData;
  let seen;
  setInterval(() => {
    if (seen !== (seen = Atomics.load(shared, ${BEATS})) || !Atomics.load(shared, ${IN_SCENARIO})) return;
    const inspector = new (require('node:inspector').Session)();
    inspector.connectToMainThread();
    inspector.post('Runtime.evaluate', { expression: 'globalThis[Symbol.for("${PROBE}")]()' }, () => inspector.disconnect());
  }, ${2 * BEAT_MS});`;

export function watchForEndlessLoops(): void {
  const shared = new Int32Array(new SharedArrayBuffer(8));
  let stall: { state: string; since: number } | undefined;

  function probe(): void {
    const { scenario } = running;
    const session = scenario?.session;
    if (!session) return;
    // A model that is only slow still lets simulated time move.
    const state = `${shared[BEATS]} ${session.live || session.clock.now}`;
    if (stall?.state !== state) stall = { state, since: performance.now() };
    if (performance.now() - stall.since < LONGEST_STALL_MS) return;
    const here = new Error(
      `It has run for ${LONGEST_STALL_MS / 1000} s without returning or waiting for the clock. The run ends here.`,
    );
    if ([...session.devices.values()].some(({ host }) => host?.blame(here))) giveUp(scenario);
  }

  Object.assign(globalThis, { [Symbol.for(PROBE)]: probe });
  running.observers.add({
    begin: () => Atomics.store(shared, IN_SCENARIO, 1),
    end: () => Atomics.store(shared, IN_SCENARIO, 0),
  });
  setInterval(() => Atomics.add(shared, BEATS, 1), BEAT_MS).unref();
  // Without the inspector, the run merely goes unwatched.
  new Worker(WATCHER, { eval: true, workerData: shared, execArgv: [] }).on('error', () => {}).unref();
}

/** The loop cannot be left, so all of this is synchronous. */
function giveUp(scenario: Scenario): never {
  const { out } = scenario.settings;
  writeSync(2, `${printable(scenario.abandon())}\n`);
  // The parent of a worker writes the reports itself.
  if (out !== undefined && !process.send)
    spawnSync(process.execPath, [packagePath('dist/src/cli/main.js'), 'report', out]);
  // Node would otherwise say that it waits for a debugger.
  closeSync(2);
  process.exit(1);
}
