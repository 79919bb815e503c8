import { UserError } from '../../support/errors.js';
import { plural } from '../../support/wording.js';
import type { Operator } from '../dictionary.js';
import type { Value } from '../protocol.js';

export type Numeric = number | bigint;
export type Test = (value: Value | undefined) => boolean;

/** Reads, writes and compares the values of one type. */
export interface Codec {
  /** Undefined if its size varies. */
  readonly bits: number | undefined;
  /** Whether it takes all that the entries after it leave. */
  readonly greedy?: boolean;
  read(reader: Reader): Value;
  /** Takes a value as a user gives it, or undefined for the empty one. */
  write(writer: Writer, value: Value | undefined): void;
  test(operator: Operator, expected: Value, margin?: number): Test;
  /** The codec of a member or an element. */
  part?(key: string | number): Codec;
}

/** The most bytes of content in a packet. */
export const MAX_CONTENT = 16 * 1024 * 1024;

/** A fault in a value, which learns the path of its field as it is passed up. */
export class FieldError extends UserError {
  constructor(
    readonly path: string,
    readonly reason: string,
  ) {
    super(`${path}: ${reason}`);
  }

  static within(key: string | number, error: unknown): unknown {
    if (!(error instanceof UserError)) return error;
    const step = typeof key === 'number' ? `[${key}]` : key;
    if (!(error instanceof FieldError)) return new FieldError(step, error.message);
    return new FieldError(`${step}${error.path.startsWith('[') ? '' : '.'}${error.path}`, error.reason);
  }
}

export class Reader {
  /** In bits, as all positions here. */
  at = 0;
  /** The furthest that anything was read. */
  extent = 0;
  /** What a greedy type must leave for the entries after it. */
  reserved = 0;
  /** By slot: the latest raw value, and where it began. */
  readonly raws: (Value | undefined)[] = [];
  readonly positions: number[] = [];
  /** Elements can be empty, so the size of the content does not bound their number. */
  elementsLeft: number;

  /** A `raw` reader gives numbers as they are on the wire, with no enumeration or calibration. */
  constructor(
    readonly bytes: Uint8Array,
    readonly raw = false,
  ) {
    this.elementsLeft = 16 * bytes.length + 65_536;
  }

  /** The bits that a greedy type may take. */
  get rest(): number {
    return Math.max(0, 8 * this.bytes.length - this.reserved - this.at);
  }

  /** Moves past some bits, and gives where they begin. */
  take(bits: number): number {
    const { at } = this;
    this.at += bits;
    if (this.at > 8 * this.bytes.length) {
      throw new UserError(`it would end at byte ${Math.ceil(this.at / 8)} of ${this.bytes.length}`);
    }
    if (this.at > this.extent) this.extent = this.at;
    return at;
  }
}

export class Writer {
  bytes = new Uint8Array(256);
  at = 0;
  extent = 0;
  /** By slot: the latest raw value, where it began, and whether a later entry or a role may still set it. */
  readonly raws: (Value | undefined)[] = [];
  readonly positions: number[] = [];
  readonly open: boolean[] = [];

  /** By slot, `presets` has the raw numbers that the packet's conditions ask for, and `defaults` its own defaults. */
  constructor(
    readonly presets: readonly (Numeric | undefined)[] = [],
    readonly defaults: readonly (Value | undefined)[] = [],
  ) {}

  restart(): void {
    for (let i = (this.extent + 7) >> 3; i >= 0; i--) this.bytes[i] = 0;
    this.at = this.extent = 0;
  }

  /** Makes room for some bits, and gives where they begin. It may replace `bytes`. */
  take(bits: number): number {
    const { at } = this;
    if (at + bits > 8 * MAX_CONTENT) throw new UserError(`a packet is limited to ${plural(MAX_CONTENT, 'byte')}.`);
    this.at += bits;
    if (this.at > this.extent) this.extent = this.at;
    if (this.at >= 8 * (this.bytes.length - 1)) {
      const { bytes } = this;
      (this.bytes = new Uint8Array((this.at >> 2) + 2)).set(bytes);
    }
    return at;
  }
}
