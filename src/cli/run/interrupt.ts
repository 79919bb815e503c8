// Importing this makes Ctrl-C end the scenario in order: links close, and traces and reports are written.
// It also starts the watchdog, and the watch for stray errors.
import type { ChildProcess } from 'node:child_process';
import { subscribe } from 'node:diagnostics_channel';
import { running } from '../../bench/cucumber/running.js';
import { watchForStrayErrors } from './strays.js';
import { watchForEndlessLoops } from './watchdog.js';

export const INTERRUPTED = 'The run was interrupted.';
/** A terminal signals the workers as well as their parent, which passes the signal on. */
const SAME_SIGNAL_MS = 1000;

const children = new Set<ChildProcess>();
let interruptedAt: number | undefined;

subscribe('child_process', (message) => {
  const child = (message as { process: ChildProcess }).process;
  children.add(child.once('close', () => children.delete(child)));
});

function interrupt(): void {
  interruptedAt ??= performance.now();
  if (performance.now() - interruptedAt > SAME_SIGNAL_MS) process.exit(130);
  running.halt(INTERRUPTED);
  for (const child of children) if (child.connected) child.kill('SIGINT');
}

process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
watchForEndlessLoops();
watchForStrayErrors();
