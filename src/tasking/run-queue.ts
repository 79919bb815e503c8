import type { Task } from './task.js';

export interface RunQueue {
  add(task: Task): void;
  take(): Task | undefined;
}

/** A ring, because `Array.shift` is slow on the thousands of tasks that one instant may bring. */
class FifoQueue implements RunQueue {
  size = 0;
  private ring: Task[] = new Array<Task>(4);
  private head = 0;

  add(task: Task): void {
    // Doubling by repeating leaves every waiting task in order from `head` on.
    if (this.size === this.ring.length) this.ring = this.ring.concat(this.ring);
    this.ring[(this.head + this.size++) & (this.ring.length - 1)] = task;
  }

  take(): Task | undefined {
    if (this.size === 0) return undefined;
    const task = this.ring[this.head];
    this.head = (this.head + 1) & (this.ring.length - 1);
    this.size--;
    return task;
  }
}

class LifoQueue implements RunQueue {
  private readonly stack: Task[] = [];

  add(task: Task): void {
    this.stack.push(task);
  }

  take(): Task | undefined {
    return this.stack.pop();
  }
}

class PriorityQueue implements RunQueue {
  /** The priorities that have a task waiting, the highest last. */
  private readonly levels: { priority: number; tasks: FifoQueue }[] = [];

  add(task: Task): void {
    const { levels } = this;
    const { priority } = task;
    let index = levels.findLastIndex((level) => level.priority <= priority);
    if (index < 0 || levels[index].priority < priority) levels.splice(++index, 0, { priority, tasks: new FifoQueue() });
    levels[index].tasks.add(task);
  }

  take(): Task | undefined {
    const tasks = this.levels.at(-1)?.tasks;
    if (tasks?.size === 1) this.levels.pop();
    return tasks?.take();
  }
}

export const RUN_QUEUES = { fifo: FifoQueue, lifo: LifoQueue, priority: PriorityQueue };

export type Policy = keyof typeof RUN_QUEUES;
