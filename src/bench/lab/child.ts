import { spawn, type ChildProcess } from 'node:child_process';
import type { Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { keeper } from '../../links/lockstep/keeper.js';
import type { Command } from './schema.js';

const WINDOWS = process.platform === 'win32';
const LINES_KEPT = 10;
const LONGEST_LINE = 4096;
const GRACE_MS = 2000;
/** After an exit, how long the last output may take. Something left in the background can hold the pipes for ever. */
const LAST_OUTPUT_MS = 100;

export interface Surroundings {
  cwd: string;
  env: Record<string, string>;
  printed(line: string): void;
}

/** A command of the user's, with whatever it starts. It does not outlive the bench, even one that is killed. */
export class Child {
  /** Tells how it ended, as in `exited with status 1`. */
  readonly ended: Promise<string>;
  succeeded = false;
  over = false;
  private stopped = false;
  private readonly child: ChildProcess;
  private readonly lines: string[] = [];

  constructor(
    private readonly command: Command,
    private readonly surroundings: Surroundings,
  ) {
    const shell = typeof command === 'string';
    const [program, ...args] = shell ? [command] : command;
    const child = (this.child = spawn(program, args, {
      shell,
      cwd: surroundings.cwd,
      env: { ...process.env, ...surroundings.env },
      // Its input stays open, since some emulators stop at the end of it.
      stdio: 'pipe',
      detached: !WINDOWS,
    }));
    if (child.pid !== undefined && !WINDOWS) keeper().watch(child.pid);
    const flushes = [child.stdout, child.stderr].map((stream) => this.follow(stream));
    this.ended = new Promise<string>((resolve) => {
      child.on('error', ({ message }) => resolve(`could not start (${message})`));
      child.on('exit', (status, signal) => {
        this.succeeded = status === 0;
        const how = signal ? `was ended by ${signal}` : `exited with status ${status}`;
        const timeout = setTimeout(resolve, LAST_OUTPUT_MS, how);
        child.on('close', () => (clearTimeout(timeout), resolve(how)));
      });
    }).finally(() => {
      for (const flush of flushes) flush();
      this.over = true;
    });
  }

  /** A message that begins with `role`, and shows the command and its last output. */
  explain(role: string, what: string): string {
    const output = this.lines.length > 0 ? ['Its last output:', ...this.lines.map((line) => `  ${line}`)] : [];
    return [`${role} ${what}: ${[this.command].flat().join(' ')}`, ...output].join('\n');
  }

  closeInput(): void {
    this.child.stdin?.destroy();
  }

  /** Asks it to end, and then insists. Also ends what it left in the background. */
  async stop(): Promise<void> {
    const { child } = this;
    if (child.pid === undefined || this.stopped) return;
    this.stopped = true;
    this.signal(child.pid, 'SIGTERM');
    await Promise.race([this.ended, delay(GRACE_MS, undefined, { ref: false })]);
    this.signal(child.pid, 'SIGKILL');
    await Promise.race([this.ended, delay(GRACE_MS, undefined, { ref: false })]);
    for (const stream of child.stdio) stream?.destroy();
    if (!WINDOWS) keeper().forget(child.pid);
  }

  /** Whether it, or anything that it started, may still run. */
  get lingers(): boolean {
    const { pid } = this.child;
    if (pid === undefined || this.stopped) return false;
    if (!this.over || (!WINDOWS && this.signal(pid, 0))) return true;
    this.stopped = true;
    if (!WINDOWS) keeper().forget(pid);
    return false;
  }

  private signal(pid: number, signal: 'SIGTERM' | 'SIGKILL' | 0): boolean {
    if (WINDOWS)
      return !this.over && Boolean(spawn('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore' }));
    try {
      return process.kill(-pid, signal);
    } catch {
      return false; // The whole group has ended.
    }
  }

  private follow(stream: Readable): () => void {
    let begun = '';
    const print = (line: string): void => {
      if (line === '') return;
      if (this.lines.push(line) > LINES_KEPT) this.lines.shift();
      this.surroundings.printed(line);
    };
    const flush = (): void => {
      print(begun);
      begun = '';
    };
    stream.setEncoding('utf8').on('data', (text: string) => {
      const lines = (begun + text).split(/[\r\n]+/);
      begun = lines.pop()!;
      lines.forEach(print);
      if (begun.length > LONGEST_LINE) flush();
    });
    return flush;
  }
}
