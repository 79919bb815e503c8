// The waiting that all expectations share.
import { UserError } from '../../support/errors.js';
import { ms, seconds, type Micros } from '../../time/duration.js';
import type { Session } from '../session.js';
import { explainBadFrames, showBadFrame } from './explain.js';
import type { Match, Sought } from './sought.js';

/** How long a failed step runs on, to tell a late match from none. */
export const RUN_ON = seconds(1);
/** What the operating system has for us reaches the bench within this time. */
export const INPUT_DELAY = ms(2);

export interface Search {
  /** A match must be later in order than this. */
  after: number;
  /** And not earlier than this. `after` moves past one that is. */
  from?: Micros;
  /** The last time that counts, tolerance included. It may recede as matches come. */
  deadline(): Micros;
  /** Gets each match that is in time, and says whether it wants another. */
  claim(match: Match): boolean;
}

/** Whether `claim` had enough before the deadline. */
export async function seek(session: Session, sought: Sought, search: Search): Promise<boolean> {
  const { from = -Infinity, deadline, claim } = search;
  session.sending = false;
  const listen = (found: (done: true) => void): (() => void) =>
    sought.watch((match) => {
      if (match.time < from) search.after = Math.max(search.after, match.order);
      if (match.order <= search.after || match.time > deadline()) return 'leave';
      session.previous = match;
      if (claim(match)) return 'more';
      found(true);
      return 'done';
    });
  // A frame that ends by silence is known only some time after its last byte, which is the one that counts.
  const judgedAt = (): Micros => {
    const { idleAt, lastByteAt } = sought.receiver ?? {};
    return idleAt !== undefined && lastByteAt! <= deadline() ? Math.max(deadline(), idleAt) : deadline();
  };
  return (await session.timeline.race(judgedAt, listen)) ?? false;
}

/** After a search has failed: what came nearest before the deadline, and the first match after it. */
export async function inquire(
  session: Session,
  sought: Sought,
  { after, deadline }: Search,
): Promise<{ late?: Match; nearest: string[] }> {
  const end = deadline();
  const nearest = sought.explain(end, after);
  const damage = sought.receiver ? explainBadFrames(sought.receiver, end) : [];
  session.recent.freeze(end);
  const listen = (found: (match: Match) => void): (() => void) =>
    sought.watch((match) => {
      if (match.order <= after || match.time > end + RUN_ON) return 'leave';
      found(match);
      return 'done';
    });
  // The step has failed already: whatever goes wrong from here on is not the news.
  const late = await session.timeline.race(() => end + RUN_ON, listen).catch(() => undefined);
  if (late) return { late, nearest: damage };
  // The answer may have been both late and damaged.
  const lateDamage = damage.length === 0 && sought.receiver?.badFrames.find(({ time }) => time <= end + RUN_ON);
  if (lateDamage) nearest.push(showBadFrame(lateDamage));
  return { nearest: [...nearest, ...(session.replay?.explainUntil(end) ?? [])] };
}

export function failure(...sentences: (string | string[])[]): UserError {
  return new UserError(sentences.flat().join('\n'));
}
