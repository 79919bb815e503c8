import type { Packet } from '../../protocol/protocol.js';
import { formatDuration } from '../../time/duration.js';
import { showPacket } from '../describe.js';
import type { Pattern } from '../expect/pattern.js';
import { failure } from '../expect/seek.js';
import type { Arrival } from '../traffic/inbox.js';
import type { Receiver } from '../traffic/receiver.js';

/**
 * Fails the scenario when a packet that fits `subject` does not fit `rule`, from now on or waiting unclaimed.
 * `claim` says the rule in words. It also fails if no such packet comes at all.
 */
export function requireAlways(receiver: Receiver, subject: Pattern, rule: Pattern, claim: string): void {
  const { session } = receiver.channel;
  const expected = `Expected every ${subject.text} from ${receiver.label} to have ${claim}.`;
  let seen = false;
  const breach = (packet: Packet): string => `It has ${rule.differences(packet).join(', ')}.`;
  const tap = ({ packet, time }: Arrival): void => {
    if (!subject.matches(packet)) return;
    seen = true;
    if (rule.matches(packet)) return;
    session.timeline.fail(failure(expected, `${showPacket(packet)} came at ${formatDuration(time)}.`, breach(packet)));
  };
  receiver.inbox.held.forEach(tap);
  receiver.packetTaps.add(tap);
  session.finalChecks.push(() => {
    if (!seen)
      throw failure(
        `No ${subject.text} came from ${receiver.label} after the rule "${claim}" was given, so it checked nothing.`,
      );
  });
}
