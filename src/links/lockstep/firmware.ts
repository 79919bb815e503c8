import { StringDecoder } from 'node:string_decoder';
import type { Clock, Timer } from '../../time/clock.js';
import type { Micros } from '../../time/duration.js';
import { LastOutput } from './last-output.js';
import type { Launch } from './launcher.js';
import { LARGEST_FIFO } from './messages.js';
import { Program, type Pause, type Turn } from './program.js';
import { ReceiveFifo } from './receive-fifo.js';

/** A simulated clock also offers these two. On a clock without them, the firmware is paced by real time. */
export interface FirmwareClock extends Clock {
  hold?(work: Promise<unknown>): void;
  readonly quietUntil?: Micros;
}

export interface FirmwareOptions extends Launch {
  /** The firmware's own: `hil_now_us` gives its time. */
  clock: FirmwareClock;
  /** The size of each receive FIFO. */
  fifo?: number;
  /** How long it may compute without waiting, in real time. */
  stall?: Micros;
}

/** Each is called at the time on the clock at which the thing happened. */
export interface FirmwareListener {
  wrote(uart: number, bytes: Uint8Array): void;
  printed(text: string): void;
  overran(uart: number, lost: number): void;
  /** `what` completes "The firmware ...". Nothing more is called after it. */
  failed(what: string, lastOutput: string): void;
}

/** A program built with hilbench.h, from power-on to power-off, run turn by turn on a clock. */
export class Firmware {
  private program?: Program;
  private readonly fifos: ReceiveFifo[] = [];
  private readonly decoder = new StringDecoder();
  private readonly lastOutput = new LastOutput();
  /** Unset while the program has the turn, or is about to. */
  private pause?: Pause;
  private timer?: Timer;
  private off = false;

  /** The process starts with the clock's next event, so a firmware that is replaced at once costs nothing. */
  constructor(
    private readonly options: FirmwareOptions,
    private readonly listener: FirmwareListener,
  ) {
    this.wakeAt(options.clock.now);
  }

  /** Bytes whose last bit has just arrived on a UART. */
  receive(uart: number, bytes: Uint8Array): void {
    if (this.off) return;
    while (this.fifos.length <= uart) this.fifos.push(new ReceiveFifo(this.options.fifo ?? LARGEST_FIFO));
    this.fifos[uart].arrive(bytes);
    if (this.pause) this.serveFifos(this.pause);
  }

  /** Resolves once the process is gone. */
  async stop(): Promise<void> {
    this.off = true;
    this.timer?.cancel();
    await this.program?.stop();
  }

  /** A turn is always an event of its own: only then does the clock know of everything that is to come. */
  private wakeAt(time: Micros): void {
    this.timer?.cancel();
    if (time !== Infinity) this.timer = this.options.clock.at(time, () => this.run(time));
  }

  /** On the wall clock `time` is a little past, and the program catches up. */
  private run(time: Micros): void {
    const { clock, stall } = this.options;
    this.pause = undefined;
    this.program ??= new Program(this.options, stall, () => this.pause && !this.off && this.wakeAt(clock.now));
    for (const fifo of this.fifos) fifo.admit();
    const received = this.fifos.map((fifo) => fifo.take());
    const turn = this.program.run(time, Math.max(clock.quietUntil ?? clock.now, time), received);
    if (!(turn instanceof Promise)) return this.play(turn);
    const played = turn.then((late) => this.play(late));
    clock.hold?.(played);
  }

  /** The program may have gone ahead of the clock, so each thing that it did waits for its time. */
  private play(turn: Turn): void {
    for (const { time, chunks } of turn.printed) this.when(time, () => this.print(Buffer.concat(chunks)));
    this.when(turn.time, () => this.endTurn(turn));
  }

  private when(time: Micros, action: () => void): void {
    const { clock } = this.options;
    if (time > clock.now) clock.at(time, () => this.off || action());
    else if (!this.off) action();
  }

  private print(bytes: Buffer): void {
    const text = this.decoder.write(bytes);
    this.lastOutput.add(text);
    this.listener.printed(text);
  }

  private endTurn({ written, end }: Turn): void {
    if ('failure' in end) {
      this.off = true;
      return this.listener.failed(end.failure, this.lastOutput.describe());
    }
    for (const [uart, chunks] of written) this.listener.wrote(uart, Buffer.concat(chunks));
    if (this.off) return;
    this.fifos.forEach((fifo, uart) => (fifo.fill = end.fills[uart]));
    this.pause = end;
    this.wakeAt(end.until);
    this.serveFifos(end);
  }

  private serveFifos({ until, wakesOnByte }: Pause): void {
    for (const fifo of this.fifos) fifo.admit();
    if (wakesOnByte && this.fifos.some((fifo) => fifo.fill > 0)) {
      this.pause = undefined;
      return this.wakeAt(Math.min(this.options.clock.now, until));
    }
    this.fifos.forEach((fifo, uart) => {
      const lost = fifo.overrun();
      if (lost > 0) this.listener.overran(uart, lost);
    });
  }
}
