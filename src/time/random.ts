import { createHash } from 'node:crypto';

/** Seeded randomness (the sfc32 generator): the same seed and name give the same numbers on every machine. */
export class Random {
  private readonly state: Int32Array;

  constructor(private readonly seed: number | string) {
    const digest = createHash('sha256').update(String(seed)).digest();
    this.state = Int32Array.from([0, 4, 8, 12], (offset) => digest.readInt32LE(offset));
  }

  /** An independent stream. Its numbers depend on the seed and the name alone, not on what was drawn before. */
  stream(name: string): Random {
    return new Random(`${this.seed}/${name}`);
  }

  /** From 0 up to, but not including, 1. */
  next(): number {
    const { state } = this;
    const result = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    return (result >>> 0) / 2 ** 32;
  }

  /** A whole number from `least` to `most`, both included. */
  integer(least: number, most: number): number {
    const fraction = this.next() + Math.floor(this.next() * 2 ** 21) / 2 ** 53;
    return least + Math.floor(fraction * (most - least + 1));
  }

  /** True with the given probability, from 0 to 1. */
  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.integer(0, items.length - 1)];
  }

  bytes(count: number): Uint8Array {
    return Uint8Array.from({ length: count }, () => this.next() * 256);
  }
}
