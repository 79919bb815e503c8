// Finds runs, and joins shards into whole runs: one for each column of the report.
import { copyFileSync, existsSync, mkdirSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { UserError } from '../support/errors.js';
import { pathsUnder } from '../support/folders.js';
import { fileError, onFile, showPath } from '../support/text-file.js';
import type { RunManifest } from '../trace/format.js';
import { MANIFEST, readManifest, writeManifest } from '../trace/run-folder.js';
import { dictionariesOf, requireFree } from './folder.js';
import { groupBy, scenarioKey } from './results.js';

const DEEPEST_SEARCH = 4;
const MOST_SHARDS_NAMED = 10;

export interface Run {
  folder: string;
  manifest: RunManifest;
}

export interface MergedRun {
  label: string;
  parts: Run[];
  manifest: RunManifest;
  /** Its folder in the report, relative to that. */
  home: string;
}

const isRun = (folder: string): boolean => existsSync(join(folder, MANIFEST));

function runsUnder(root: string): string[] {
  if (isRun(root)) return [root];
  const paths = pathsUnder(root, (folder, depth) => depth < DEEPEST_SEARCH && !isRun(folder));
  return paths.filter(isRun).map((folder) => realpathSync(folder));
}

/** The run in a folder, or else all the runs below it, as a CI job's downloaded artefacts are. */
export function findRuns(folder: string): Run[] {
  let found: string[];
  try {
    found = runsUnder(realpathSync(folder));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'ENOENT' && code !== 'ENOTDIR') throw fileError(folder, error);
    throw UserError.at(showPath(folder), undefined, 'there is no such folder');
  }
  if (found.length === 0)
    throw new UserError(`${showPath(folder)} holds no run: there is no ${MANIFEST} in or below it.`);
  return found.map((folder) => ({ folder, manifest: readManifest(folder) }));
}

const keysOf = ({ manifest }: Run): string[] => manifest.scenarios.map(scenarioKey);
const both = (a: Run, b: Run): string => `${showPath(a.folder)} and ${showPath(b.folder)}`;

/** A scenario that is in `run` and also in one of the others, and which of them that is. */
function overlap(run: Run, others: Run[]): [scenario: string, other: Run] | undefined {
  const own = new Set(keysOf(run));
  for (const other of others) for (const key of keysOf(other)) if (own.has(key)) return [key, other];
  return undefined;
}

function checkShards(shards: Run[]): void {
  const { target, seed, tolerance, shard } = shards[0].manifest;
  const { total } = shard!;
  const of = `of target "${target}" with seed ${seed}`;
  const odd = shards.find(({ manifest }) => manifest.shard!.total !== total);
  if (odd)
    throw new UserError(
      `${both(shards[0], odd)} are shards ${of}, but of ${total} and of ${odd.manifest.shard!.total}.`,
    );
  const looser = shards.find(({ manifest }) => manifest.tolerance !== tolerance);
  if (looser) throw new UserError(`${both(shards[0], looser)} are shards ${of}, but with different tolerances.`);
  const byIndex = groupBy(shards, ({ manifest }) => manifest.shard!.index);
  for (const [index, [first, second]] of byIndex)
    if (second) throw new UserError(`Shard ${index}/${total} ${of} is given twice: ${both(first, second)}.`);
  const missing: string[] = [];
  for (let index = 1; index <= total && missing.length < MOST_SHARDS_NAMED; index++)
    if (!byIndex.has(index)) missing.push(`${index}/${total}`);
  if (missing.length > 0) {
    const which = missing.length === 1 ? `Shard ${missing[0]} ${of} is` : `Shards ${missing.join(', ')} ${of} are`;
    throw new UserError(`${which} missing. A report needs every shard, run with the same target and seed.`);
  }
  for (const [index, run] of shards.entries()) {
    const [scenario, other] = overlap(run, shards.slice(0, index)) ?? [];
    if (other) throw new UserError(`${both(other, run)} both ran ${scenario}, so they are not shards of one run.`);
  }
  const { selected } = shard!;
  const unlike = shards.find(({ manifest }) => manifest.shard!.selected !== selected);
  if (unlike) {
    throw new UserError(
      `${both(shards[0], unlike)} are shards ${of}, but of different selections of scenarios. ` +
        'Give every shard the same files, paths, tags and names.',
    );
  }
}

