import { join, resolve } from 'node:path';
import type { IRunOptions } from '@cucumber/cucumber/api';
import { Bench } from '../../bench/bench.js';
import { running } from '../../bench/cucumber/running.js';
import type { RunSettings } from '../../bench/settings.js';
import { clearOutput, loadRequirements, writeReports } from '../../report/output.js';
import { UserError } from '../../support/errors.js';
import { versionOf } from '../../support/package.js';
import { showPath } from '../../support/text-file.js';
import { TRACE_FORMAT, type RunManifest } from '../../trace/format.js';
import { readEnd } from '../../trace/reader.js';
import { readManifest, writeManifest } from '../../trace/run-folder.js';
import { RunConsole } from './console.js';
import { INTERRUPTED } from './interrupt.js';
import { settingsOf, type SuiteOptions } from './options.js';
import { Suite, type Selection } from './suite.js';
import { Tracker } from './tracker.js';

export interface RunOptions extends SuiteOptions {
  replay?: string;
  format?: string[];
  requirements?: string;
}

/** Gives the exit status. Throws a UserError if the bench could not run. */
export async function run(options: RunOptions): Promise<number> {
  const startedAt = new Date();
  const { replay, requirements, shard } = options;
  const recorded = replay === undefined ? undefined : readManifest(replay);
  // A replay never overwrites its own recording.
  const out =
    replay !== undefined && resolve(replay) === resolve(options.out) ? join(options.out, 'replay') : options.out;
  clearOutput(out);
  await loadRequirements(requirements);
  const settings: RunSettings = { ...settingsOf(options), ...(recorded && { target: 'sim', attach: {} }), out, replay };
  const suite = await Suite.load(settings);
  const selection = await select(options, suite.bench, recorded);

  const screen = new RunConsole(selection.formats?.stdout ? process.stderr : process.stdout);
  let broken: string | undefined;
  const tracker = new Tracker({
    planned() {
      writeManifest(out, manifest);
      screen.begin(tracker.entries.length);
    },
    started: (entry) => screen.started(entry),
    broke: (message) => void (broken ??= message),
    finished(entry, problem) {
      const end = readEnd(join(out, entry.trace));
      if (broken !== undefined && problem === broken) return;
      if (end ?? problem) screen.finished(entry, end ?? { t: 0, type: 'end', status: 'failed', message: problem });
    },
  });
  const manifest: RunManifest = {
    format: TRACE_FORMAT,
    versions: {
      hilbench: versionOf('hilbench'),
      node: process.versions.node,
      cucumber: versionOf('@cucumber/cucumber'),
    },
    target: recorded?.target ?? settings.target,
    seed: recorded?.seed ?? settings.seed,
    tolerance: options.tolerance ?? recorded?.tolerance ?? suite.bench.tolerance,
    shard,
    startedAt: startedAt.toISOString(),
    scenarios: tracker.entries,
  };

  let success = false;
  try {
    success = await suite.run(settings, selection, tracker.onMessage);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    broken ??= error.message;
  } finally {
    screen.stop();
    await Bench.closeAll().catch((error: Error) => (broken ??= error.message));
  }

  const statuses = tracker.entries.map(({ trace }) => readEnd(join(out, trace))?.status);
  manifest.error = broken ?? running.halted;
  // More shards than scenarios is no mistake. The merge tells whether any shard ran one.
  if (statuses.every((status) => status === 'skipped') && !(shard && tracker.known > 0)) {
    manifest.error ??=
      statuses.length > 0
        ? 'No scenario ran: all were skipped.'
        : 'No scenario ran: the paths, tags and names select none.';
  }
  if (!success && statuses.every((status) => status && status !== 'failed'))
    manifest.error ??= 'A hook, a formatter or a worker failed outside any scenario.';
  manifest.realMs = Date.now() - startedAt.getTime();
  writeManifest(out, manifest);
  const { failed } = await writeReports([out], out, { requirements });

  const { error } = manifest;
  if (statuses.some(Boolean) || error === undefined)
    screen.summarise(statuses.length, Date.now() - startedAt.getTime(), showPath(resolve(out, 'index.html')));
  if (error === undefined) return failed > 0 ? 1 : 0;
  console.error(error);
  return error === INTERRUPTED ? 1 : 2;
}

async function select(options: RunOptions, bench: Bench, recorded: RunManifest | undefined): Promise<Selection> {
  const { paths, tags, name, shard, format } = options;
  const selection: Selection = {
    paths,
    tags,
    name,
    shard,
    parallel: options.parallel,
    formats: format && (await formatsOf(format)),
  };
  if (options.parallel > 1 && bench.boardSpecs.size > 0 && !recorded) {
    console.error('The scenarios share real devices, so they take turns: --parallel has no effect.');
    selection.parallel = 1;
  }
  // With nothing else said, a replay is of what was recorded.
  if (recorded && !paths?.length && !tags && !name) {
    selection.paths = [...new Set(recorded.scenarios.map(({ feature }) => feature))];
    selection.name = [
      ...new Set(recorded.scenarios.map((one) => `^${one.name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}$`)),
    ];
  }
  return selection;
}

async function formatsOf(format: string[]): Promise<IRunOptions['formats']> {
  const { loadConfiguration } = await import('@cucumber/cucumber/api');
  const { formats } = (await loadConfiguration({ file: false, provided: { format } })).runConfiguration;
  const takesStdout = format.length > Object.keys(formats.files).length;
  return { ...formats, stdout: takesStdout ? formats.stdout : '', publish: false };
}
