import { setImmediate as nextTurn } from 'node:timers/promises';
import { UserError } from '../support/errors.js';
import { formatDuration, type Micros } from '../time/duration.js';
import type { Session } from './session.js';

const LONGEST_INTERVAL_MS = 2 ** 31 - 1;

/** Awaits a step or a hook, but rejects once the scenario fails, or once it goes `patience` without waiting for the bench. */
export function supervise(session: Session, work: PromiseLike<unknown>, patience: Micros): Promise<unknown> {
  const { timeline } = session;
  let watchdog: NodeJS.Timeout;
  let stopListening: () => void;
  return new Promise((resolve, reject) => {
    let { waitsBegun } = timeline;
    const look = (): void => {
      if (!session.busy && timeline.waitsBegun === waitsBegun) reject(hung(patience));
      ({ waitsBegun } = timeline);
    };
    watchdog = setInterval(look, Math.min(patience / 1000, LONGEST_INTERVAL_MS));
    // A turn later, so that a step that is running on after its own failure gets to tell that one first.
    stopListening = timeline.onFailure((error) => void nextTurn(error).then(reject));
    work.then(resolve, reject);
  }).finally(() => {
    clearInterval(watchdog);
    stopListening();
  });
}

function hung(patience: Micros): UserError {
  return new UserError(
    `This step did not end, and did not wait for the bench, for ${formatDuration(patience)}. ` +
      'Simulated time moves only while a step awaits the bench. If it needs longer, set stepTimeout in the bench file.',
  );
}
