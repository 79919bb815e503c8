// One match, within bounds.
import { UserError } from '../../support/errors.js';
import { formatDuration, type Micros } from '../../time/duration.js';
import type { TimingCheck } from '../../trace/format.js';
import type { Origin, Session } from '../session.js';
import type { Device } from '../traffic/device.js';
import type { Sent } from '../traffic/sender.js';
import type { Condition } from './condition.js';
import { explainLag, showSought, showTolerance } from './explain.js';
import { Pattern } from './pattern.js';
import { failure, inquire, RUN_ON, seek, type Search } from './seek.js';
import type { Match, Sought } from './sought.js';

/** The last send that fits. */
interface NamedSend {
  packet: string;
  to?: Device;
  conditions?: Condition[];
}

export interface Timing {
  earliest?: Micros;
  latest: Micros;
  /** What the bounds count from, if not the mark: the previous packet, the last send that fits, or one given send. */
  origin?: 'previous' | NamedSend | { sent: Sent };
  /** The match must follow the previous packet. */
  ordered?: boolean;
}

/** Claims the earliest match. Throws an explanation if that is too early, or if none comes in time. */
export async function expectMatch(session: Session, sought: Sought, timing: Timing): Promise<Match> {
  const attempt = await begin(session, sought, timing);
  const { origin, search, expected } = attempt;
  const since = (match: Match): string => `${formatDuration(Math.abs(match.time - origin.time))}`;
  const match = await attempt.run();
  if (match) return match;

  const { late, nearest } = await inquire(session, sought, search);
  attempt.check(late, false);
  if (!late) throw failure(expected, `None came, nor in the ${formatDuration(RUN_ON)} after that.`, nearest);
  throw failure(
    expected,
    `It came after ${since(late)}, ${formatDuration(late.time - origin.time - timing.latest)} late: ${late.show()}.`,
    explainLag(session, origin.time, late.time, late.time - search.deadline()),
    nearest,
  );
}

/** As `expectMatch`, but a time-out gives undefined, and moves the mark so that another try has its full time. */
export async function tryMatch(session: Session, sought: Sought, timing: Timing): Promise<Match | undefined> {
  const { run, search } = await begin(session, sought, timing);
  const match = await run();
  if (match) return match;
  session.replay?.requireRecordUntil(search.deadline());
  session.setMark(Math.max(search.deadline(), session.mark.time), `giving up on ${sought.what}`);
  return undefined;
}

interface Attempt {
  origin: Origin;
  search: Search;
  expected: string;
  run(): Promise<Match | undefined>;
  check(match: Match | undefined, passed: boolean): void;
}

async function begin(session: Session, sought: Sought, timing: Timing): Promise<Attempt> {
  const { earliest, latest } = timing;
  if (earliest !== undefined && earliest > latest) {
    throw new UserError(
      `Nothing is between ${formatDuration(earliest)} and ${formatDuration(latest)}: give the earlier time first.`,
    );
  }
  await session.act();
  const { tolerance } = session;
  const { origin, after, from } = originOf(session, sought, timing);
  const bounds =
    earliest === undefined
      ? `within ${formatDuration(latest)} of`
      : `between ${formatDuration(earliest)} and ${formatDuration(latest)} after`;
  const following = timing.ordered ? `, following ${session.previous!.show()},` : '';
  const expected = `Expected ${showSought(sought)}${following} ${bounds} ${origin.text}${showTolerance(session)}.`;
  let claimed: Match | undefined;
  const search: Search = {
    after,
    from,
    deadline: () => origin.time + latest + tolerance,
    claim: (match) => !(claimed = match),
  };
  const check = (match: Match | undefined, passed: boolean): void =>
    session.recordCheck(checkOf(session, sought, { origin: origin.time, earliest, latest }, match, passed));

  async function run(): Promise<Match | undefined> {
    await seek(session, sought, search);
    if (!claimed) return undefined;
    const elapsed = claimed.time - origin.time;
    const early = (earliest ?? -Infinity) - elapsed;
    check(claimed, early <= tolerance);
    if (early <= tolerance) return claimed;
    const when = elapsed < 0 ? `${formatDuration(-elapsed)} before that` : `after ${formatDuration(elapsed)}`;
    throw failure(expected, `It came ${when}, ${formatDuration(early)} early: ${claimed.show()}.`);
  }
  return { origin, search, expected, run, check };
}

/** For the trace. `earliest` and `latest` count from `origin`. */
export function checkOf(
  session: Session,
  { what, receiver }: Sought,
  { origin, earliest, latest }: { origin: Micros; earliest?: Micros; latest: Micros },
  match: Pick<Match, 'time'> | undefined,
  passed: boolean,
): TimingCheck {
  const elapsed = match && match.time - origin;
  const outside = elapsed !== undefined && (elapsed > latest || elapsed < (earliest ?? -Infinity));
  return {
    device: receiver?.channel.name,
    what,
    origin,
    earliest: earliest === undefined ? undefined : origin + earliest,
    latest: origin + latest,
    actual: match?.time,
    passed,
    tolerated: (passed && outside) || undefined,
    beforeMark: (session.realTime && origin === session.mark.time && elapsed !== undefined && elapsed < 0) || undefined,
  };
}

function originOf(
  session: Session,
  sought: Sought,
  { origin, ordered }: Timing,
): { origin: Origin } & Pick<Search, 'after' | 'from'> {
  const { previous, mark } = session;
  if ((ordered || origin === 'previous') && !previous)
    throw new UserError('There is no previous packet: no step has received one yet.');
  const after = ordered || origin === 'previous' ? previous!.order : 0;
  if (origin === undefined) return { origin: mark, after };
  if (origin === 'previous') {
    return {
      origin: { time: previous!.time, text: `the previous packet (at ${formatDuration(previous!.time)})` },
      after,
    };
  }

  const { sent, text } =
    'sent' in origin ? { sent: origin.sent, text: origin.sent.packet?.name } : findSend(session, sought, origin);
  return {
    origin: { time: sent.end, text: `the end of sending ${text} (at ${formatDuration(sent.end)})` },
    after: Math.max(after, sent.order),
    from: sent.earliestAnswer,
  };
}

/** Of sends to several devices, it takes that to the default device, or else to the one that is to answer. */
function findSend(
  session: Session,
  { receiver }: Sought,
  { packet: written, to, conditions }: NamedSend,
): { sent: Sent; text: string } {
  const patterns = new Map<object, Pattern>();
  let mistake: unknown;
  for (const device of to ? [to] : session.devices.values()) {
    try {
      patterns.set(device, new Pattern(device.protocol, 'toDevice', written, conditions));
    } catch (error) {
      mistake ??= error;
    }
  }
  if (patterns.size === 0) throw mistake;
  const [{ text }] = patterns.values();
  const sends = [...patterns].flatMap(
    ([device, pattern]) =>
      session.sends.findLast((sent) => sent.device === device && sent.packet && pattern.matches(sent.packet)) ?? [],
  );
  if (sends.length === 0)
    throw new UserError(`${text} is not among the last packets sent, so nothing can be timed from it.`);
  if (sends.length === 1) return { sent: sends[0], text };
  const sentTo = (wanted: object | undefined): Sent | undefined => sends.find(({ device }) => device === wanted);
  const sent = sentTo(session.defaultDevice) ?? sentTo(receiver?.channel);
  if (sent) return { sent, text: `${text} to ${sent.device.name}` };
  throw new UserError(
    `${text} was sent to several devices. Say which, as in "of ${written} to ${sends[0].device.name}".`,
  );
}
