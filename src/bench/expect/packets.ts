import { plural } from '../../support/wording.js';
import { formatDuration, type Micros } from '../../time/duration.js';
import { showPacket } from '../describe.js';
import type { Arrival } from '../traffic/inbox.js';
import type { Receiver } from '../traffic/receiver.js';
import type { Condition } from './condition.js';
import { explainLink } from './explain.js';
import { Pattern } from './pattern.js';
import type { Match, Sought } from './sought.js';

export function patternFor(receiver: Receiver, written: string, conditions?: readonly Condition[]): Pattern {
  return new Pattern(receiver.channel.protocol, receiver.direction, written, conditions);
}

function matchOf(receiver: Receiver, { packet, time, order }: Arrival): Match {
  return { time, order, packet, receiver, show: () => showPacket(packet, receiver.channel.protocol) };
}

/** A packet that fits any of the patterns. */
export function packets(receiver: Receiver, ...patterns: Pattern[]): Sought {
  return {
    what: patterns.map(({ text }) => text).join(' or '),
    receiver,
    watch: (take) =>
      receiver.inbox.watch(
        (name) => patterns.some((pattern) => pattern.fits(name)),
        (arrival) =>
          patterns.some((pattern) => pattern.matches(arrival.packet)) ? take(matchOf(receiver, arrival)) : 'leave',
      ),
    explain: (deadline, after) => [
      ...patterns.flatMap((pattern) => nearMisses(receiver, pattern, deadline, after)),
      ...explainLink(receiver, deadline),
    ],
  };
}

/** Any packet, but for a line that a text step has read. */
export function anyPacket(receiver: Receiver): Sought {
  const unread = ({ textOffset }: Arrival): boolean =>
    !receiver.channel.protocol.text.framed || textOffset >= receiver.text.cursor;
  return {
    what: 'packet',
    receiver,
    watch: (take) =>
      receiver.inbox.watch(
        () => true,
        (arrival) => (unread(arrival) ? take(matchOf(receiver, arrival)) : 'leave'),
      ),
    explain: (deadline) => explainLink(receiver, deadline),
  };
}

function nearMisses({ inbox, channel }: Receiver, pattern: Pattern, deadline: Micros, after: number): string[] {
  const { name } = pattern;
  const at = ({ time }: Arrival): string => `at ${formatDuration(time)}`;
  const came = inbox.held.filter(({ time }) => time <= deadline);
  const namesakes = came.filter(({ packet }) => pattern.fits(packet.name));
  const sentences: string[] = [];

  const tooSoon = namesakes.findLast(({ packet, order }) => order <= after && pattern.matches(packet));
  if (tooSoon) sentences.push(`A match came ${at(tooSoon)}, but that was before what it has to follow.`);

  const wrong = namesakes
    .map((arrival) => ({ arrival, differences: pattern.differences(arrival.packet) }))
    .filter(({ differences }) => differences.length > 0);
  if (wrong.length > 0) {
    const { arrival, differences } = wrong.reduce((best, next) =>
      next.differences.length <= best.differences.length ? next : best,
    );
    const which =
      wrong.length === 1
        ? `One ${name} came, ${at(arrival)}, but it`
        : `${wrong.length} ${name} came. The nearest, ${at(arrival)},`;
    sentences.push(`${which} had ${differences.join(' and ')}.`);
  }

  const claimed = inbox.claimed.findLast(({ packet }) => pattern.matches(packet));
  if (claimed)
    sentences.push(`The match that came ${at(claimed)} was already claimed: one packet meets one expectation.`);

  const missed = [...inbox.missed.values()].findLast(({ packet }) => pattern.matches(packet));
  if (missed) {
    const opening = formatDuration(channel.session.windowOpensAt);
    sentences.push(
      `A match came ${at(missed)}, but only what comes after the last send, wait, silence or reset (${opening}) counts.`,
    );
  }

  if (namesakes.length === 0 && came.length > 0) {
    const counts = new Map<string, number>();
    for (const { packet } of came) counts.set(packet.name, (counts.get(packet.name) ?? 0) + 1);
    const others = [...counts].slice(0, 8).map(([other, count]) => `${count} ${other}`);
    sentences.push(`${plural(came.length, 'other packet')} came: ${others.join(', ')}.`);
  }
  return sentences;
}
