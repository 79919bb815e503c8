import type { Timer } from './clock.js';
import type { Micros } from './duration.js';

export class QueuedTimer implements Timer {
  /** Breaks ties between timers that are due together. */
  order = 0;
  /** Place in the heap, or -1 once out of it. */
  index = -1;

  constructor(
    private readonly queue: TimerQueue,
    public due: Micros,
    readonly period: Micros,
    readonly callback: () => unknown,
  ) {}

  cancel(): void {
    this.queue.remove(this);
  }
}

const precedes = (a: QueuedTimer, b: QueuedTimer): boolean => a.due < b.due || (a.due === b.due && a.order < b.order);

/** Timers in the order they are due, and in the order they were added within one instant. A binary heap. */
export class TimerQueue {
  private readonly heap: QueuedTimer[] = [];
  private added = 0;

  /** When the first timer is due, or Infinity. */
  get nextDue(): Micros {
    return this.heap.length > 0 ? this.heap[0].due : Infinity;
  }

  add(due: Micros, period: Micros, callback: () => unknown): Timer {
    const timer = new QueuedTimer(this, due, period, callback);
    timer.order = this.added++;
    this.heap.push(timer);
    this.rise(timer, this.heap.length - 1);
    return timer;
  }

  /** Takes the first timer's callback. A periodic timer goes back in for its next turn. */
  take(): () => unknown {
    const timer = this.heap[0];
    if (timer.period === 0) {
      this.remove(timer);
    } else {
      timer.due += timer.period;
      timer.order = this.added++;
      this.sink(timer, 0);
    }
    return timer.callback;
  }

  remove(timer: QueuedTimer): void {
    const { index } = timer;
    if (index < 0) return;
    timer.index = -1;
    const last = this.heap.pop()!;
    if (last === timer) return;
    this.sink(last, index);
    this.rise(last, last.index);
  }

  clear(): void {
    for (const timer of this.heap.splice(0)) timer.index = -1;
  }

  private rise(timer: QueuedTimer, index: number): void {
    const { heap } = this;
    while (index > 0) {
      const above = (index - 1) >> 1;
      if (!precedes(timer, heap[above])) break;
      (heap[index] = heap[above]).index = index;
      index = above;
    }
    (heap[index] = timer).index = index;
  }

  private sink(timer: QueuedTimer, index: number): void {
    const { heap } = this;
    for (let below = 2 * index + 1; below < heap.length; below = 2 * index + 1) {
      if (below + 1 < heap.length && precedes(heap[below + 1], heap[below])) below++;
      if (!precedes(heap[below], timer)) break;
      (heap[index] = heap[below]).index = index;
      index = below;
    }
    (heap[index] = timer).index = index;
  }
}
