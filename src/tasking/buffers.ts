import { Channel } from './channel.js';

/** Holds the latest value sent. Reading does not consume it. */
export class SingleBuffer<T> extends Channel {
  constructor(private value: T) {
    super();
  }

  read(): T {
    return this.value;
  }

  send(value: T): void {
    this.value = value;
    this.notify();
  }
}

/** Two slots that take turns, so that a writer can fill one in place while a reader still holds the other. */
export class DoubleBuffer<T> extends Channel {
  private visible: T;
  private spare: T;

  /** Each slot starts as a copy of `initial`. */
  constructor(initial: T) {
    super();
    this.visible = structuredClone(initial);
    this.spare = structuredClone(initial);
  }

  /** The slot that readers cannot see. Fill it, then send it. */
  get hidden(): T {
    return this.spare;
  }

  read(): T {
    return this.visible;
  }

  send(value: T): void {
    this.spare = this.visible;
    this.visible = value;
    this.notify();
  }
}
