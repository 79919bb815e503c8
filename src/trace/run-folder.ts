// The folder of one run: run.json, traces/ and dictionaries/.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../support/errors.js';
import { fileError, readTextFile, showPath } from '../support/text-file.js';
import { TRACE_FORMAT, type RunManifest } from './format.js';
import { isManifest } from './shape.js';

export const MANIFEST = 'run.json';
const LARGEST_MANIFEST_MIB = 256;

/** Where a scenario's trace goes, relative to the run's folder. The same in every shard, and on every machine. */
export function traceName(feature: string, line: number): string {
  const stem = /([^/]*?)(\.feature)?$/
    .exec(feature)![1]
    .replace(/[^\w-]+/g, '_')
    .slice(0, 60);
  return `traces/${stem}-${line}-${createHash('sha256').update(feature).digest('hex').slice(0, 8)}.jsonl`;
}

export function writeManifest(folder: string, manifest: RunManifest): void {
  const path = join(folder, MANIFEST);
  const draft = `${path}.${process.pid}`;
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(draft, `${JSON.stringify(manifest, undefined, 1)}\n`);
    renameSync(draft, path);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw fileError(path, error);
  }
}

export function readManifest(folder: string): RunManifest {
  const path = join(folder, MANIFEST);
  if (!existsSync(path)) throw new UserError(`${showPath(folder)} is not the folder of a run: it has no ${MANIFEST}.`);
  const text = readTextFile(path, LARGEST_MANIFEST_MIB);
  let manifest: unknown;
  try {
    manifest = JSON.parse(text);
  } catch {
    // Refused below.
  }
  if (!isManifest(manifest)) throw UserError.at(showPath(path), 1, 'this is not the record of a run');
  if (manifest.format > TRACE_FORMAT) {
    throw UserError.at(showPath(path), 1, `this run has format ${manifest.format}, which needs a later hilbench`);
  }
  return manifest;
}
