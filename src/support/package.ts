import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);
const root = dirname(require.resolve('hilbench/package.json'));

/** A path inside this package, wherever it is installed. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}

/** The installed version of this package, or of one that it depends on. */
export function versionOf(name: string): string {
  return (require(`${name}/package.json`) as { version: string }).version;
}
