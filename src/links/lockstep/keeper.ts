import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UserError } from '../../support/errors.js';

// Its input ends when the bench does, however that happens. The last line then lists the process groups still alive.
const SCRIPT = `
while read -r line; do groups=$line; done
for group in $groups; do kill -s KILL -- "-$group"; done
rm -rf "$1"`;

const PIPES_AT_ONCE = 128;

/** A shell that outlives the bench just long enough to clear away its programs and named pipes, even after SIGKILL. */
class Keeper {
  private readonly folder = mkdtempSync(join(tmpdir(), 'hilbench-lockstep-'));
  private readonly groups = new Set<number>();
  private readonly input: Socket;
  private sparePipes: string[] = [];
  private pipesMade = 0;

  constructor() {
    const shell = spawn('/bin/sh', ['-c', SCRIPT, 'hilbench-keeper', this.folder], {
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    shell.unref();
    this.input = (shell.stdin as Socket).unref();
    this.input.on('error', () => {}); // Without the shell, programs are still stopped in every other case.
  }

  /** Starting `mkfifo` is slow, so it makes many pipes at once, and best before a wall clock starts. */
  stockPipes(): void {
    if (this.sparePipes.length > 0) return;
    const paths = Array.from({ length: PIPES_AT_ONCE }, () => join(this.folder, String(this.pipesMade++)));
    execFileSync('mkfifo', paths);
    this.sparePipes = paths;
  }

  /** The path of a named pipe that nothing has used. */
  newPipe(): string {
    this.stockPipes();
    return this.sparePipes.pop()!;
  }

  watch(group: number): void {
    this.groups.add(group);
    this.tell();
  }

  forget(group: number): void {
    this.groups.delete(group);
    this.tell();
  }

  private tell(): void {
    this.input.write(`${[...this.groups].join(' ')}\n`);
  }
}

let shared: Keeper | undefined;

export function keeper(): Keeper {
  if (process.platform === 'win32')
    throw new UserError('Firmware in lockstep needs Linux or macOS. On Windows, use WSL.');
  return (shared ??= new Keeper());
}
