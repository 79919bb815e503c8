import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { IRunOptions } from '@cucumber/cucumber/api';
import { Bench } from '../../bench/bench.js';
import { running } from '../../bench/cucumber/running.js';
import type { RunSettings } from '../../bench/settings.js';
import { announceFormatted, claimReplayFolder, clearOutput, loadRequirements, reportRun } from '../../report/output.js';
import { messageOf } from '../../support/errors.js';
import { versionOf } from '../../support/package.js';
import { showPath } from '../../support/text-file.js';
import { TRACE_FORMAT, type RunManifest, type Status } from '../../trace/format.js';
import { readEnd } from '../../trace/reader.js';
import { readManifest, traceName, writeManifest } from '../../trace/run-folder.js';
import { printable } from '../style.js';
import { RunConsole, type Entry } from './console.js';
import { Features, type Source } from './features.js';
import { INTERRUPTED } from './interrupt.js';
import { settingsOf, type SuiteOptions } from './options.js';
import { takeStrayError } from './strays.js';
import { Suite, type How } from './suite.js';

export interface RunOptions extends SuiteOptions {
  replay?: string;
  format?: string[];
  requirements?: string;
}

/** Gives the exit status. Throws a UserError if the bench could not start. */
export async function run(options: RunOptions): Promise<number> {
  const { replay, requirements, shard } = options;
  const startedAt = new Date();
  const recorded = replay === undefined ? undefined : readManifest(replay);
  const out = replay === undefined ? options.out : claimReplayFolder(options.out, replay);
  clearOutput(out);
  await loadRequirements(requirements);
  const settings: RunSettings = { ...settingsOf(options), ...(recorded && { target: 'sim', attach: {} }), out, replay };
  const suite = await Suite.load(settings);
  const features = featuresOf(options, suite.bench, recorded);
  const scenarios = Array.from(features, entryOf);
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
    shard: shard && { ...shard, selected: features.selected },
    startedAt: startedAt.toISOString(),
    scenarios,
  };
  const how = {
    parallel: replay === undefined ? suite.processesFor(options.parallel) : options.parallel,
    formats: options.format && (await formatsOf(options.format)),
  };
  const screen = new RunConsole(how.formats?.stdout ? process.stderr : process.stdout);
  announceFormatted(out, Object.keys(how.formats?.files ?? {}));
  writeManifest(out, manifest);

  const { statuses, error } = await runAll(suite, settings, features, manifest.scenarios, how, screen);
  manifest.error = error;
  // A shard may be left with none. The merge tells whether any shard ran one.
  if (!statuses.has('passed') && !statuses.has('failed') && !(shard && features.selected > manifest.scenarios.length)) {
    manifest.error ??= `No scenario ran: ${statuses.size > 0 ? 'all were skipped' : 'the paths, tags and names select none, or the files hold none'}.`;
  }
  manifest.realMs = Date.now() - startedAt.getTime();
  writeManifest(out, manifest);
  const { failed } = await reportRun(out, manifest, { requirements });

  if (statuses.size > 0 || manifest.error === undefined) {
    screen.summarise(manifest.scenarios.length, Date.now() - startedAt.getTime(), showPath(resolve(out, 'index.html')));
  }
  if (manifest.error === undefined) return failed > 0 ? 1 : 0;
  console.error(printable(manifest.error));
  return manifest.error === INTERRUPTED ? 1 : 2;
}

/** Gives the verdicts that occurred, and why the run as a whole failed, if it did. */
async function runAll(
  suite: Suite,
  settings: RunSettings,
  features: Features,
  entries: Entry[],
  how: How,
  screen: RunConsole,
): Promise<{ statuses: Set<Status>; error: string | undefined }> {
  const byTrace = new Map(entries.map((entry) => [entry.trace, entry]));
  const statuses = new Set<Status>();
  let error: string | undefined;
  const broke = (cause: unknown): void => void (error ??= messageOf(cause));
  const finished: How['finished'] = (source, realMs, problem) => {
    const entry = Object.assign(byTrace.get(entryOf(source).trace)!, { realMs });
    const end = readEnd(join(settings.out!, entry.trace));
    // With neither, it never started. The bench's own failure is told once, at the end.
    if (!(end ?? problem) || (error !== undefined && problem === error)) return;
    statuses.add(end?.status ?? 'failed');
    screen.finished(entry, end ?? { t: 0, type: 'end', status: 'failed', message: problem });
  };

  screen.begin(entries.length);
  const success = await suite
    .run(settings, features, { ...how, started: (source) => screen.started(entryOf(source)), finished, broke })
    .catch(broke);
  screen.stop();
  await Bench.closeAll().catch(broke);
  // Cucumber may have seen the same error, in a hook.
  const stray = takeStrayError();
  error ??= running.halted ?? stray;
  if (!success && !statuses.has('failed')) error ??= 'A hook, a formatter or a worker failed outside any scenario.';
  return { statuses, error };
}

function entryOf({ pickle, location: { line } }: Source): Entry {
  const feature = pickle.uri.replaceAll('\\', '/');
  return { feature, line, name: pickle.name, trace: traceName(feature, line) };
}

/** With nothing else said, a replay is of what was recorded. */
function featuresOf(options: RunOptions, { file }: Bench, recorded: RunManifest | undefined): Features {
  if (!recorded || options.paths?.length || options.tags || options.name) return new Features(options, file.folder);
  const paths = [...new Set(recorded.scenarios.map(({ feature }) => feature))];
  const names = new Set(recorded.scenarios.map(({ name }) => name));
  return new Features({ ...options, paths: paths.every(existsSync) ? paths : undefined }, file.folder, ({ pickle }) =>
    names.has(pickle.name),
  );
}

async function formatsOf(format: string[]): Promise<IRunOptions['formats']> {
  const { loadConfiguration } = await import('@cucumber/cucumber/api');
  const { formats } = (await loadConfiguration({ file: false, provided: { format } })).runConfiguration;
  return { ...formats, stdout: format.length > Object.keys(formats.files).length ? formats.stdout : '' };
}
