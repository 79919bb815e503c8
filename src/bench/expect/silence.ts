// What must not come.
import { plural } from '../../support/wording.js';
import { formatDuration, type Micros } from '../../time/duration.js';
import { showPacket, showTextOrBytes } from '../describe.js';
import type { Session } from '../session.js';
import type { Arrival } from '../traffic/inbox.js';
import { FRAME_PAUSE, type BadFrame, type Receiver } from '../traffic/receiver.js';
import { showBadFrame, showSought } from './explain.js';
import { anyPacket } from './packets.js';
import type { Pattern } from './pattern.js';
import { failure, INPUT_DELAY } from './seek.js';
import type { Sought } from './sought.js';

interface Breach {
  time: Micros;
  sentence: string;
}

/** Fails on a match from the window's opening until `duration` from now, and on a bad frame that may have been one. */
export async function expectSilence(session: Session, sought: Sought, duration: Micros): Promise<void> {
  await keepSilence(session, sought, duration, `no ${showSought(sought).replace(/^(a|the) /, '')}`, (opening, end) => {
    const last = sought.unfinished?.();
    const stalled = last && last.time >= opening && last.time <= end - FRAME_PAUSE;
    return stalled ? { time: last.time, sentence: `${last.show()} came at ${formatDuration(last.time)}.` } : undefined;
  });
}

/** Fails on any packet, and also on bytes that never became one, such as a prompt or the noise of a wrong baud rate. */
export async function expectNothing(session: Session, receiver: Receiver, duration: Micros): Promise<void> {
  await keepSilence(session, anyPacket(receiver), duration, `nothing from ${receiver.label}`, (opening, end) => {
    const { pending, lastByteAt = -1, text } = receiver;
    if (pending.length === 0 || lastByteAt < opening || text.cursor === text.end) return undefined;
    const firstAt = text.arrivalBefore(Math.max(text.end - pending.length, text.start) + 1).time;
    // A frame that began just now may yet end, after the silence.
    const mayEnd = lastByteAt > end - FRAME_PAUSE && firstAt > end - Math.max(duration / 2, FRAME_PAUSE);
    if (mayEnd) return undefined;
    const sentence = `${plural(pending.length, 'byte')} came, up to ${formatDuration(lastByteAt)}, and made no packet: ${showTextOrBytes(pending)}.`;
    return { time: Math.min(lastByteAt, end), sentence };
  });
}

async function keepSilence(
  session: Session,
  sought: Sought,
  duration: Micros,
  what: string,
  lastLook: (opening: Micros, end: Micros) => Breach | undefined,
): Promise<void> {
  const { receiver } = sought;
  const start = await session.act();
  const [opening, end] = [Math.min(session.windowOpensAt, start), start + duration];
  // What waited while this computer stalled across the end may have come before the end.
  const counts = (time: Micros): boolean =>
    time <= end || time <= (session.lag.endOfStallAt(end) ?? -Infinity) + INPUT_DELAY;
  const judgedAt = (): Micros => {
    const framed = receiver?.idleAt !== undefined && receiver.lastByteAt! <= end ? receiver.idleAt : end;
    if (session.live) session.lag.probe(session.clock.now);
    return session.realTime
      ? Math.max(framed, end, session.lag.endOfStallAt(end) ?? end) + INPUT_DELAY
      : Math.max(framed, end);
  };

  const breach =
    (await session.timeline.race<Breach>(judgedAt, (found) => {
      const onBadFrame = (frame: BadFrame): void => {
        if (frame.planned || !counts(frame.time)) return;
        found({
          time: frame.time,
          sentence: `${showBadFrame(frame)}\nNo fault step caused it, and it may have been what must not come.`,
        });
      };
      const stop = sought.watch((match) => {
        if (!counts(match.time)) return 'leave';
        const when =
          match.time < start
            ? 'before this step began, but after the last send, wait, silence or reset'
            : `${formatDuration(match.time - start)} into the silence`;
        found({ time: match.time, sentence: `${match.show()} came at ${formatDuration(match.time)}, ${when}.` });
        return 'done';
      });
      receiver?.badFrames.forEach(onBadFrame);
      receiver?.badFrameTaps.add(onBadFrame);
      session.openWindow(end + 1);
      return () => {
        stop();
        receiver?.badFrameTaps.delete(onBadFrame);
      };
    })) ?? lastLook(opening, end);

  const device = receiver?.channel.name;
  session.recordCheck({
    device,
    what,
    origin: start,
    earliest: opening,
    latest: end,
    actual: breach?.time,
    silence: true,
    passed: !breach,
  });
  if (breach)
    throw failure(
      `Expected ${what} for ${formatDuration(duration)}, from ${formatDuration(start)} to ${formatDuration(end)}.`,
      breach.sentence,
    );
  session.endQuiet(end, 'the end of the silence');
}

/** Fails the scenario if a match comes from now on, claimed or not, or is waiting unclaimed. */
export function forbid(receiver: Receiver, pattern: Pattern): void {
  const { timeline } = receiver.channel.session;
  const tap = ({ packet, time }: Arrival): void => {
    if (!pattern.matches(packet)) return;
    timeline.fail(
      failure(
        `Expected never to receive ${pattern.text} from ${receiver.label}.`,
        `${showPacket(packet, receiver.channel.protocol)} came at ${formatDuration(time)}.`,
      ),
    );
  };
  receiver.inbox.held.forEach(tap);
  receiver.packetTaps.add(tap);
}
