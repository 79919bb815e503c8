import { existsSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { suggest, UserError } from '../../support/errors.js';
import { plural } from '../../support/wording.js';
import { formatDuration, type Micros } from '../../time/duration.js';
import { openTrace, readEnd } from '../../trace/reader.js';
import { readManifest } from '../../trace/run-folder.js';
import { compareTraces, type CompareOptions } from './compare.js';

export interface DiffOptions {
  /** By default, the larger of the two runs' own. */
  tolerance?: Micros;
  /** `FIELD`, or `PACKET.FIELD`. */
  ignore?: string[];
}

export interface RunDiff {
  /** The lines that say how a scenario differs, by its title. */
  differing: Map<string, string[]>;
  /** Those that one run skipped. */
  skipped: string[];
  notes: string[];
  scenarios: number;
  packets: number;
}

const ONE_TRACE = 'the scenario';

/** The traces of a run's folder, or a single trace, by a title that does not depend on lines or on the machine. */
function tracesOf(path: string): Map<string, string> {
  if (existsSync(path) && statSync(path).isFile()) return new Map([[ONE_TRACE, path]]);
  const traces = new Map<string, string>();
  const seen = new Map<string, number>();
  for (const { feature, name, trace } of readManifest(path).scenarios) {
    const title = `${posix.basename(feature)}: ${name}`;
    seen.set(title, (seen.get(title) ?? 0) + 1);
    traces.set(seen.get(title) === 1 ? title : `${title} (${seen.get(title)})`, join(path, trace));
  }
  return traces;
}

export function diffRuns(pathA: string, pathB: string, { tolerance, ignore = [] }: DiffOptions): RunDiff {
  const [a, b] = [tracesOf(pathA), tracesOf(pathB)];
  if (a.has(ONE_TRACE) !== b.has(ONE_TRACE))
    throw new UserError(
      `One of ${pathA} and ${pathB} is a folder, and the other a file. Give two runs, or two traces.`,
    );
  const result: RunDiff = { differing: new Map(), skipped: [], notes: [], scenarios: 0, packets: 0 };
  const fieldsSeen = new Set<string>();
  const ignores: CompareOptions['ignores'] = (packet, field) => {
    fieldsSeen.add(field).add(`${packet}.${field}`);
    return ignore.includes(field) || ignore.includes(`${packet}.${field}`);
  };

  for (const title of new Set([...a.keys(), ...b.keys()])) {
    const paths = [a.get(title), b.get(title)].map((path) =>
      path !== undefined && existsSync(path) ? path : undefined,
    );
    const verdicts = paths.map((path) =>
      path === undefined ? 'did not run' : (readEnd(path)?.status ?? 'was cut short'),
    );
    if (verdicts.includes('skipped')) {
      result.skipped.push(title);
      continue;
    }
    const whole = verdicts.every((verdict) => verdict === 'passed' || verdict === 'failed');
    const lines = whole && verdicts[0] === verdicts[1] ? [] : [`it ${verdicts[0]} in A, and ${verdicts[1]} in B`];
    if (paths[0] !== undefined && paths[1] !== undefined) {
      const [traceA, traceB] = [openTrace(paths[0]), openTrace(paths[1])];
      const allowed = tolerance ?? Math.max(traceA.header.tolerance, traceB.header.tolerance);
      const { first, counts, compared } = compareTraces(traceA, traceB, { tolerance: allowed, ignores });
      const totals = Object.entries(counts)
        .filter(([, count]) => count > 0)
        .map(([type, count]) => `${count} ${type}`);
      lines.push(...first.map(({ text }) => text));
      if (totals.length > 0)
        lines.push(
          `in all: ${totals.join(', ')}, of ${plural(compared, 'packet')} in both (tolerance ${formatDuration(allowed)})`,
        );
      result.packets += compared;
    }
    result.scenarios++;
    if (lines.length > 0) result.differing.set(title, lines);
  }
  if (result.scenarios === 0) throw new UserError('There is nothing to compare: no scenario ran in both.');
  result.notes = ignore
    .filter((name) => !fieldsSeen.has(name))
    .map((name) => `No packet has the field "${name}". ${suggest(name, fieldsSeen)}`);
  return result;
}