/** Of one target and seed: the shards are one run, and so are runs of different scenarios. Others stand side by side. */
function columnsOf(runs: Run[]): Run[][] {
  const shards = runs.filter(({ manifest }) => manifest.shard);
  if (shards.length > 0) checkShards(shards);
  const columns = shards.length > 0 ? [shards.sort((a, b) => a.manifest.shard!.index - b.manifest.shard!.index)] : [];
  for (const run of runs.filter(({ manifest }) => !manifest.shard)) {
    const twin = columns.flat().find(({ manifest }) => JSON.stringify(manifest) === JSON.stringify(run.manifest));
    if (twin) throw new UserError(`One run is given twice: ${both(twin, run)}.`);
    const column = columns.find(
      (parts) => parts[0].manifest.tolerance === run.manifest.tolerance && !overlap(run, parts),
    );
    if (column) column.push(run);
    else columns.push([run]);
  }
  return columns;
}

export function errorOf({ error, realMs }: RunManifest): string | undefined {
  return error || (realMs === undefined ? 'The run was killed before it finished.' : undefined);
}

function joinManifests(parts: Run[]): RunManifest {
  const manifests = parts.map(({ manifest }) => manifest);
  if (parts.length === 1) return { ...manifests[0], shard: undefined };
  const errors = manifests.flatMap((manifest) => {
    const { shard } = manifest;
    const error = errorOf(manifest);
    return error === undefined ? [] : [shard ? `Shard ${shard.index}/${shard.total}: ${error}` : error];
  });
  const versions = groupBy(
    manifests.flatMap(({ versions }) => Object.entries(versions)),
    ([name]) => name,
  );
  return {
    ...manifests[0],
    versions: Object.fromEntries(
      [...versions].map(([name, all]) => [name, [...new Set(all.map(([, one]) => one))].join(', ')]),
    ),
    shard: undefined,
    startedAt: manifests.map(({ startedAt }) => startedAt).sort()[0],
    realMs: manifests.reduce((sum, { realMs = 0 }) => sum + realMs, 0),
    error: errors.join('\n') || undefined,
    scenarios: manifests
      .flatMap(({ scenarios }) => scenarios)
      .sort((a, b) => (a.feature === b.feature ? a.line - b.line : a.feature < b.feature ? -1 : 1)),
  };
}

/** The plainest way of naming that tells apart the columns of one target. */
function labelOf(column: Run[], columns: Run[][]): string {
  const { target } = column[0].manifest;
  const rivals = columns.filter(([run]) => run.manifest.target === target);
  const ways: ((parts: Run[]) => string)[] = [
    () => target,
    ([{ manifest }]) => `${target} (seed ${manifest.seed})`,
    ([{ folder }]) => `${target} (${basename(folder)})`,
    (parts) => `${target} (${rivals.indexOf(parts) + 1})`,
  ];
  return ways.find((way) => new Set(rivals.map(way)).size === rivals.length)!(column);
}

export function mergeRuns(runs: Run[]): MergedRun[] {
  const columns = [...groupBy(runs, ({ manifest }) => `${manifest.seed} ${manifest.target}`).values()].flatMap(
    columnsOf,
  );
  return columns.map((parts, index) => ({
    label: labelOf(parts, columns),
    parts,
    manifest: joinManifests(parts),
    home:
      columns.length === 1
        ? '.'
        : `targets/${index + 1}-${parts[0].manifest.target.replace(/[^\w-]+/g, '_').slice(0, 40)}`,
  }));
}

/** Makes the run whole in one folder, which `--replay`, `diff` and `report` can then read. */
export function copyRun({ parts, manifest }: MergedRun, destination: string): void {
  const traces = ({ scenarios }: RunManifest): string[] => scenarios.map(({ trace }) => trace);
  requireFree(destination, [MANIFEST, ...traces(manifest)]);
  writeManifest(destination, manifest);
  for (const part of parts) {
    for (const file of [...traces(part.manifest), ...dictionariesOf(part.folder)]) {
      const [from, to] = [join(part.folder, file), join(destination, file)];
      onFile(to, () => {
        mkdirSync(dirname(to), { recursive: true });
        if (existsSync(from)) copyFileSync(from, to);
      });
    }
  }
}
