import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import type * as FakeTimers from '@sinonjs/fake-timers';
import type { Clock, Timer } from '../../time/clock.js';
import { ms } from '../../time/duration.js';

/** What `Date` shows when a scenario starts. */
const EPOCH = Date.UTC(2000, 0, 1);

type TimerName = `${'set' | 'clear'}${'Timeout' | 'Interval' | 'Immediate'}`;

export type Timers = Pick<typeof globalThis, TimerName | 'Date'> & { performance: { now(): number } };

type Callback = (...args: unknown[]) => unknown;

/**
 * A fake-timers clock that `clock` drives. Its timers wait in that clock's queue and not in their own, which
 * would cut every delay to whole milliseconds and run them out of order with the bytes on a line.
 */
export function createTimers(clock: Clock): Timers {
  const { createClock } = createRequire(import.meta.url)('@sinonjs/fake-timers') as typeof FakeTimers;
  const fake = Object.defineProperty(createClock(EPOCH), 'now', { get: () => EPOCH + Math.floor(clock.now / 1000) });
  const byNumber = new Map<number, Handle>();
  let numbered = 0;

  class Handle {
    private timer: Timer;
    private number: number | undefined;

    constructor(private readonly arm: () => Timer) {
      this.timer = arm();
    }

    ref(): this {
      return this;
    }

    unref(): this {
      return this;
    }

    hasRef(): boolean {
      return true;
    }

    refresh(): this {
      this.timer.cancel();
      this.timer = this.arm();
      return this;
    }

    close(): void {
      this.timer.cancel();
      if (this.number !== undefined) byNumber.delete(this.number);
    }

    [Symbol.toPrimitive](): number {
      byNumber.set((this.number ??= ++numbered), this);
      return this.number;
    }
  }

  const delayOf = (delay: unknown): number => ms(Math.max(Number(delay) || 0, 0));
  const setTimeout = (callback: Callback, delay?: number, ...args: unknown[]): Handle =>
    new Handle(() => clock.after(delayOf(delay), () => callback(...args)));
  const setInterval = (callback: Callback, period?: number, ...args: unknown[]): Handle =>
    new Handle(() => clock.every(delayOf(period) || ms(1), () => callback(...args)));
  const clear = (handle?: Handle | number): void =>
    (typeof handle === 'number' ? byNumber.get(handle) : handle)?.close();

  return Object.assign(fake, {
    setTimeout: Object.assign(setTimeout, {
      [promisify.custom]: (delay?: number, value?: unknown) => clock.sleep(delayOf(delay)).then(() => value),
    }),
    setInterval,
    setImmediate: (callback: Callback, ...args: unknown[]) => setTimeout(callback, 0, ...args),
    clearTimeout: clear,
    clearInterval: clear,
    clearImmediate: clear,
    performance: { now: () => clock.now / 1000, timeOrigin: EPOCH },
  }) as unknown as Timers;
}

/** Stands in for `node:timers/promises`. */
export function promisedTimers(timers: Timers): object {
  const setTimeout = (delay?: number, value?: unknown, { signal }: { signal?: AbortSignal } = {}): Promise<unknown> =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      timers.setTimeout(resolve, delay, value);
      signal?.addEventListener('abort', () => reject(signal.reason), { once: true });
    });
  return {
    setTimeout,
    setImmediate: (value?: unknown) => setTimeout(0, value),
    async *setInterval(period = 1, value?: unknown, options?: { signal?: AbortSignal }) {
      for (let due = timers.performance.now() + period; ; due += period) {
        yield await setTimeout(due - timers.performance.now(), value, options);
      }
    },
    scheduler: { wait: (delay: number) => setTimeout(delay), yield: () => setTimeout(0) },
  };
}
