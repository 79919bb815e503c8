import type { Session } from '../../bench/session.js';
import type { Micros } from '../../time/duration.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Ends at a signal, when nobody reads the output any more, or after `duration`. Gives the session's failure, if that comes first. */
export function untilStopped({ clock, timeline }: Session, duration?: Micros): Promise<Error | undefined> {
  return new Promise((resolve) => {
    const stop = (): void => end(undefined);
    const end = (failure: Error | undefined): void => {
      // A second Ctrl-C ends the process at once.
      for (const signal of SIGNALS) process.off(signal, stop);
      resolve(failure);
    };
    for (const signal of SIGNALS) process.on(signal, stop);
    process.stdout.on('error', stop);
    timeline.onFailure(end);
    if (timeline.failure) end(timeline.failure);
    if (duration !== undefined) clock.after(duration, stop);
  });
}
