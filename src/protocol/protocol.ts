// What the rest of hilbench knows of a protocol, whatever its source.

import type { Dictionary, Direction, Operator } from './dictionary.js';

export type { Direction, Operator };

export type Value = number | bigint | boolean | string | Uint8Array | Value[] | { [name: string]: Value };

/** Header and body fields by name, after enumeration and calibration. */
export type Fields = Record<string, Value>;

export interface Packet {
  readonly name: string;
  readonly fields: Fields;
  /** What was in the frame, less framing and checksum. `decode` gives the packet again from these bytes alone. */
  readonly content: Uint8Array;
}

/** A packet, with what `hilbench decode` shows besides. */
export interface Inspection extends Packet {
  /** The fields as they were on the wire, before enumeration and calibration. */
  readonly raw: Fields;
  /** How far the content went on past the packet's definition. */
  readonly bitsLeft: number;
}

/** Why some content is no packet. */
export interface Problem {
  readonly problem: string;
  /** Its sequence count, if the header could be read. */
  readonly count?: Count;
}

/** An `offset` is where the frame or the damage began, in bytes from the start of the stream. */
export interface FrameSink {
  /** A good frame's content, which the sink may keep. `time` is that of the chunk that held its last byte. */
  frame(content: Uint8Array, time: number, offset: number): void;
  /** Bytes that are no good frame, as they were on the wire, and why. One call for one stretch of damage. */
  reject(bytes: Uint8Array, reason: string, time: number, offset: number): void;
  /** The stretch last rejected, which was too long to keep, goes on up to this offset. */
  rejectUpTo?(offset: number): void;
}

/** Finds frames in a byte stream, however it is cut into chunks. A byte at a time must be cheap. */
export interface Deframer {
  push(chunk: Uint8Array, time: number): void;
  /** The bytes of a frame that has begun and not ended. */
  readonly pending: Uint8Array;
  /** Set while a silence would end a frame: call `idle` at that time, unless more bytes come first. */
  readonly idleAt?: number;
  idle?(time: number): void;
  /** The stream or the datagram is over: delivers or rejects what is pending, and starts afresh. */
  end(time: number): void;
}

export interface DeframerOptions {
  /** Microseconds that one byte takes on the line, if that is known. */
  byteTime?: number;
  /** Whether the times of chunks are exact, as on a virtual link, or blurred by adapters and the host. */
  exactTiming?: boolean;
}

/** Turns packets into content, and keeps the sequence counters of one sender. */
export interface Encoder {
  /** Any value may also be text, as a step writes it (`0x1F`, `HEATING`, `01 02`, `[1, 2]`). Throws a UserError. */
  encode(name: string, fields?: Fields): Uint8Array;
}

/** One field of one kind of packet, as steps see it. */
export interface Field {
  readonly name: string;
  /**
   * Its value in a packet. The name may reach inside: `position.x`, `samples[2]`. With its `content`, a packet
   * whose own fields take the place of this one, as they may of `data`, has it too.
   */
  read(fields: Fields, content?: Uint8Array): Value | undefined;
  /**
   * A test of its value, exact unless a `margin` widens `=`. `expected` may be text, as for `encode`. Throws a
   * UserError for a comparison that makes no sense, or that no value of the field could ever satisfy.
   */
  test(operator: Operator, expected: Value, margin?: number): (value: Value | undefined) => boolean;
}

/** A packet's sequence count. Packets with one `key` share a counter, which wraps at `modulus`. */
export interface Count {
  key: string;
  value: number;
  modulus: number;
}

export interface Protocol {
  /** Plain JSON data, which traces store and from which `compileProtocol` makes the protocol again. */
  readonly dictionary: Dictionary;
  /** How to send a line, and whether to hide the device's echo. `framed` is true if frames are lines of text. */
  readonly text: { readonly framed: boolean; readonly lineEnd: Uint8Array; readonly echo: boolean };

  /** The packet's own name for one that a user wrote. Throws a UserError that suggests the nearest. */
  packetName(written: string, direction: Direction): string;
  /** Whether a packet is of a kind, itself or by extending it: a housekeeping report is still a `TM(3,25)`. */
  isA(packet: string, kind: string): boolean;
  /** Throws a UserError that suggests the nearest. */
  field(packet: string, written: string): Field;

  encoder(direction: Direction): Encoder;
  /** Adds checksum and framing. `damaged` then spoils the content, but leaves the framing whole. */
  frame(direction: Direction, content: Uint8Array, damaged?: boolean): Uint8Array;
  /** Microseconds of silence that a sender must leave after a frame. Zero, unless silence is what ends one. */
  gap(direction: Direction, byteTime?: number): number;
  deframer(direction: Direction, sink: FrameSink, options?: DeframerOptions): Deframer;
  /** The packet; or why this is none; or undefined for fill that is to be passed over. Never throws. */
  decode(direction: Direction, content: Uint8Array): Packet | Problem | undefined;
  /** As `decode`, but slower, and a packet that is longer than its definition is never a problem. */
  inspect(direction: Direction, content: Uint8Array): Inspection | Problem | undefined;
  /** Undefined for a packet that carries no sequence counter. */
  count(packet: Packet): Count | undefined;
}
