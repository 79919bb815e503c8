// Installs and builds, if that is needed, so that `npm start` and `npm test` work in a fresh clone.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

process.chdir(join(import.meta.dirname, '..'));

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const sources = ['src', 'steps'].flatMap((folder) => [
  folder,
  ...readdirSync(folder, { recursive: true }).map((file) => join(folder, file)),
]);

// Standard output belongs to the command that follows.
if (!changedAt('node_modules/.package-lock.json')) execSync('npm ci --include=dev', { stdio: ['ignore', 2, 2] });
const builtAt = changedAt('dist/.built');
if (sources.some((file) => changedAt(file) > builtAt)) await import('./build.js');
