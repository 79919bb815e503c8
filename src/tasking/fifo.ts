import { Channel, wholeNumber } from './channel.js';
import type { Task } from './task.js';

/** An item that was popped. It takes up room in its FIFO until it is released. */
export interface FifoItem<T> {
  readonly value: T;
  /** Safe to call more than once. */
  release(): void;
}

export interface FifoReader<T> {
  /** The oldest item, if there is one. */
  pop(): FifoItem<T> | undefined;
  /** Pops and releases in one go. */
  take(): T | undefined;
}

/** The items that one reader has yet to pop. Only the first `revealed` can be seen. */
class Unread<T> implements FifoReader<T> {
  readonly items: FifoItem<T>[] = [];

  constructor(public revealed: number) {}

  pop(): FifoItem<T> | undefined {
    if (this.revealed === 0 || this.items.length === 0) return undefined;
    this.revealed--;
    return this.items.shift();
  }

  take(): T | undefined {
    const item = this.pop();
    item?.release();
    return item?.value;
  }
}

/** A queue of fixed capacity. Its items go to whoever pops them or, once it has readers, to every reader. */
export class Fifo<T> extends Channel implements FifoReader<T> {
  private readonly shared = new Unread<T>(Infinity);
  private readonly readers = new Map<Task, Unread<T>>();
  private used = 0;

  constructor(readonly capacity: number) {
    super();
    wholeNumber("A FIFO's capacity", capacity, 1);
  }

  /** The slots in use: items waiting, and those popped but not yet released. */
  get size(): number {
    return this.used;
  }

  /** When full, it drops the value, notifies nobody and returns false. */
  send(value: T): boolean {
    if (this.used === this.capacity) return false;
    this.used++;
    const receivers = this.readers.size > 0 ? this.readers.values() : [this.shared];
    const holders = new Set(receivers);
    for (const holder of holders) {
      const release = (): void => {
        if (holders.delete(holder) && holders.size === 0) this.used--;
      };
      holder.items.push({ value, release });
    }
    this.notify();
    return true;
  }

  pop(): FifoItem<T> | undefined {
    return this.shared.pop();
  }

  take(): T | undefined {
    return this.shared.take();
  }

  /** A task's own view of the items. Each of its runs reveals as many more as its input counted. */
  reader(task: Task): FifoReader<T> {
    const known = this.readers.get(task);
    if (known) return known;
    if (!task.inputs.some((input) => input.channels.includes(this))) {
      throw new Error(`The task "${task.name}" cannot read a FIFO that none of its inputs listens to.`);
    }
    if (this.used > 0) throw new Error(`Attach the reader of "${task.name}" while the FIFO is empty.`);
    const reader = new Unread<T>(0);
    this.readers.set(task, reader);
    return reader;
  }

  override beforeRun(task: Task, count: number): void {
    const reader = this.readers.get(task);
    if (reader) reader.revealed = Math.min(reader.revealed + count, reader.items.length);
  }
}
