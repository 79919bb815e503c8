import type { Micros } from '../time/duration.js';
import { QueuedTimer, TimerQueue } from '../time/timer-queue.js';
import type { TimedEvent } from './event.js';

/**
 * A scheduler's armed events, in the order they fire. Those armed for the future go by time, and then by when they
 * were armed. One armed for now or the past goes to the very front.
 */
export class ArmedEvents {
  size = 0;
  peak = 0;
  /** Events that were disarmed while they were due. */
  lost = 0;
  private readonly future = new TimerQueue<TimedEvent>();
  /** The last is the head of the list. */
  private readonly front: QueuedTimer<TimedEvent>[] = [];

  /** When the head of the list is due, or Infinity. */
  get nextDue(): Micros {
    return this.front.length > 0 ? this.front[this.front.length - 1].due : this.future.nextDue;
  }

  /** Each event has one timer for good. */
  newTimer(event: TimedEvent): QueuedTimer<TimedEvent> {
    return new QueuedTimer(event, 0, this.future);
  }

  /** The timer must not be armed. */
  arm(timer: QueuedTimer<TimedEvent>, due: Micros, now: Micros): void {
    timer.due = due;
    if (due > now) this.future.insert(timer, due);
    else this.front.push(timer);
    if (++this.size > this.peak) this.peak = this.size;
  }

  /** The timer must be armed. */
  disarm(timer: QueuedTimer<TimedEvent>, now: Micros): void {
    if (timer.due <= now) this.lost++;
    if (timer.queued) timer.cancel();
    else this.front.splice(this.front.lastIndexOf(timer), 1);
    this.size--;
  }

  take(): TimedEvent {
    this.size--;
    return this.front.length > 0 ? this.front.pop()!.item : this.future.take();
  }
}
