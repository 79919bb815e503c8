import type { Timer } from '../time/clock.js';
import type { Micros } from '../time/duration.js';
import { TimerQueue } from '../time/timer-queue.js';

/** One event's place in the list. */
export class Alarm {
  /** Undefined unless it is armed. */
  due: Micros | undefined;
  /** Set if it was armed for the future. */
  timer: Timer | undefined;

  constructor(readonly ring: () => void) {}
}

/**
 * A scheduler's armed events, in the order they fire. Those armed for the future go by time, and then by when they
 * were armed. One armed for now or the past goes to the very front.
 */
export class ArmedEvents {
  size = 0;
  peak = 0;
  /** Events that were disarmed while they were due. */
  lost = 0;
  private readonly future = new TimerQueue();
  /** The last is the head of the list. */
  private readonly front: Alarm[] = [];

  /** When the head of the list is due, or Infinity. */
  get nextDue(): Micros {
    return this.front.length > 0 ? this.front[this.front.length - 1].due! : this.future.nextDue;
  }

  /** The alarm must not be armed. */
  arm(alarm: Alarm, due: Micros, now: Micros): void {
    alarm.due = due;
    if (due > now) alarm.timer = this.future.add(due, 0, alarm.ring);
    else this.front.push(alarm);
    if (++this.size > this.peak) this.peak = this.size;
  }

  disarm(alarm: Alarm, now: Micros): void {
    if (alarm.due === undefined) return;
    if (alarm.due <= now) this.lost++;
    if (alarm.timer) alarm.timer.cancel();
    else this.front.splice(this.front.lastIndexOf(alarm), 1);
    this.forget(alarm);
  }

  /** Takes the head out of the list and rings it. Its `ring` must `forget` it first. */
  ringNext(): void {
    (this.front.pop()?.ring ?? this.future.take())();
  }

  forget(alarm: Alarm): void {
    alarm.due = alarm.timer = undefined;
    this.size--;
  }
}
