import type { Micros } from '../../time/duration.js';
import { expectMatch, type Timing } from '../expect/expect.js';
import type { Match, Sought } from '../expect/sought.js';
import type { Session } from '../session.js';

export const ENTRIES_KEPT = 10_000;

export type Entry<T> = T & Match;

/** What has happened inside one part of a model, under the same rules of window and claim as packets. */
export class Journal<T> {
  /** How many there have been in the whole scenario. */
  total = 0;
  private entries: Entry<T>[] = [];
  /** The order of the last entry that can no longer be claimed. */
  private spent = 0;
  private readonly taps = new Set<(entry: Entry<T>) => void>();

  constructor(
    private readonly session: Session,
    private readonly show: (item: T) => string,
  ) {}

  /** Oldest first. At least the last ENTRIES_KEPT. */
  get kept(): readonly Entry<T>[] {
    return this.entries;
  }

  add(item: T): void {
    const { session } = this;
    const entry = { ...item, time: session.clock.now, order: ++session.order, show: () => this.show(item) };
    this.total++;
    if (this.entries.push(entry) >= 2 * ENTRIES_KEPT) this.entries = this.entries.slice(-ENTRIES_KEPT);
    if (entry.time < session.windowOpensAt) this.spent = entry.order;
    for (const tap of this.taps) tap(entry);
  }

  openWindow(): void {
    this.spent = this.session.order;
  }

  /** Entries that come from now on, whatever the window. Returns how to stop. */
  listen(tap: (entry: Entry<T>) => void): () => void {
    this.taps.add(tap);
    return () => this.taps.delete(tap);
  }

  /** Waits for an entry in the window. Claiming it spends those before it too, so that steps follow in order. */
  async expect(
    what: string,
    timing: Timing,
    matches: (item: T) => boolean,
    explain: (deadline: Micros) => string[],
  ): Promise<void> {
    const watch: Sought['watch'] = (take) => {
      let done = false;
      const offer = (entry: Entry<T>): void => {
        if (done || entry.order <= this.spent || !matches(entry)) return;
        const verdict = take(entry);
        if (verdict !== 'leave') this.spent = entry.order;
        done = verdict === 'done';
      };
      this.entries.forEach(offer);
      return this.listen(offer);
    };
    // "The previous packet" goes on meaning a packet.
    const { previous } = this.session;
    await expectMatch(this.session, { what, watch, explain }, timing);
    this.session.previous = previous;
  }
}

/** Begins a step that looks at how things are now. What is due at this instant, or is on its way in, comes first. */
export async function look(session: Session): Promise<void> {
  const now = await session.act();
  const arrival = session.realTime && session.sending ? session.mark.time + session.tolerance : now;
  session.sending = false;
  await session.timeline.until(Math.max(now, arrival));
}
