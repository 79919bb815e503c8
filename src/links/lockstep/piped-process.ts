import { constants, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { keeper } from './keeper.js';
import { Launcher, type Launch } from './launcher.js';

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

/** A program with a named pipe each way. ISO C can open those, but not a socket. */
export class PipedProcess {
  private readonly paths = [keeper().newPipe(), keeper().newPipe()];
  // Opened for both reading and writing, so that neither side blocks in `open`.
  private readonly fds = this.paths.map((path) => openSync(path, constants.O_RDWR | constants.O_NONBLOCK));
  private readonly input = new Socket({ fd: this.fds[0], readable: false, writable: true });
  private readonly output: Socket;
  /** Unset once the program has ended, since the launcher then serves another. */
  private launcher: Launcher | undefined;
  private readonly gone: Promise<void>;

  constructor(
    launch: Launch,
    private readonly listener: ProcessListener,
  ) {
    const callback = (count: number): boolean => (listener.data(scratch.subarray(0, count)), true);
    // `onread` hands bytes over unqueued, which keeps them in order with those that `poll` reads.
    const options = { fd: this.fds[1], readable: true, writable: false, onread: { buffer: scratch, callback } };
    this.output = new Socket(options);

    this.launcher = Launcher.for(launch);
    this.gone = this.launcher.run(this.paths[0], this.paths[1]).then((how) => {
      this.launcher = undefined;
      for (let reads = 0; reads < MOST_READS_AFTER_EXIT && this.poll(); reads++);
      this.input.destroy();
      this.output.destroy();
      for (const pipe of this.paths) unlinkSync(pipe);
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
    this.launcher?.kill();
  }
}
