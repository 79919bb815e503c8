// Puts generated files on disk, and never over a file that a person wrote.
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UserError } from '../support/errors.js';
import { onFile, showPath } from '../support/text-file.js';
import { MARK, type Generated } from './generated.js';

export function writeText(path: string, text: string): void {
  onFile(path, () => {
    const folder = dirname(path);
    if (existsSync(folder) && !statSync(folder).isDirectory()) throw new Error(`${folder} is a file, not a folder`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(path, text);
  });
}

/** Says what became of each file. One that is as it should be is left alone, so that `make` does not rebuild it. */
export function writeGenerated({ files, starters = [] }: Generated, folder: string, force: boolean): string[] {
  const planned = Object.entries(files).map(([name, text]) => {
    const path = join(folder, name);
    const old = existsSync(path) ? onFile(path, () => readFileSync(path, 'utf8')) : undefined;
    const verb = old === text ? 'Unchanged' : old !== undefined && starters.includes(name) ? 'Kept your' : 'Wrote';
    if (verb === 'Wrote' && old && !old.includes(MARK) && !force) {
      throw UserError.at(showPath(path), undefined, 'hilbench did not generate this file. To replace it, add --force.');
    }
    return { path, text, verb };
  });
  for (const { path, text, verb } of planned) if (verb === 'Wrote') writeText(path, text);
  return planned.map(({ path, verb }) => `${verb} ${showPath(path)}`);
}
