// Several matches, each at its time.
import { UserError } from '../../support/errors.js';
import { formatDuration, type Micros } from '../../time/duration.js';
import type { Session } from '../session.js';
import { checkOf } from './expect.js';
import { explainLag, showSought, showTolerance } from './explain.js';
import { failure, inquire, RUN_ON, seek, type Search } from './seek.js';
import type { Match, Sought } from './sought.js';

/** When a match is due: from `earliest` to `latest` after `origin`, before any tolerance. */
interface Slot {
  origin: Micros;
  earliest?: Micros;
  latest: Micros;
  /** Says when a match came, given the time since the origin. */
  say(elapsed: string): string;
}

/** The slots that the next match must fit, all of them, given how many have come, the first and the last. */
type Slots = (count: number, first: Match | undefined, last: Match | undefined) => Slot[];

const plusMinus = (margin: Micros): string => (margin > 0 ? ` ± ${formatDuration(margin)}` : '');

/** The next matches, at times that count from the scenario's start. */
export async function expectAt(session: Session, sought: Sought, times: Micros[], margin: Micros): Promise<void> {
  await session.act();
  const expected = `at ${times.map(formatDuration).join(', ')}${plusMinus(margin)}`;
  await expectSeries(session, sought, times.length, `${showSought(sought)} ${expected}`, (count) => [
    {
      origin: session.start,
      earliest: times[count] - margin,
      latest: times[count] + margin,
      say: (time) => `at ${time}`,
    },
  ]);
}

/** The next `total` matches, a period apart. The tolerance is not added up, so that it cannot hide a wrong period. */
export async function expectEvery(
  session: Session,
  sought: Sought,
  total: number,
  period: Micros,
  margin: Micros,
): Promise<void> {
  if (total < 2) throw new UserError('A period shows only between two packets or more.');
  const start = await session.act();
  const apart = ({ time }: Match, periods: number, which: string): Slot => ({
    origin: time,
    earliest: periods * (period - margin),
    latest: periods * (period + margin),
    say: (elapsed) => `${elapsed} after ${which}`,
  });
  const expected = `${total} ${showSought(sought)} every ${formatDuration(period)}${plusMinus(margin)}`;
  await expectSeries(session, sought, total, expected, (count, first, last) => {
    if (!first || !last)
      return [{ origin: start, latest: 2 * period, say: (elapsed) => `${elapsed} after the step began` }];
    const interval = apart(last, 1, 'the one before');
    return count === total - 1 && count > 1
      ? [interval, apart(first, count, `the first, over ${count} intervals`)]
      : [interval];
  });
}

async function expectSeries(
  session: Session,
  sought: Sought,
  total: number,
  what: string,
  slotsFor: Slots,
): Promise<void> {
  const { tolerance } = session;
  const spare = ({ origin, earliest = -Infinity, latest }: Slot, { time }: Match): Micros =>
    Math.min(time - origin - earliest, origin + latest - time);
  let count = 0;
  let first: Match | undefined;
  let slots = slotsFor(0, undefined, undefined);
  let tightest: { slot: Slot; match: Match; spare: Micros } | undefined;

  const search: Search = {
    after: 0,
    deadline: () => slots[0].origin + slots[0].latest + tolerance,
    claim(match) {
      for (const slot of slots) {
        if (!tightest || spare(slot, match) < tightest.spare) tightest = { slot, match, spare: spare(slot, match) };
      }
      if (tightest!.spare < -tolerance || ++count === total) return false;
      slots = slotsFor(count, (first ??= match), match);
      return true;
    },
  };
  const inTime = await seek(session, sought, search);
  const { late, nearest } = inTime ? { late: undefined, nearest: [] } : await inquire(session, sought, search);
  const { slot, match } = inTime ? tightest! : { slot: slots[0], match: late };
  session.recordCheck(checkOf(session, sought, slot, match, count === total));
  if (count === total) return;

  const expected = `Expected ${what}${showTolerance(session)}.`;
  const which = `Number ${count + 1} of ${total}`;
  if (!match) {
    const due = formatDuration(slot.origin + slot.latest);
    throw failure(
      expected,
      `${which} was due by ${due}, and did not come, nor in the ${formatDuration(RUN_ON)} after that.`,
      nearest,
    );
  }
  const excess = -spare(slot, match);
  const elapsed = match.time - slot.origin;
  throw failure(
    expected,
    `${which} came ${slot.say(formatDuration(elapsed))}, ${formatDuration(excess)} ${elapsed > slot.latest ? 'late' : 'early'}: ${match.show()}.`,
    explainLag(session, slot.origin, match.time, excess - tolerance),
    nearest,
  );
}
