import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { clearLine, createInterface, cursorTo, type Interface } from 'node:readline';
import { tracedDevices } from '../../bench/assemble.js';
import { stopSession } from '../../bench/lab/free-running.js';
import type { Device } from '../../bench/traffic/device.js';
import { UserError } from '../../support/errors.js';
import { versionOf } from '../../support/package.js';
import type { Micros } from '../../time/duration.js';
import { TRACE_FORMAT } from '../../trace/format.js';
import { MANIFEST, writeManifest } from '../../trace/run-folder.js';
import { TrafficView } from './traffic.js';
import { readTyped, typingHelp } from './typed.js';
import { untilStopped } from './until-stopped.js';
import { openWatched, type Watched } from './watched.js';

const TRACE = 'traces/monitor.jsonl';

export interface MonitorOptions extends Watched {
  record?: string;
  for?: Micros;
}

/** Gives the exit status. */
export async function monitor(options: MonitorOptions): Promise<number> {
  const { record } = options;
  if (record !== undefined && existsSync(join(record, MANIFEST)))
    throw new UserError(`--record: ${record} already holds a recording or a run. Name a new folder.`);
  const device = await openWatched(options, record === undefined ? undefined : join(record, TRACE));
  const { session } = device;
  let input: Interface | undefined;
  try {
    const endRecording = record === undefined ? undefined : beginRecording(device, record, options.target);
    const stopped = untilStopped(session, options.for);
    console.error(`Watching ${device.host ? `the model ${device.name}` : device.link.name}. ${typingHelp(device)}`);
    const view = new TrafficView(device, (line) => printAbove(input, line));
    // A loss is shown, and the link comes back by itself.
    device.onLinkChange = () => {};
    device.listen();
    input = readCommands(device, view);

    const failure = await stopped;
    input.close();
    await stopSession(session);
    endRecording?.(failure);
    console.error(`${view.summary()}.${failure ? `\n${failure.message}` : ''}`);
    return failure ? 1 : 0;
  } finally {
    input?.close();
    process.stdin.destroy();
    await stopSession(session);
  }
}

function readCommands(device: Device, view: TrafficView): Interface {
  const terminal = process.stdin.isTTY && process.stdout.isTTY;
  const input = createInterface({
    input: process.stdin,
    output: terminal ? process.stdout : undefined,
    terminal,
    crlfDelay: Infinity,
  });
  // On a terminal, readline takes Ctrl-C for itself.
  input.on('SIGINT', () => process.emit('SIGINT'));
  input.on('line', (typed) => {
    try {
      const outgoing = readTyped(device, typed.replace(/^\uFEFF/, ''));
      if (outgoing && !device.link.up) throw new UserError('Not sent: the link is down.');
      if (outgoing)
        view.sent(
          device.sender.send(outgoing, device.session.clock.now, false).start,
          outgoing.packet ?? outgoing.bytes(false),
        );
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      console.error(error.message);
    }
    if (terminal) input.prompt();
  });
  input.on('close', () => {
    input.setPrompt('');
    if (terminal) erasePrompt();
  });
  if (terminal) input.prompt();
  return input;
}

/** Keeps what is being typed at the foot of the screen. */
function printAbove(input: Interface | undefined, line: string): void {
  if (!input?.terminal || input.getPrompt() === '') return console.log(line);
  erasePrompt();
  console.log(line);
  input.prompt(true);
}

function erasePrompt(): void {
  clearLine(process.stdout, 0);
  cursorTo(process.stdout, 0);
}

/** A run of one scenario with no steps, so that `report` and its exports read it. It checks nothing, so it never passes. */
function beginRecording(
  { session, name }: Device,
  folder: string,
  target: string,
): (failure: Error | undefined) => void {
  const { trace, clock } = session;
  const scenario = { feature: 'monitor', line: 1, name: `Monitor of ${name}` };
  const run = { format: TRACE_FORMAT, target, seed: 1, tolerance: 0 };
  const manifest = {
    ...run,
    versions: { hilbench: versionOf('hilbench'), node: process.versions.node },
    startedAt: new Date().toISOString(),
    scenarios: [{ ...scenario, trace: TRACE }],
  };
  writeManifest(folder, manifest);
  trace.begin({
    ...run,
    scenario: { ...scenario, featureName: 'Monitor', tags: [], steps: [] },
    clock: 'wall',
    repeat: 'hilbench monitor',
    devices: tracedDevices(session),
    machines: session.inside.machines(),
  });
  return (failure) => {
    const message = failure?.message ?? 'A recording checks nothing.';
    trace.write({
      t: clock.now,
      type: 'end',
      status: failure ? 'failed' : 'skipped',
      message,
      worstLag: session.lag.worst,
    });
    trace.close();
    writeManifest(folder, { ...manifest, realMs: Math.round(clock.now / 1000) });
  };
}
