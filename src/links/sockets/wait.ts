import type { Clock } from '../../time/clock.js';
import { formatDuration, type Micros } from '../../time/duration.js';

export type SocketFailure = 'eof' | 'timeout' | 'aborted' | 'closed' | 'peer-failed' | 'error';

/** How every operation fails. For `error`, `code` is the system's, such as `ECONNREFUSED`. */
export class SocketError extends Error {
  override name = 'SocketError';
  readonly code: string | undefined;
  /** For a read: how many of its bytes had come. They are still unread. */
  readonly partial: number | undefined;

  constructor(
    readonly reason: SocketFailure,
    message: string,
    { cause, partial }: { cause?: unknown; partial?: number } = {},
  ) {
    super(message, { cause });
    this.code = (cause as { code?: string } | undefined)?.code;
    this.partial = partial;
  }
}

export interface WaitOptions {
  timeout?: Micros;
  signal?: AbortSignal;
}

/** Callbacks that want to know when something has changed. */
export class Watchers {
  private readonly callbacks = new Set<() => void>();

  add(callback: () => void): () => void {
    const entry = (): void => callback();
    this.callbacks.add(entry);
    return () => void this.callbacks.delete(entry);
  }

  notify(): void {
    for (const callback of this.callbacks) callback();
  }
}

export interface Wait<T> extends WaitOptions {
  clock: Clock;
  /** For messages, as in `reading 4 bytes`. */
  doing: string;
  /** Asks for `callback` whenever `check` may have a new answer, and gives the way to stop. */
  watch(callback: () => void): () => void;
  /** Gives the result, undefined to wait on, or throws. */
  check(): T | undefined;
}

/** The one way this layer waits, so that every wait has a time-out and can be aborted, and leaves nothing behind. */
export function waitFor<T>({ clock, doing, watch, check, timeout, signal }: Wait<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer =
      timeout === undefined || timeout === Infinity
        ? undefined
        : clock.after(timeout, () =>
            fail(new SocketError('timeout', `Timed out after ${formatDuration(timeout)} while ${doing}.`)),
          );
    const unwatch = watch(look);
    signal?.addEventListener('abort', abort);
    if (signal?.aborted) abort();
    else look();

    function look(): void {
      try {
        const result = check();
        if (result === undefined) return;
        finish();
        resolve(result);
      } catch (error) {
        fail(error);
      }
    }
    function abort(): void {
      fail(new SocketError('aborted', `Aborted while ${doing}.`, { cause: signal?.reason }));
    }
    function fail(error: unknown): void {
      finish();
      reject(error);
    }
    function finish(): void {
      timer?.cancel();
      unwatch();
      signal?.removeEventListener('abort', abort);
    }
  });
}

export function pause(clock: Clock, duration: Micros, doing: string, signal?: AbortSignal): Promise<unknown> {
  let over: true | undefined;
  const watch = (callback: () => void): (() => void) => {
    const timer = clock.after(duration, () => ((over = true), callback()));
    return () => timer.cancel();
  };
  return waitFor({ clock, doing, signal, watch, check: () => over });
}
