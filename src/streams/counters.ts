import { inRange } from './settings.js';

/** One sequence counter for each group. */
export class SequenceCounters {
  private readonly values: number[];

  constructor(
    groups: number,
    private readonly modulus: number,
  ) {
    this.values = new Array<number>(groups).fill(0);
  }

  has(group: number): boolean {
    return group < this.values.length;
  }

  get(group: number): number {
    return this.values[this.checked(group)];
  }

  set(group: number, value: number): void {
    this.values[this.checked(group)] = inRange('A sequence counter', value, 0, this.modulus - 1);
  }

  /** The value that follows the group's present one. */
  next(group: number): number {
    return (this.get(group) + 1) % this.modulus;
  }

  /** What a counter of this width holds of a packet's 32 bits. */
  narrow(value: number): number {
    return value % this.modulus;
  }

  setAll(value: number): void {
    this.values.fill(value);
  }

  private checked(group: number): number {
    return inRange('A group', group, 0, this.values.length - 1);
  }
}

/** A destination, type and sub-type. */
export interface Dts {
  readonly dest: number;
  readonly type: number;
  readonly subType: number;
}

const keyOf = ({ dest, type, subType }: Dts): string => `${dest} ${type} ${subType}`;

/** One counter for each triplet of the DTS set. Each holds the value that the next packet will get. */
export class TypeCounters {
  private readonly values: Map<string, number>;

  constructor(set: readonly Dts[]) {
    this.values = new Map(set.map((dts) => [keyOf(dts), 0]));
  }

  get size(): number {
    return this.values.size;
  }

  has(dts: Dts): boolean {
    return this.values.has(keyOf(dts));
  }

  /** 0 outside the set. */
  get(dts: Dts): number {
    return this.values.get(keyOf(dts)) ?? 0;
  }

  /** @internal */
  advance(dts: Dts): void {
    if (this.has(dts)) this.values.set(keyOf(dts), (this.get(dts) + 1) >>> 0);
  }

  /** @internal */
  restart(): void {
    for (const key of this.values.keys()) this.values.set(key, 1);
  }
}
