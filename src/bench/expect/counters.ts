// Sequence counters and bad frames.
import type { Gap } from '../../protocol/counters.js';
import { UserError } from '../../support/errors.js';
import { plural } from '../../support/wording.js';
import { formatDuration } from '../../time/duration.js';
import type { Session } from '../session.js';
import type { Channel } from '../traffic/channel.js';
import type { Receiver } from '../traffic/receiver.js';
import { expectMatch, type Timing } from './expect.js';
import { showBadFrame, showSought } from './explain.js';
import { failure } from './seek.js';
import type { Sought } from './sought.js';

const GAPS_SHOWN = 5;

/** The next matches carry these counts. All are due within the same bounds. */
export async function expectCounts(session: Session, sought: Sought, counts: number[], timing: Timing): Promise<void> {
  const { previous } = session;
  for (const [index, expected] of counts.entries()) {
    // `of the previous packet` means the one before this step, for all of them.
    session.previous = previous;
    const what = `${sought.what} with sequence counter ${expected} (number ${index + 1} of ${counts.length})`;
    const match = await expectMatch(session, { ...sought, what }, timing);
    const count = match.receiver!.channel.protocol.count(match.packet!);
    if (!count) throw new UserError(`${match.packet!.name} has no sequence counter.`);
    if (count.value === expected) continue;
    throw failure(
      `Expected ${showSought(sought)} with sequence counters ${counts.join(', ')}.`,
      `Number ${index + 1} has ${count.value} instead of ${expected}: ${match.show()}, at ${formatDuration(match.time)}.`,
    );
  }
}

export function expectTally(
  { counters, countsCompared, label }: Receiver,
  expected: { lost?: number; repeated?: number },
): void {
  const { count, lost, repeated } = counters.total;
  const what = Object.entries(expected).map(([kind, wanted]) => plural(wanted, `${kind} packet`));
  const heading = `Expected the sequence counter of ${label} to ${what.length > 1 ? 'have no gaps' : `show ${what[0]}`}.`;
  if (!countsCompared) {
    throw failure(
      heading,
      `There is nothing to check: that takes two packets of one counter with no reset between them, and ${plural(count, 'packet')} with a counter came.`,
    );
  }
  if ((expected.lost ?? lost) === lost && (expected.repeated ?? repeated) === repeated) return;
  const gaps = [...counters.tallies].flatMap(([key, tally]) => tally.gaps.map((gap) => ({ key, ...gap })));
  throw failure(
    heading,
    `Of ${plural(count, 'packet')}, it shows ${lost} lost and ${repeated} repeated${gaps.length > 0 ? ':' : '.'}`,
    gaps
      .sort((a, b) => a.at! - b.at!)
      .slice(0, GAPS_SHOWN)
      .map(showGap),
  );
}

function showGap({ key, previous, got, missing, at }: Gap & { key: string }): string {
  const what = missing === 0 ? `${got} came again` : `${got} followed ${previous}, so ${missing} missing`;
  return `  at ${formatDuration(at!)}${key ? `, on counter ${key}` : ''}: ${what}`;
}

export function expectBadFrames(channel: Channel, expected: number): void {
  if (channel.badFrames === expected) return;
  const recent = channel.session.receivers
    .filter((receiver) => receiver.channel === channel)
    .flatMap(({ badFrames }) => badFrames);
  throw failure(
    `Expected ${plural(expected, 'bad frame')} on the link of ${channel.name}, but it has seen ${channel.badFrames}.`,
    recent.map(showBadFrame),
  );
}
