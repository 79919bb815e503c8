// Reads every trace once, and keeps only what the reports show.
import { existsSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { UserError } from '../support/errors.js';
import { formatDuration } from '../time/duration.js';
import { openTrace } from '../trace/reader.js';
import { CoverageCounter } from './coverage.js';
import type { Margin, Report, Result, Target } from './data.js';
import { Decoders } from './decoder.js';
import { DetailPacker } from './detail.js';
import { errorOf, type MergedRun } from './merge.js';
import { Scan, tightness } from './scan.js';
import type { Spool } from './spool.js';

const MOST_MARGINS = 2000;
const NO_TAGS: string[] = [];
const TRACES_IN_A_TURN = 32;

function verdictOf({ end, damage, duration, steps }: Scan): Pick<Result, 'status' | 'message'> {
  if (damage !== undefined) return { status: 'failed', message: `The trace is damaged. ${damage}` };
  if (end) return { status: end.status, message: end.message ?? '' };
  const step = steps.findLast(({ start }) => start !== undefined);
  const during = step ? `, in the step "${step.keyword.trim()} ${step.text}"` : '';
  const message = `The scenario did not finish: its trace is cut short at ${formatDuration(duration)}${during}.`;
  return { status: 'failed', message };
}

function factsOf(scan: Scan): Partial<Result> {
  const { featureName, tags } = scan.trace.header.scenario;
  return {
    ...verdictOf(scan),
    featureName,
    tags: tags.length > 0 ? tags : NO_TAGS,
    duration: scan.duration,
    packets: scan.packetKinds.reduce((sum, { count }) => sum + count, 0),
    tolerated: scan.tolerated.size || undefined,
    beforeMark: scan.beforeMark.size || undefined,
    worstLag: scan.end?.worstLag ?? undefined,
  };
}

function targetOf({ label, manifest }: MergedRun): Target {
  const { seed, tolerance, shard, versions, startedAt, realMs } = manifest;
  return { label, seed, tolerance, shard, versions, startedAt, realMs, error: errorOf(manifest) };
}

const sizeOf = (path: string): number | undefined => (existsSync(path) ? statSync(path).size : undefined);

const tightest = (margins: Margin[]): Margin[] =>
  margins.sort((a, b) => tightness(a.check) - tightness(b.check)).slice(0, MOST_MARGINS);

/** The runs must be in their homes in `folder`. Each result's detail goes to `details`, packed and with a comma after it. */
export async function collect(
  runs: MergedRun[],
  folder: string,
  details: Spool,
  onProgress?: (share: number) => void,
): Promise<Omit<Report, 'requirements'>> {
  const targets = runs.map(targetOf);
  const results = runs.flatMap(({ manifest, home }, target) =>
    manifest.scenarios.map(({ feature, line, name, trace, realMs }): Result => {
      const path = home === '.' ? trace : posix.join(home, trace);
      return {
        target,
        feature,
        line,
        name,
        trace: path,
        realMs,
        tags: NO_TAGS,
        status: 'failed',
        message: '',
        duration: 0,
        packets: 0,
      };
    }),
  );
  const sizes = results.map(({ trace }) => sizeOf(join(folder, trace)));
  const decoders = new Decoders();
  const coverage = new CoverageCounter();
  const packer = new DetailPacker(sizes.map((size) => size ?? 0));
  let margins: Margin[] = [];
  let marginCount = 0;

  /** Completes the result, and gives its detail. */
  function read(result: Result, index: number): string {
    const size = sizes[index];
    if (size === undefined) {
      const why = targets[result.target].error ?? '';
      result.message = `The scenario did not run: its trace ${result.trace} is missing.\n${why}`.trim();
      return '';
    }
    let scan: Scan;
    try {
      scan = new Scan(openTrace(join(folder, result.trace)), decoders, coverage);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      result.message =
        size === 0 ? 'The scenario did not finish: its trace is empty.' : `The trace is damaged. ${error.message}`;
      return '';
    }
    Object.assign(result, factsOf(scan));
    if (result.status !== 'skipped') targets[result.target].clock ??= scan.trace.header.clock;
    for (const check of scan.worstChecks.values()) {
      if (check.silence && check.passed) continue;
      margins.push({ result: index, text: scan.steps[check.step]?.text ?? check.what, check });
      marginCount++;
    }
    if (margins.length > 1.25 * MOST_MARGINS) margins = tightest(margins);
    return packer.pack(scan, size, result.status === 'failed');
  }

  for (const [index, result] of results.entries()) {
    onProgress?.(index / results.length);
    details.add(`${read(result, index)},`);
    // Node keeps each compressor's buffers until the event loop turns.
    if (index % TRACES_IN_A_TURN === TRACES_IN_A_TURN - 1) await setImmediate();
  }
  // No single shard can tell that none of them ran a scenario. A monitor's recording was never meant to run one.
  const ran = results.filter(({ status, feature }) => status !== 'skipped' || feature === 'monitor');
  for (const [index, target] of targets.entries()) {
    if (!target.shard && ran.every((result) => result.target !== index)) target.error ??= 'No scenario ran.';
  }
  return { targets, results, margins: tightest(margins), marginCount, coverage: coverage.result() };
}
