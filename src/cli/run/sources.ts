// Finds the feature files and the user's steps.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { BenchFile } from '../../bench/bench-file.js';
import { suggest, UserError } from '../../support/errors.js';
import { showPath } from '../../support/text-file.js';

function filesIn(path: string, wanted: RegExp): string[] {
  if (!statSync(path).isDirectory()) return [path];
  const files = readdirSync(path, { recursive: true, encoding: 'utf8' });
  return files
    .filter((file) => wanted.test(file) && !/(^|[\\/])(node_modules|\.)/.test(file))
    .sort()
    .map((file) => join(path, file));
}

/** A path that names nothing is a mistake, not an empty list. Each may end in `:LINE`. */
export function featurePaths(paths: string[] | undefined, { folder }: BenchFile): string[] {
  const given = paths?.length ? paths : [existsSync('features') ? 'features' : showPath(join(folder, 'features'))];
  return given.flatMap((written) => {
    const [, path, lines] = /^(.*?)((?::\d+)*)$/s.exec(written)!;
    if (!existsSync(path) && /[*?]/.test(path)) return [written];
    if (!existsSync(path)) {
      const near = existsSync(dirname(path)) ? readdirSync(dirname(path)).map((file) => join(dirname(path), file)) : [];
      const features = near.filter((file) => /feature/i.test(file));
      throw new UserError(
        `${path}: there is no such file or folder.${features.length > 0 ? ` ${suggest(path, features)}` : ''}`,
      );
    }
    return filesIn(path, /\.feature(\.md)?$/i).map((file) => (lines ? file : literal(file)) + lines);
  });
}

/** Cucumber takes every path for a glob pattern. */
export const literal = (path: string): string => path.replace(/[[*?(]/g, '[$&]');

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
