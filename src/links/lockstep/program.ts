import { formatDuration, seconds, type Micros } from '../../time/duration.js';
import type { Launch } from './launcher.js';
import { encodeTurn, MessageReader, MOST_UARTS, VERSION } from './messages.js';
import { PipedProcess } from './piped-process.js';

/** What the program did from when it was given the turn until it gave it back. Times are its own. */
export interface Turn {
  /** When the turn ended. That is later than it began if the program went on alone. */
  time: Micros;
  printed: { time: Micros; chunks: Buffer[] }[];
  /** By UART. All were written at `time`. */
  written: Map<number, Buffer[]>;
  end: Pause | { failure: string };
}

export interface Pause {
  until: Micros;
  wakesOnByte: boolean;
  /** How many bytes each UART's FIFO still holds. */
  fills: number[];
}

const MOST_BYTES_IN_A_TURN = 16 * 2 ** 20;
const STALL_CHECKS = 10;
const SPIN_MS = 0.15;
const MOST_SPINS_SKIPPED = 256;
const ONLY_WAITS_MOVE_TIME = 'Time moves only inside hil_wait and hil_sleep.';

/** How busy the machine is outlasts any one program, most of which live for a few turns. */
const spins = { toSkip: 0, penalty: 1 };

/** One life of a firmware's process, as a series of turns. */
export class Program {
  private readonly process: PipedProcess;
  private readonly watchdog: NodeJS.Timeout;
  private turn?: Omit<Turn, 'end'>;
  private end?: Turn['end'];
  private wake?: () => void;
  private started = false;
  private failure?: string;
  private bytesInTurn = 0;
  private checksWithoutProgress = 0;

  /**
   * `stall` is how long the program may compute, in real time, with its own time standing still.
   * `lost` is called if it ends between turns; the next turn then says how.
   */
  constructor(
    launch: Launch,
    stall: Micros = seconds(5),
    private readonly lost: () => void,
  ) {
    const reader = new MessageReader({
      printed: (bytes) => this.printed(bytes),
      message: (kind, value, data) => this.message(kind, value, data),
    });
    this.process = new PipedProcess(launch, {
      data: (bytes) => reader.push(bytes),
      ended: (how) => this.fail(`${how}.`),
    });
    // Counting checks, rather than setting one deadline, forgives a bench that was itself suspended.
    const check = (): void => {
      if (!this.turn || ++this.checksWithoutProgress <= STALL_CHECKS) return;
      const span = `${formatDuration(stall)} of real time`;
      this.fail(`is in an endless loop: it ran for ${span} without waiting. ${ONLY_WAITS_MOVE_TIME}`);
    };
    this.watchdog = setInterval(check, Math.min(stall / 1000 / STALL_CHECKS, 2 ** 31 - 1));
  }

  /** Lets the program run from `now`. It may move its own time on as far as `quietUntil`. */
  run(now: Micros, quietUntil: Micros, received: Uint8Array[][]): Turn | Promise<Turn> {
    this.turn = { time: now, printed: [], written: new Map() };
    this.bytesInTurn = this.checksWithoutProgress = 0;
    if (this.failure === undefined) {
      this.process.write(encodeTurn(now, quietUntil, received));
      if (this.started) this.spin();
    } else {
      this.end = { failure: this.failure };
    }
    return this.end ? this.takeTurn() : new Promise<void>((wake) => (this.wake = wake)).then(() => this.takeTurn());
  }

  async stop(): Promise<void> {
    clearInterval(this.watchdog);
    if (!this.started) this.process.kill();
    await this.process.stop();
  }

  /** Most turns are over sooner than the system could put this process to sleep and wake it again. */
  private spin(): void {
    if (spins.toSkip-- > 0) return;
    const deadline = performance.now() + SPIN_MS;
    while (!this.end && performance.now() < deadline) this.process.poll();
    // On a busy machine, spinning only keeps the processor from the program.
    spins.toSkip = this.end ? 0 : spins.penalty;
    spins.penalty = this.end ? 1 : Math.min(2 * spins.penalty, MOST_SPINS_SKIPPED);
  }

  private takeTurn(): Turn {
    const { time, printed, written } = this.turn!;
    const end = this.end!;
    this.turn = this.end = this.wake = undefined;
    return { time, printed, written, end };
  }

  private printed(bytes: Buffer): void {
    if (!this.turn || this.end) return;
    const { time, printed } = this.turn;
    if (printed.at(-1)?.time !== time) printed.push({ time, chunks: [] });
    printed.at(-1)!.chunks.push(bytes.subarray(0, MOST_BYTES_IN_A_TURN - this.bytesInTurn));
    this.count(bytes);
  }

  private message(kind: string, value: number, data: Buffer): void {
    const { turn } = this;
    if (!turn || this.end) return;
    if (kind === 'T') {
      turn.time = value;
      this.checksWithoutProgress = 0;
    } else if (kind === 'D') {
      if (!turn.written.has(value)) turn.written.set(value, []);
      turn.written.get(value)!.push(data);
      this.count(data);
    } else if ((kind === 'W' || kind === 'S') && data.length === 4 * MOST_UARTS) {
      const fills = [];
      for (let offset = 0; offset < data.length; offset += 4) fills.push(data.readUInt32LE(offset));
      this.endTurn({ until: value < Number.MAX_SAFE_INTEGER ? value : Infinity, wakesOnByte: kind === 'W', fills });
    } else if (kind === 'P') {
      this.fail(`is in an endless loop: it keeps calling ${data.toString()}. ${ONLY_WAITS_MOVE_TIME}`);
    } else if (kind === 'H' && value === VERSION && !this.started) {
      this.started = true;
    } else {
      this.fail('was built with another version of hilbench.h. Build it again with the one in `hilbench include-dir`.');
    }
  }

  private count(bytes: Buffer): void {
    this.bytesInTurn += bytes.length;
    if (this.bytesInTurn <= MOST_BYTES_IN_A_TURN) return;
    this.fail(`is in an endless loop: it wrote more than 16 MiB without waiting. ${ONLY_WAITS_MOVE_TIME}`);
  }

  private fail(what: string): void {
    const hint = ' It had not called any function of hilbench.h: is it the build for this computer?';
    this.failure ??= this.started ? what : what + hint;
    this.process.kill();
    if (!this.turn) this.lost();
    else if (!this.end) this.endTurn({ failure: this.failure });
  }

  private endTurn(end: Turn['end']): void {
    this.end = end;
    this.wake?.();
  }
}
