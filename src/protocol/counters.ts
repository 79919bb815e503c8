import type { Count } from './protocol.js';

/** A count that did not follow the one before it. `missing` is 0 for a repeat. */
export interface Gap {
  previous: number;
  got: number;
  missing: number;
  /** Whatever the observer gave to place it: a time, or an index in a capture. */
  at?: number;
}

export interface Tally {
  count: number;
  lost: number;
  repeated: number;
  /** The first few. */
  gaps: Gap[];
  /** The latest count, unless the sender has restarted since. */
  last?: number;
}

/** Follows sequence counters through their wraps, and tallies what was lost or repeated. */
export class CounterCheck {
  readonly tallies = new Map<string, Tally>();

  constructor(private readonly gapsKept = 10) {}

  /** Gives the gap or repeat that this count reveals, if any. */
  observe({ key, value, modulus }: Count, at?: number): Gap | undefined {
    let tally = this.tallies.get(key);
    if (!tally) this.tallies.set(key, (tally = { count: 0, lost: 0, repeated: 0, gaps: [], last: undefined }));
    const previous = tally.last;
    tally.count++;
    tally.last = value;
    if (previous === undefined) return undefined;
    const advance = value >= previous ? value - previous : modulus - previous + value;
    if (advance === 1) return undefined;
    const gap = { previous, got: value, missing: Math.max(0, advance - 1), at };
    if (advance === 0) tally.repeated++;
    tally.lost += gap.missing;
    if (tally.gaps.length < this.gapsKept) tally.gaps.push(gap);
    return gap;
  }

  /** The sender starts afresh, so each counter may go on from anywhere. The tallies stay. */
  restart(): void {
    for (const tally of this.tallies.values()) tally.last = undefined;
  }

  /** The sums over all counters. */
  get total(): { count: number; lost: number; repeated: number } {
    const total = { count: 0, lost: 0, repeated: 0 };
    for (const { count, lost, repeated } of this.tallies.values()) {
      total.count += count;
      total.lost += lost;
      total.repeated += repeated;
    }
    return total;
  }
}
