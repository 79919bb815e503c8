import { spawn, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { constants } from 'node:os';
import { keeper } from './keeper.js';

export interface Launch {
  path: string;
  args?: string[];
  cwd?: string;
}

// For each two lines, which name the pipes: run the program, end any children that it left, and give its status.
const SCRIPT = `
trap : TERM
while read -r HILBENCH_FROM_BENCH && read -r HILBENCH_TO_BENCH; do
  export HILBENCH_FROM_BENCH HILBENCH_TO_BENCH
  (exec "$@" </dev/null >"$HILBENCH_TO_BENCH" 2>&1)
  status=$?
  kill -s TERM 0
  echo $status
done`;

const MOST_IDLE = 16;

// A report must stop the program, or the scenario would pass. The user's own options come later, and so win.
const SANITIZERS = {
  ASAN_OPTIONS: 'halt_on_error=1:detect_leaks=0',
  UBSAN_OPTIONS: 'halt_on_error=1:print_stacktrace=1',
  TSAN_OPTIONS: 'halt_on_error=1',
};

const CRASHES: Record<string, string> = {
  SIGSEGV: 'a bad memory access',
  SIGBUS: 'a bad memory access',
  SIGABRT: 'abort or a failed assertion',
  SIGFPE: 'an arithmetic fault such as division by zero',
  SIGILL: 'an illegal instruction or a trap',
};

/**
 * A shell, in a process group of its own, that runs one program again and again. Forking the bench itself takes
 * longer than a short scenario does, and stalls the wall clock.
 */
export class Launcher {
  private static readonly idle = new Set<Launcher>();
  private readonly shell: ChildProcess;
  private onEnd: ((how: string) => void) | undefined;
  private killed = false;

  /** One that is not in use. */
  static for({ path, args = [], cwd }: Launch): Launcher {
    const key = JSON.stringify([path, args, cwd, process.env]);
    const spare = [...this.idle].find((launcher) => launcher.key === key);
    return spare && this.idle.delete(spare) ? spare : new Launcher(key, [path, ...args], cwd);
  }

  private constructor(
    private readonly key: string,
    command: string[],
    cwd: string | undefined,
  ) {
    const env = { ...process.env };
    for (const [name, ours] of Object.entries(SANITIZERS)) env[name] = `${ours}:${env[name] ?? ''}`;
    const options = { cwd, env, detached: true };
    const shell = spawn('/bin/sh', ['-c', SCRIPT, 'hilbench', ...command], {
      ...options,
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    this.shell = shell;
    if (shell.pid !== undefined) keeper().watch(shell.pid);
    for (const handle of [shell, shell.stdin as Socket, shell.stdout as Socket]) handle.unref();
    shell.stdin.on('error', () => {}); // Its exit tells.
    shell.stdout.on('data', (status) => this.ended(describe(Number(String(status)))));
    shell.on('error', ({ message }) => this.lost(`could not be started (${message})`));
    shell.on('exit', (_, signal) => this.lost(`was ended by ${signal ?? 'its shell'}`));
  }

  /** Resolves when the program has ended, to words that complete "The program ...". */
  run(fromBench: string, toBench: string): Promise<string> {
    this.shell.stdin!.write(`${fromBench}\n${toBench}\n`);
    return new Promise((resolve) => (this.onEnd = resolve));
  }

  /** Ends the whole group, and with it this launcher. */
  kill(): void {
    if (this.killed || this.shell.pid === undefined) return;
    this.killed = true;
    Launcher.idle.delete(this);
    try {
      process.kill(-this.shell.pid, 'SIGKILL');
    } catch {
      // Nothing was left in the group.
    }
    keeper().forget(this.shell.pid);
  }

  private ended(how: string): void {
    const { idle } = Launcher;
    if (!this.killed && this.shell.pid !== undefined) idle.add(this);
    if (idle.size > MOST_IDLE) [...idle][0].kill();
    this.onEnd?.(how);
    this.onEnd = undefined;
  }

  private lost(how: string): void {
    this.kill();
    this.ended(how);
  }
}

/** A shell gives 128 plus the number of the signal that ended a program. */
function describe(status: number): string {
  const [signal] = Object.entries(constants.signals).find(([, number]) => number === status - 128) ?? [];
  if (signal === undefined) return `exited with status ${status}`;
  return CRASHES[signal] ? `crashed with ${signal} (${CRASHES[signal]})` : `was ended by ${signal}`;
}
