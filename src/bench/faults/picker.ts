import type { Effect } from './fault.js';

/** Asked about every packet or byte from now on. `taken` says that another fault has it, so only a delay may be added. */
export type Chooser = (name: string, taken: boolean) => Effect | undefined;

/** What is to happen to one packet or byte. */
export interface Fate {
  effect?: Exclude<Effect, { kind: 'delay' }>;
  delay: number;
}

/** Those of one name, or all of them, with the effects that wait for the nth. */
interface Tally {
  seen: number;
  waiting: Map<number, Effect[]>;
}

/** Decides the fate of each packet, or each byte, that goes one way. One suffers any delays, but only one other fault. */
export class Picker {
  private next: { name?: string; count: number; effect: Effect }[] = [];
  private readonly tallies = new Map<string | undefined, Tally>();
  private choosers: Chooser[] = [];

  /** `isA` says whether the first name counts as the second. */
  constructor(private readonly isA: (name: string, wanted: string) => boolean = () => true) {}

  get active(): boolean {
    return this.next.length > 0 || this.tallies.size > 0 || this.choosers.length > 0;
  }

  /** These queue: a second one begins where the first ends. */
  strikeNext(name: string | undefined, count: number, effect: Effect): void {
    this.next.push({ name, count, effect });
  }

  strikeNth(name: string | undefined, nth: number, effect: Effect): void {
    if (!this.tallies.has(name)) this.tallies.set(name, { seen: 0, waiting: new Map() });
    const { seen, waiting } = this.tallies.get(name)!;
    waiting.set(seen + nth, [...(waiting.get(seen + nth) ?? []), effect]);
  }

  consult(chooser: Chooser): void {
    this.choosers.push(chooser);
  }

  clear(): void {
    this.next = [];
    this.tallies.clear();
    this.choosers = [];
  }

  pick(name: string): Fate {
    const fate: Fate = { delay: 0 };
    const fits = (wanted: string | undefined): boolean => wanted === undefined || this.isA(name, wanted);
    const apply = (effect: Effect | undefined): void => {
      if (effect?.kind === 'delay') fate.delay += effect.duration;
      else fate.effect ??= effect;
    };

    for (const rule of this.next) {
      if (!fits(rule.name) || (fate.effect && rule.effect.kind !== 'delay')) continue;
      apply(rule.effect);
      if (--rule.count === 0) this.next = this.next.filter((other) => other !== rule);
    }
    for (const [wanted, tally] of this.tallies) {
      if (!fits(wanted)) continue;
      tally.waiting.get(++tally.seen)?.forEach(apply);
      tally.waiting.delete(tally.seen);
      if (tally.waiting.size === 0) this.tallies.delete(wanted);
    }
    for (const choose of this.choosers) apply(choose(name, fate.effect !== undefined));
    return fate;
  }
}
