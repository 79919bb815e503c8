import type { Micros } from './duration.js';
import type { QueuedTimer } from './timer-queue.js';

/** Periods are mostly whole milliseconds, so the timers of one slot tend to be due together. */
const SLOT_WIDTH: Micros = 1000;
const SLOTS = 4096;

/** The timers of the next few seconds, as a ring of slots. Each slot is a list that is only ever added to at its end. */
export class TimerWheel {
  first: QueuedTimer | undefined = undefined;
  private readonly heads = new Array<QueuedTimer | undefined>(SLOTS).fill(undefined);
  private readonly tails = new Array<QueuedTimer | undefined>(SLOTS).fill(undefined);
  /** A bit for each slot that has a timer. */
  private readonly occupied = new Int32Array(SLOTS / 32);
  private size = 0;
  /** No timer in the wheel is due before this. */
  private start: Micros = 0;

  /** Lets the wheel reach further. `time` must not be later than any of its timers. */
  turnTo(time: Micros): void {
    if (time > this.start) this.start = time;
  }

  /** Refuses a timer that is out of reach, or that would have to go before another in its slot. */
  add(timer: QueuedTimer): boolean {
    const { due } = timer;
    if (due < this.start || due - this.start >= (SLOTS - 1) * SLOT_WIDTH) return false;
    const slot = (due / SLOT_WIDTH) & (SLOTS - 1);
    const tail = this.tails[slot];
    if (tail === undefined) {
      this.heads[slot] = timer;
      this.occupied[slot >> 5] |= 1 << slot;
      if (this.first === undefined || due < this.first.due) this.first = timer;
    } else {
      if (due < tail.due) return false;
      tail.next = timer;
      timer.previous = tail;
    }
    this.tails[slot] = timer;
    timer.slot = slot;
    this.size++;
    return true;
  }

  remove(timer: QueuedTimer): void {
    const { slot, previous, next } = timer;
    timer.slot = -1;
    timer.previous = timer.next = undefined;
    this.size--;
    if (previous === undefined) this.heads[slot] = next;
    else previous.next = next;
    if (next === undefined) this.tails[slot] = previous;
    else next.previous = previous;
    if (previous === undefined && next === undefined) this.occupied[slot >> 5] &= ~(1 << slot);
    if (timer === this.first) this.first = next ?? this.firstFrom(slot);
  }

  private firstFrom(slot: number): QueuedTimer | undefined {
    if (this.size === 0) return undefined;
    let word = slot >> 5;
    let bits = this.occupied[word] & (-1 << slot);
    while (bits === 0) bits = this.occupied[(word = (word + 1) & (SLOTS / 32 - 1))];
    return this.heads[32 * word + 31 - Math.clz32(bits & -bits)];
  }
}
