// Runs the built command line as a user would, in scratch folders outside the checkout.
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

export const ROOT = join(import.meta.dirname, '..');
export const SHARED = join(ROOT, '..', 'shared');
export const CLI = join(ROOT, 'dist/src/cli/main.js');

/** A folder that holds `files` (path to content), and is removed when the test ends. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'hilbench-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** Starts a program that is killed when the test ends. `shows(pattern)` waits for its output to match. */
export function start(command, args, options = {}) {
  const child = spawn(command, args, { ...options, env: { ...process.env, NO_COLOR: '1', ...options.env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const seen = { stdout: '', stderr: '', output: '' };
  const waiting = new Set();
  for (const name of ['stdout', 'stderr']) {
    child[name]?.setEncoding('utf8').on('data', (text) => {
      seen[name] += text;
      seen.output += text;
      for (const look of waiting) look();
    });
  }
  const done = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (status, signal) => resolve({ status, signal, ...seen }));
  });
  const shows = (pattern) =>
    new Promise((resolve, reject) => {
      const look = () => pattern.test(seen.output) && resolve(pattern.exec(seen.output));
      waiting.add(look);
      look();
      done.then(() => reject(new Error(`${command} ended without showing ${pattern}:\n${seen.output}`)), reject);
    });
  return { child, done, shows };
}

export const startHilbench = (cwd, ...args) => start(process.execPath, [CLI, ...args], { cwd });

/** Resolves to `{ status, stdout, stderr, output }`. */
export const hilbench = (cwd, ...args) => startHilbench(cwd, ...args).done;

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
