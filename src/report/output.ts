// What `run` and `report` call.
import { existsSync, realpathSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { UserError } from '../support/errors.js';
import { showPath } from '../support/text-file.js';
import type { RunManifest } from '../trace/format.js';
import { collect } from './collect.js';
import type { Report } from './data.js';
import type { ExportFormat } from './export/index.js';
import {
  announce,
  announceFormatted,
  claimReplayFolder,
  clearOutput,
  clearReport,
  FILES,
  holdsRun,
  writeWhole,
} from './folder.js';
import { pageHtml } from './html.js';
import { junitXml } from './junit.js';
import { markdownSummary } from './markdown.js';
import { copyRun, findRuns, mergeRuns, type MergedRun, type Run } from './merge.js';
import { requirementsCsv, traceRequirements, type ListedRequirement } from './requirements.js';
import { Spool } from './spool.js';
import { summaryJson, summaryOf, type Summary } from './summary.js';

export { announceFormatted, claimReplayFolder, clearOutput, type Summary };

export interface ReportOptions {
  /** A CSV file that lists the requirements. */
  requirements?: string;
  exports?: ExportFormat[];
  /** Refuses a lone shard, even in its own folder. */
  whole?: boolean;
  onProgress?: (share: number) => void;
}

/** `run` calls this before it starts too, so that a bad list does not wait for the end of a long run. */
export async function loadRequirements(path: string | undefined): Promise<ListedRequirement[] | undefined> {
  return path === undefined ? undefined : (await import('./requirement-list.js')).readRequirementList(path);
}

/** Merges the runs and brings them into `out`, unless that is where they are. */
function gather(runs: Run[], out: string, whole: boolean): MergedRun[] {
  const own = runs.find(({ folder }) => holdsRun(out, folder));
  if (!own) {
    // Even a merge that is refused must not leave the last one looking current.
    clearOutput(out);
    const merged = mergeRuns(runs);
    announce(out, { runs: homesOf(merged) });
    for (const run of merged) copyRun(run, join(out, run.home));
    return merged;
  }
  const { manifest } = own;
  const lone = runs.length === 1 && !whole;
  const merged = lone ? [{ label: manifest.target, parts: runs, manifest, home: '.' }] : mergeRuns(runs);
  if (merged.some(({ parts, home }) => parts.length > 1 || parts[0].folder !== join(out, home)))
    throw new UserError(`${showPath(out)} holds one of the runs to merge. Give another folder with --out.`);
  clearReport(out);
  return merged;
}

const homesOf = (runs: MergedRun[]): string[] => runs.map(({ home }) => home).filter((home) => home !== '.');

const realFolder = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));

/** Writes every report of the runs in or below `runDirs`. `outDir` may be the folder of the only run. */
export async function writeReports(runDirs: string[], outDir: string, options: ReportOptions = {}): Promise<Summary> {
  return write(runDirs.flatMap(findRuns), realFolder(outDir), options);
}

/** For a run that has just ended, whose manifest would take as much memory again if it were read back. */
export function reportRun(outDir: string, manifest: RunManifest, options: ReportOptions): Promise<Summary> {
  const folder = realFolder(outDir);
  return write([{ folder, manifest }], folder, options);
}

async function write(found: Run[], out: string, options: ReportOptions): Promise<Summary> {
  const list = await loadRequirements(options.requirements);
  const runs = gather(found, out, options.whole ?? false);
  const details = new Spool(out);
  try {
    const collected = await collect(runs, out, details, options.onProgress);
    const report: Report = {
      ...collected,
      requirements: traceRequirements(collected.results, list),
      requirementList: options.requirements && basename(options.requirements),
    };
    const summary = summaryOf(report);

    const files = new Map<string, Iterable<string | Uint8Array>>([
      [FILES.summary, summaryJson(summary)],
      [FILES.junit, junitXml(report)],
      [FILES.markdown, [markdownSummary(report)]],
      [FILES.page, pageHtml(report, details.read())],
      ...(report.requirements.length > 0 ? [[FILES.matrix, requirementsCsv(report)] as const] : []),
      ...(options.exports?.length ? (await import('./export/index.js')).exportFiles(runs, out, options.exports) : []),
    ]);
    announce(out, { files: [...files.keys()], runs: homesOf(runs) });
    for (const [file, content] of files) writeWhole(join(out, file), content);
    return summary;
  } finally {
    details.close();
  }
}
