import type { Timer } from './clock.js';
import type { Micros } from './duration.js';
import { precedes, TimerHeap } from './timer-heap.js';
import { TimerWheel } from './timer-wheel.js';

/** With no more timers than this, the heap alone is faster. */
const FEW = 8;
const MOST_TIMERS = 1_000_000;

export class QueuedTimer<T = unknown> implements Timer {
  due: Micros = 0;
  /** Breaks ties between timers that are due together. */
  order = 0;
  /** Its place in the heap, or -1. */
  index = -1;
  /** Its slot in the wheel, or -1, and its neighbours there. */
  slot = -1;
  previous: QueuedTimer | undefined = undefined;
  next: QueuedTimer | undefined = undefined;

  constructor(
    readonly item: T,
    readonly period: Micros,
    private readonly queue: TimerQueue<T>,
  ) {}

  get queued(): boolean {
    return this.index >= 0 || this.slot >= 0;
  }

  cancel(): void {
    if (this.queued) this.queue.remove(this);
  }
}

/**
 * Timers in the order they are due, and in the order they were added within one instant. When there are many, a
 * wheel takes those that it can place in constant time. A heap takes all others, so no load is worse than a heap's.
 */
export class TimerQueue<T = () => unknown> {
  private readonly heap = new TimerHeap();
  private wheel: TimerWheel | undefined = undefined;
  private first: QueuedTimer | undefined = undefined;
  private size = 0;
  private added = 0;

  /** When the first timer is due, or Infinity. */
  get nextDue(): Micros {
    return this.first === undefined ? Infinity : this.first.due;
  }

  add(due: Micros, period: Micros, item: T): Timer {
    if (this.size >= MOST_TIMERS) throw new RangeError(`${MOST_TIMERS} timers are waiting, which is the limit.`);
    const timer = new QueuedTimer(item, period, this);
    this.insert(timer, due);
    return timer;
  }

  /** Queues a timer that is not queued. To use one timer again and again saves garbage. */
  insert(timer: QueuedTimer<T>, due: Micros): void {
    timer.due = due;
    timer.order = this.added++;
    if (++this.size <= FEW || !(this.wheel ??= new TimerWheel()).add(timer)) this.heap.add(timer);
    if (this.first === undefined || due < this.first.due) this.first = timer;
  }

  /** Takes the first timer's item. A periodic timer goes back in for its next turn. */
  take(): T {
    const timer = this.first as QueuedTimer<T>;
    if (this.wheel === undefined && timer.period !== 0) {
      timer.due += timer.period;
      timer.order = this.added++;
      this.first = this.heap.reorderFirst();
      return timer.item;
    }
    this.wheel?.turnTo(timer.due);
    this.remove(timer);
    if (timer.period !== 0) this.insert(timer, timer.due + timer.period);
    return timer.item;
  }

  /** The timer must be queued. */
  remove(timer: QueuedTimer): void {
    this.size--;
    if (timer.slot < 0) this.heap.remove(timer);
    else this.wheel!.remove(timer);
    const inHeap = this.heap.first;
    const inWheel = this.wheel?.first;
    this.first = inWheel === undefined || (inHeap !== undefined && precedes(inHeap, inWheel)) ? inHeap : inWheel;
  }

  clear(): void {
    while (this.first !== undefined) this.remove(this.first);
  }
}
