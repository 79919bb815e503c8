// Finds the feature files and the user's steps.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { BenchFile } from '../../bench/bench-file.js';
import { suggest, UserError } from '../../support/errors.js';
import { isFolder, pathsUnder } from '../../support/folders.js';
import { showPath } from '../../support/text-file.js';

function filesIn(path: string, wanted: RegExp): string[] {
  return isFolder(path) ? pathsUnder(path).filter((file) => wanted.test(relative(path, file))) : [path];
}

/** The files that the paths name, each with the lines given for it, if only lines were. */
export function featureFiles(paths: string[] | undefined, benchFolder: string): Map<string, number[] | undefined> {
  const files = new Map<string, number[] | undefined>();
  for (const written of paths?.length ? paths : [existsSync('features') ? 'features' : join(benchFolder, 'features')]) {
    const [, path, suffix] = /^(.*?)((?::\d+)*)$/s.exec(written)!;
    const lines = suffix ? suffix.slice(1).split(':').map(Number) : undefined;
    for (const file of featuresAt(path).map((one) => resolve(one))) {
      const known = files.has(file) ? files.get(file) : [];
      files.set(file, known && lines && [...known, ...lines]);
    }
  }
  return files;
}

/** A path that names nothing is a mistake, not an empty list. Not every shell expands `*`. */
function featuresAt(path: string): string[] {
  const FEATURE = /\.feature(\.md)?$/i;
  if (existsSync(path)) return filesIn(path, FEATURE);
  const [, base, rest] = /^((?:[^*]*[\\/])?)(.*\*.*)$/.exec(path) ?? [];
  if (rest && isFolder(base || '.')) {
    const source = rest.replace(
      /\*\*[\\/]|[^\w\s]/g,
      (token) => ({ '*': '[^/\\\\]*' })[token] ?? (token.length > 1 ? '(.*[/\\\\])?' : `\\${token}`),
    );
    const found = filesIn(base || '.', new RegExp(`^${source}$`)).filter((file) => FEATURE.test(file));
    if (found.length > 0) return found;
  }
  const beside = isFolder(dirname(path)) ? readdirSync(dirname(path)).filter((file) => /feature/i.test(file)) : [];
  const hint = beside.length > 0 ? ` ${suggest(basename(path), beside)}` : '';
  throw new UserError(`${showPath(resolve(path))}: there is no such file or folder.${hint}`);
}

/** In a clone of hilbench, `steps/` also holds the built-in steps, which are loaded already. */
function isBuiltIn(file: string): boolean {
  const root = dirname(dirname(file));
  return existsSync(join(root, 'src/bench/cucumber/step.ts')) && /from '\.\.\/src\//.test(readFileSync(file, 'utf8'));
}

export function stepFiles({ steps, folder, yaml }: BenchFile): string[] {
  const missing = steps?.findIndex((path) => !existsSync(resolve(folder, path))) ?? -1;
  if (missing >= 0) throw yaml.error(['steps', missing], `There is no file or folder ${steps![missing]}.`);
  return (steps ?? ['steps'])
    .map((path) => resolve(folder, path))
    .filter((path) => existsSync(path))
    .flatMap((path) => filesIn(path, /(?<!\.d|\.test|\.spec)\.[cm]?[jt]s$/))
    .filter((file) => !isBuiltIn(file));
}
