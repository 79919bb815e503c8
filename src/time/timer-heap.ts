import type { QueuedTimer } from './timer-queue.js';

export const precedes = (a: QueuedTimer, b: QueuedTimer): boolean =>
  a.due < b.due || (a.due === b.due && a.order < b.order);

/** A binary heap whose timers know their places, so that any of them can be removed. */
export class TimerHeap {
  /** Its first `size` places count. It never shrinks, since a list of two or three would do so at every turn. */
  private readonly timers: QueuedTimer[] = [];
  private size = 0;

  get first(): QueuedTimer | undefined {
    return this.size > 0 ? this.timers[0] : undefined;
  }

  add(timer: QueuedTimer): void {
    this.rise(timer, this.size++);
  }

  remove(timer: QueuedTimer): void {
    const { index } = timer;
    timer.index = -1;
    const last = this.timers[--this.size];
    if (last === timer) return;
    this.sink(last, index);
    if (index > 0) this.rise(last, last.index);
  }

  /** Moves the first timer, which has been put off, to its new place. Gives the new first. */
  reorderFirst(): QueuedTimer {
    this.sink(this.timers[0], 0);
    return this.timers[0];
  }

  private rise(timer: QueuedTimer, index: number): void {
    const { timers } = this;
    while (index > 0) {
      const above = (index - 1) >> 1;
      if (!precedes(timer, timers[above])) break;
      (timers[index] = timers[above]).index = index;
      index = above;
    }
    (timers[index] = timer).index = index;
  }

  private sink(timer: QueuedTimer, index: number): void {
    const { timers, size } = this;
    for (let below = 2 * index + 1; below < size; below = 2 * index + 1) {
      if (below + 1 < size && precedes(timers[below + 1], timers[below])) below++;
      if (!precedes(timers[below], timer)) break;
      (timers[index] = timers[below]).index = index;
      index = below;
    }
    (timers[index] = timer).index = index;
  }
}
