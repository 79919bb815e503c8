import type { Clock } from '../time/clock.js';
import type { Micros } from '../time/duration.js';
import { BaseLink } from './base-link.js';
import type { LineSettings } from './line.js';
import type { Link, Signals } from './link.js';
import { Transmitter } from './transmitter.js';

export interface UartEnd extends Required<Omit<Link, 'datagrams' | 'outputs' | 'lend' | 'watchQueue'>> {
  /** When the last byte written so far ends. In the past if the line is idle. */
  readonly idleAt: Micros;
}

export interface Uart {
  /** The bench's end. */
  near: UartEnd;
  /** The device's end. */
  far: UartEnd;
  /** Takes both ends down, or brings them up. Bytes in flight, and those written meanwhile, are lost. */
  cut(down: boolean, reason?: string): void;
  /** Discards the bytes in flight. */
  flush(): void;
}

export interface UartOptions {
  /** A change of line at either end is one at both, as when the cable stands in for a pseudo-terminal. */
  linked?: boolean;
}

/** Two UARTs and the cable between them. Each byte arrives at the instant it ends; with no line, at once. */
export function createUart(clock: Clock, line?: LineSettings, options: UartOptions = {}): Uart {
  const { linked = false } = options;
  const signals = { dtr: true, rts: true, cts: true, dsr: true, dcd: true };
  const near = new End(clock, signals, line);
  const far = new End(clock, signals, line);
  near.join(far, linked);
  far.join(near, linked);
  const flush = (): void => {
    near.transmitter.flush();
    far.transmitter.flush();
  };
  return {
    near,
    far,
    flush,
    cut(down, reason = 'the cable was cut') {
      if (down) flush();
      for (const end of down ? [near, far] : [far, near]) {
        if (down) end.goDown(reason);
        else end.comeUp();
      }
    },
  };
}

class End extends BaseLink implements UartEnd {
  readonly transmitter: Transmitter;
  private other: End = this;
  private linked = false;
  private breakBegan: Micros | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly signals: Required<Signals>,
    private line: LineSettings | undefined,
  ) {
    super('the virtual UART');
    this.transmitter = new Transmitter(clock, this.name, (bytes) => {
      if (this.breakBegan === undefined) this.other.receive(bytes);
    });
  }

  get idleAt(): Micros {
    return this.transmitter.idleAt;
  }

  join(other: End, linked: boolean): void {
    this.linked = linked;
    this.other = other;
    this.retune();
  }

  write(bytes: Uint8Array): void {
    if (this.up) this.transmitter.write(bytes);
  }

  async setLine(line: LineSettings): Promise<void> {
    this.line = line;
    if (this.linked) this.other.line = line;
    this.retune();
    this.other.retune();
  }

  async setSignals(signals: Signals): Promise<void> {
    const changes = Object.entries(signals).filter(
      ([name, level]) => level !== undefined && level !== this.signals[name as keyof Signals],
    );
    if (changes.length === 0) return;
    const changed: Signals = Object.fromEntries(changes);
    Object.assign(this.signals, changed);
    if (this.up) this.clock.at(this.clock.now, () => this.other.tell((listener) => listener.signals?.(changed)));
  }

  async getSignals(): Promise<Signals> {
    return { ...this.signals };
  }

  async setBreak(on: boolean): Promise<void> {
    const { breakBegan, clock } = this;
    this.breakBegan = on ? (breakBegan ?? clock.now) : undefined;
    if (on || breakBegan === undefined || !this.up) return;
    const duration = clock.now - breakBegan;
    clock.at(clock.now, () => this.other.tell((listener) => listener.break?.(duration)));
  }

  /** The other end is not told: a UART cannot see that nobody is there. */
  protected release(): void {
    this.transmitter.flush();
  }

  private retune(): void {
    this.transmitter.tune(this.line, this.other.line);
  }
}
