import type { Clock } from '../../time/clock.js';

export const LOOPBACK = '127.0.0.1';
/** Connections that may wait to be accepted. */
export const BACKLOG = 128;

export interface Address {
  host: string;
  port: number;
}

export interface WireEvents {
  data(bytes: Uint8Array): void;
  /** `count` more of the bytes written have been taken. */
  sent(count: number): void;
  end(): void;
  error(error: Error): void;
}

/** One end of a TCP connection, as a network provides it. No event comes from inside a call. */
export interface Wire {
  readonly remote: Address;
  start(events: WireEvents): void;
  /** Keeps `bytes`. */
  write(bytes: Uint8Array): void;
  pause(paused: boolean): void;
  /** Bytes that have been taken still arrive. */
  destroy(): void;
}

export interface Bound {
  readonly port: number;
  close(): Promise<void>;
}

export interface DatagramEvents {
  datagram(bytes: Uint8Array, from: Address): void;
  error(error: Error): void;
}

export interface DatagramPort extends Bound {
  /** Only a port that has a peer may leave out `to`. */
  send(bytes: Uint8Array, to?: Address): Promise<void>;
}

/** What sockets stand on: the operating system, or a simulation. Errors carry the system's `code`. */
export interface Network {
  /** Times every retry and time-out. */
  readonly clock: Clock;
  resolve(host: string): Promise<string>;
  listen(at: Address, accept: (wire: Wire) => void): Promise<Bound>;
  dial(to: Address, signal: AbortSignal): Promise<Wire>;
  /** With a `peer`, only its datagrams arrive, and its refusal of one is an error. */
  bind(at: Address, peer: Address | undefined, events: DatagramEvents): Promise<DatagramPort>;
}
