// Runs whole processes, and measures their processor time and live memory.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export const ROOT = join(import.meta.dirname, '..');
export const CLI = join(ROOT, 'dist/src/cli/main.js');

/** A folder with these files and this project's packages. It is removed at exit. */
export function project(files) {
  const folder = mkdtempSync(join(tmpdir(), 'hilbench-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

// Collects garbage ten times a second, and notes the most that was ever left. It takes two to free a buffer.
const MEMORY_PROBE = `
  let most = 0;
  const sample = () => { gc(); gc(); const { heapUsed, external } = process.memoryUsage(); most = Math.max(most, heapUsed + external); };
  setInterval(sample, 100).unref();
  process.on('exit', () => { sample(); process._rawDebug('live bytes', most); });`;

/** Runs node, which must succeed and print `expected`. Processor time includes that of its child processes. */
export function runNode(cwd, args, expected, { memory = false } = {}) {
  const flags = memory ? ['--expose-gc', '--import', `data:text/javascript,${encodeURIComponent(MEMORY_PROBE)}`] : [];
  const script = 'TIMEFORMAT="seconds %R %U %S"; time "$@"';
  const env = { ...process.env, NO_COLOR: '1', FORCE_COLOR: '0', LC_ALL: 'C' };
  const { status, stdout, stderr } = spawnSync('bash', ['-c', script, 'bash', process.execPath, ...flags, ...args], {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  assert.equal(status, 0, stdout.slice(-2000) + stderr);
  assert.match(stdout, expected);
  const [real, user, system] = /^seconds (.*)$/m.exec(stderr)[1].split(' ').map(Number);
  return { real, cpu: user + system, megabytes: Number(/live bytes (\d+)/.exec(stderr)?.[1]) / 1e6 };
}
