import type { Micros } from '../time/duration.js';
import type { LineSettings } from './line.js';

/** Control lines by name. The bench's end drives `dtr` and `rts`, and reads the others. */
export type Signals = Partial<Record<'dtr' | 'rts' | 'cts' | 'dsr' | 'dcd', boolean>>;

export interface LinkListener {
  /** Called as soon as bytes arrive, so that the listener can stamp them. It may keep them, but not change them. */
  data(bytes: Uint8Array): void;
  /** The link was lost. Not called for `close`. */
  down?(reason: string): void;
  /** The link is back. */
  up?(): void;
  /** The far end changed its control lines, or sent a break. Only virtual links can tell. */
  signals?(signals: Signals): void;
  break?(duration: Micros): void;
}

/** The second seam: bytes in, bytes out, up or down. Callers cannot tell whether it is virtual or real. */
export interface Link {
  /** For messages: its URL, or what it is. */
  readonly name: string;
  readonly up: boolean;
  /** Whether each `write` and each `data` is one whole datagram. */
  readonly datagrams?: boolean;

  /** Replaces the listener. What arrived before there was one is handed over at once. */
  listen(listener: LinkListener): void;
  /** Queues and returns. Bytes written while down are lost. Throws past the queue's limit. */
  write(bytes: Uint8Array): void;
  /** Never hangs, and is safe to call twice. */
  close(): Promise<void>;

  /** Gives a test of whether the bytes written so far are out of the queue: taken by the system, or lost with the link. */
  watchQueue?(): () => boolean;

  /** While the link is down, these two set what it comes back with. */
  setLine?(line: LineSettings): Promise<void>;
  setSignals?(signals: Signals): Promise<void>;
  getSignals?(): Promise<Signals>;
  /** Begins or ends a break. */
  setBreak?(on: boolean): Promise<void>;
  /** The levels at which this end drives DTR and RTS, where it has set them. */
  readonly outputs?: Signals;
  /** Lets go of the port while `work` runs, so that another program can have it. The link is down meanwhile. */
  lend?(work: () => Promise<void>): Promise<void>;
}
