// Sentences that failures of all kinds share.
import { plural } from '../../support/wording.js';
import { formatDuration, type Micros } from '../../time/duration.js';
import { showTextOrBytes } from '../describe.js';
import type { Session } from '../session.js';
import type { BadFrame, Receiver } from '../traffic/receiver.js';
import type { Sought } from './sought.js';

const BAD_FRAMES_SHOWN = 3;

/** As in `PONG with token = 1 from obc`. */
export function showSought({ what, receiver }: Sought): string {
  return receiver ? `${what} from ${receiver.label}` : what;
}

export function showTolerance({ tolerance }: Session): string {
  return tolerance > 0 ? `, with ${formatDuration(tolerance)} of tolerance` : '';
}

export function showBadFrame({ time, bytes, reason }: BadFrame): string {
  return `A bad frame came at ${formatDuration(time)}: ${showTextOrBytes(bytes)} (${reason}).`;
}

export function explainBadFrames({ badFrames }: Receiver, deadline: Micros): string[] {
  return badFrames
    .filter(({ time }) => time <= deadline)
    .slice(0, BAD_FRAMES_SHOWN)
    .map(showBadFrame);
}

/** What about the link itself may explain that something did not come. */
export function explainLink(receiver: Receiver, deadline: Micros): string[] {
  const { channel, pending, lastByteAt, label } = receiver;
  const sentences = explainBadFrames(receiver, deadline);
  if (channel.down) {
    sentences.push('The link is down, as a step asked.');
  } else if (lastByteAt === undefined) {
    const check = channel.session.realTime ? ' Check its power, its wiring and the line settings.' : '';
    sentences.push(`By then not one byte had come from ${label} in this scenario.${check}`);
  } else if (pending.length > 0) {
    sentences.push(
      `A frame had begun and not ended, after ${plural(pending.length, 'byte')}: ${showTextOrBytes(pending)}.`,
    );
  }
  return sentences;
}

/** Says so if the host's own stalls between two times are enough to account for a miss of `excess`. */
export function explainLag({ lag, tolerance }: Session, from: Micros, to: Micros, excess: Micros): string[] {
  const stalled = lag.between(from, to);
  if (stalled < excess) return [];
  return [
    `This computer itself lagged by ${formatDuration(stalled)} in that time, which could explain it. Run it on a quieter one, or ${tolerance > 0 ? 'widen the' : 'set a'} tolerance.`,
  ];
}
