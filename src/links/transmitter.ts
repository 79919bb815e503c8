import type { Clock, Timer } from '../time/clock.js';
import type { Micros } from '../time/duration.js';
import { checkQueue } from './base-link.js';
import { reception, type Reception } from './garble.js';
import { burstTime, type LineSettings } from './line.js';

/** One direction of a virtual UART. It runs once for every simulated byte, so it allocates as little as it can. */
export class Transmitter {
  private line: LineSettings | undefined;
  private reads: Reception = reception(undefined);
  private buffer = new Uint8Array(256);
  private head = 0;
  private tail = 0;
  private burstStart: Micros = -Infinity;
  /** The place in the burst of the byte at `head`, from 1. Bytes left over from an earlier burst count up to 0. */
  private place = 1;
  private timer: Timer | undefined;
  /** Writes on their way with no line, which are delivered whole. */
  private readonly instant = new Set<Timer>();
  private instantBytes = 0;

  constructor(
    private readonly clock: Clock,
    private readonly name: string,
    private readonly deliver: (bytes: Uint8Array) => void,
  ) {}

  /** When the last byte written so far ends. */
  get idleAt(): Micros {
    return this.endOf(this.tail - this.head - 1);
  }

  /** A change takes effect at once, on the bytes still waiting too. */
  tune(sender: LineSettings | undefined, receiver: LineSettings | undefined): void {
    this.reads = reception(sender, receiver);
    if (sender === this.line) return;
    this.line = sender;
    this.restart();
  }

  write(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    const waiting = this.tail - this.head;
    checkQueue(this.name, waiting + this.instantBytes + bytes.length);
    if (!this.line && waiting === 0) return this.writeInstantly(new Uint8Array(bytes));
    const { now } = this.clock;
    if (now > this.idleAt) {
      this.burstStart = now;
      // On the wall clock, bytes of the last burst may be overdue and still here.
      this.place = 1 - waiting;
    }
    if (this.tail + bytes.length > this.buffer.length) this.makeRoom(bytes.length);
    this.buffer.set(bytes, this.tail);
    this.tail += bytes.length;
    if (!this.timer) this.arm();
  }

  flush(): void {
    for (const timer of this.instant) timer.cancel();
    this.instant.clear();
    this.head = this.tail = this.instantBytes = 0;
    this.restart();
  }

  private writeInstantly(bytes: Uint8Array): void {
    const timer = this.clock.at(this.clock.now, () => {
      this.instant.delete(timer);
      this.instantBytes -= bytes.length;
      this.deliver(bytes);
    });
    this.instant.add(timer);
    this.instantBytes += bytes.length;
  }

  private endOf(waitingIndex: number): Micros {
    const place = this.place + waitingIndex;
    return place > 0 ? this.burstStart + burstTime(this.line, place) : this.burstStart;
  }

  private makeRoom(extra: number): void {
    const waiting = this.buffer.subarray(this.head, this.tail);
    const needed = 2 * (waiting.length + extra);
    if (needed > this.buffer.length) this.buffer = new Uint8Array(needed);
    this.buffer.set(waiting);
    this.head = 0;
    this.tail = waiting.length;
  }

  private restart(): void {
    this.timer?.cancel();
    this.burstStart = this.clock.now;
    this.place = 1;
    this.arm();
  }

  private arm(due = this.endOf(0)): void {
    this.timer = this.head < this.tail ? this.clock.at(due, this.shift) : undefined;
  }

  private readonly shift = (): void => {
    const { head, buffer, reads } = this;
    const { now } = this.clock;
    let count = 1;
    let next = this.endOf(1);
    while (next <= now && head + count < this.tail) next = this.endOf(++count);
    this.head += count;
    this.place += count;
    this.arm(next);
    if (count === 1) return this.deliver(reads[buffer[head]]);
    const sent = buffer.slice(head, head + count);
    this.deliver(
      reads === reception(undefined) ? sent : Uint8Array.from([...sent].flatMap((byte) => [...reads[byte]])),
    );
  };
}
