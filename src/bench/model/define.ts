// What a model is written against.
import type { LineSettings } from '../../links/line.js';
import type { Signals } from '../../links/link.js';
import type { Fields, Packet } from '../../protocol/protocol.js';
import type { Clock } from '../../time/clock.js';
import type { Micros } from '../../time/duration.js';
import type { Random } from '../../time/random.js';
import type { Timers } from './timers.js';

/** A model's end of a link. */
export interface Port {
  /** Queues a packet and returns. A sequence count given here does not move the automatic one. */
  send(packet: string, fields?: Fields): void;
  /** Calls `handler` with the header and the fields of each packet of that name. */
  on<T = Fields>(packet: string, handler: (fields: T, packet: Packet) => unknown): void;
  onPacket(handler: (packet: Packet) => unknown): void;
  onBadFrame(handler: (bytes: Uint8Array, reason: string) => unknown): void;

  /** Frames and sends a packet that is already encoded, as when passing one on. */
  forward(content: Uint8Array): void;
  /** Sends bytes as they are, or text as UTF-8. */
  write(bytes: ArrayLike<number> | string): void;
  onBytes(handler: (bytes: Uint8Array) => unknown): void;
  /** Switches to one of the device's `protocols` in the bench file, or back to `default`. */
  use(protocol: string): void;

  readonly up: boolean;
  onLink(handler: (up: boolean) => unknown): void;

  /** These four need a virtual UART: a pseudo-terminal or a socket carries none of it. */
  setLine(line: string | LineSettings): void;
  setSignals(signals: Signals): void;
  onSignals(handler: (signals: Signals) => unknown): void;
  onBreak(handler: (duration: Micros) => unknown): void;
}

export interface DeviceContext {
  /** The device's name in the bench file. */
  readonly name: string;
  readonly clock: Clock;
  /** The link to the scenario. */
  readonly port: Port;
  /** Every port by its name in the bench file: the device's own, those that are `portOf` it, and its wires. */
  readonly ports: Readonly<Record<string, Port>>;
  /** The device's `options` in the bench file. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly random: Random;
  /** `setTimeout`, `Date` and the rest on this clock. The model's bare globals are these too. */
  readonly timers: Timers;
  /** Survives a reset, but not the scenario. */
  readonly storage: Map<string, unknown>;
  /** Names state machines, procedures, tasks, schedulers and streams for scenarios and reports to look at. */
  expose(parts: Record<string, object>): void;
  /** Writes a line to the trace. */
  log(...values: unknown[]): void;
}

export type DeviceModel = (context: DeviceContext) => unknown;

/** A model's default export. `setUp` runs at the start of each scenario, and after each reset. */
export function defineDevice(setUp: DeviceModel): DeviceModel {
  return setUp;
}
