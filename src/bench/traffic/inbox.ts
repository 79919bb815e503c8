import type { Packet } from '../../protocol/protocol.js';
import { UserError } from '../../support/errors.js';
import type { Micros } from '../../time/duration.js';
import type { Take } from '../expect/sought.js';

const MOST_HELD_OF_A_NAME = 50_000;
/** A packet counts once more for each so many bytes, so that large ones cannot fill the memory. */
const BYTES_OF_ONE = 512;
const CLAIMED_KEPT = 64;

export interface Arrival {
  packet: Packet;
  /** Of its last byte. */
  time: Micros;
  order: number;
  /** Where its frame began in the text stream. */
  textOffset: number;
}

const weightOf = ({ packet }: Arrival): number => 1 + Math.floor(packet.content.length / BYTES_OF_ONE);

/** The packets that came since the window opened, and that no expectation has claimed. */
export class Inbox {
  /** In order of arrival. */
  held: Arrival[] = [];
  /** The last few that were claimed in this window. */
  claimed: Arrival[] = [];
  /** By name, the last one that came before the window opened and was never claimed. */
  readonly missed = new Map<string, Arrival>();
  private readonly counts = new Map<string, number>();
  private readonly overflowed = new Set<string>();
  private readonly watchers = new Set<Take<Arrival>>();

  add(arrival: Arrival, windowOpensAt: Micros): void {
    for (const take of this.watchers) {
      const verdict = take(arrival);
      if (verdict === 'done') this.watchers.delete(take);
      if (verdict !== 'leave') return this.noteClaim(arrival);
    }
    const { name } = arrival.packet;
    if (arrival.time < windowOpensAt) return void this.missed.set(name, arrival);
    const count = this.counts.get(name) ?? 0;
    // Expectations claim the earliest, so those are the ones to keep.
    if (count >= MOST_HELD_OF_A_NAME) return void this.overflowed.add(name);
    this.counts.set(name, count + weightOf(arrival));
    this.held.push(arrival);
  }

  /** Offers `take` what is held, and then what comes. `wants` tells which names it could ever take. */
  watch(wants: (name: string) => boolean, take: Take<Arrival>): () => void {
    for (let index = 0; index < this.held.length; index++) {
      const arrival = this.held[index];
      const verdict = take(arrival);
      if (verdict === 'leave') continue;
      this.held.splice(index--, 1);
      this.counts.set(arrival.packet.name, this.counts.get(arrival.packet.name)! - weightOf(arrival));
      this.noteClaim(arrival);
      if (verdict === 'done') return () => {};
    }
    const lost = [...this.overflowed].find(wants);
    if (lost !== undefined) {
      throw new UserError(
        `More than ${MOST_HELD_OF_A_NAME} ${lost}, or 25 MB of them, came since the window opened and were not claimed, which is the limit, ` +
          'so this step cannot be judged. A send, a wait or a silence before it opens a new window.',
      );
    }
    this.watchers.add(take);
    return () => this.watchers.delete(take);
  }

  forget(): void {
    for (const arrival of this.held) this.missed.set(arrival.packet.name, arrival);
    this.held = [];
    this.claimed = [];
    this.counts.clear();
    this.overflowed.clear();
  }

  private noteClaim(arrival: Arrival): void {
    if (this.claimed.push(arrival) >= 2 * CLAIMED_KEPT) this.claimed.splice(0, CLAIMED_KEPT);
  }
}
