import { spawn, type ChildProcess } from 'node:child_process';
import { closeSync, constants, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { keeper } from './keeper.js';

export interface Launch {
  path: string;
  args?: string[];
  cwd?: string;
  env?: Record<string, string>;
}

export interface ProcessListener {
  /** The bytes are overwritten afterwards. */
  data(bytes: Uint8Array): void;
  /** Comes after the last data. `how` completes "The program ...". */
  ended(how: string): void;
}

/** The least that any system's pipe holds. */
const PIPE_CAPACITY = 4096;
const TIME_TO_EXIT_MS = 2000;
const MOST_READS_AFTER_EXIT = 64;
const scratch = Buffer.allocUnsafe(65_536);

// A report must stop the program, or the scenario would pass. The user's own options come later, and so win.
const SANITIZERS = {
  ASAN_OPTIONS: 'halt_on_error=1:detect_leaks=0',
  UBSAN_OPTIONS: 'halt_on_error=1:print_stacktrace=1',
  TSAN_OPTIONS: 'halt_on_error=1',
};

const SIGNALS: Record<string, string> = {
  SIGSEGV: 'a bad memory access',
  SIGBUS: 'a bad memory access',
  SIGABRT: 'abort or a failed assertion',
  SIGFPE: 'an arithmetic fault such as division by zero',
  SIGILL: 'an illegal instruction or a trap',
};

/** A program in a process group of its own, with a named pipe each way. ISO C can open those, but not a socket. */
export class PipedProcess {
  private readonly paths = [keeper().newPipe(), keeper().newPipe()];
  // Opened for both reading and writing, so that neither side blocks in `open`.
  private readonly fds = this.paths.map((path) => openSync(path, constants.O_RDWR | constants.O_NONBLOCK));
  private readonly input = new Socket({ fd: this.fds[0], readable: false, writable: true });
  private readonly output: Socket;
  private readonly child: ChildProcess;
  private readonly gone: Promise<void>;

  constructor(
    { path, args = [], cwd, env: extra }: Launch,
    private readonly listener: ProcessListener,
  ) {
    const callback = (count: number): boolean => (listener.data(scratch.subarray(0, count)), true);
    // `onread` hands bytes over unqueued, which keeps them in order with those that `poll` reads.
    const options = { fd: this.fds[1], readable: true, writable: false, onread: { buffer: scratch, callback } };
    this.output = new Socket(options);

    const env: NodeJS.ProcessEnv = { ...process.env, ...extra };
    [env.HILBENCH_FROM_BENCH, env.HILBENCH_TO_BENCH] = this.paths;
    for (const [name, ours] of Object.entries(SANITIZERS)) env[name] = `${ours}:${env[name] ?? ''}`;
    const printed = openSync(this.paths[1], constants.O_WRONLY);
    const child = spawn(path, args, { cwd, env, detached: true, stdio: ['ignore', printed, printed] });
    closeSync(printed);
    if (child.pid !== undefined) keeper().watch(child.pid);
    this.child = child;

    this.gone = new Promise<string>((resolve) => {
      child.on('error', (error) => resolve(`could not be started (${error.message})`));
      child.on('exit', (status, signal) => {
        this.killGroup();
        keeper().forget(child.pid!);
        if (!signal) resolve(`exited with status ${status}`);
        else resolve(SIGNALS[signal] ? `crashed with ${signal} (${SIGNALS[signal]})` : `was ended by ${signal}`);
      });
    }).then((how) => {
      for (let reads = 0; reads < MOST_READS_AFTER_EXIT && this.poll(); reads++);
      this.input.destroy();
      this.output.destroy();
      for (const pipe of this.paths) rmSync(pipe, { force: true });
      listener.ended(how);
    });
  }

  /** The program must have read all that was written before. */
  write(bytes: Uint8Array): void {
    if (bytes.length <= PIPE_CAPACITY) writeSync(this.fds[0], bytes);
    else this.input.write(bytes);
  }

  /** Hands over what has come, without a turn of the event loop. Returns whether there was any. */
  poll(): boolean {
    let count: number;
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0; // An empty pipe throws, and a stack trace would cost more than the read.
    try {
      count = readSync(this.fds[1], scratch);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EAGAIN') return false;
      throw error;
    } finally {
      Error.stackTraceLimit = stackTraceLimit;
    }
    this.listener.data(scratch.subarray(0, count));
    return true;
  }

  /** Ends the program's input, which tells it to exit, and kills it if it does not. */
  async stop(): Promise<void> {
    this.input.destroy();
    const timeout = setTimeout(() => this.kill(), TIME_TO_EXIT_MS);
    await this.gone;
    clearTimeout(timeout);
  }

  kill(): void {
    // Once it has exited, its number may be another's.
    if (this.child.exitCode === null && this.child.signalCode === null) this.killGroup();
  }

  private killGroup(): void {
    try {
      if (this.child.pid !== undefined) process.kill(-this.child.pid, 'SIGKILL');
    } catch {
      // Nothing was left in the group.
    }
  }
}
