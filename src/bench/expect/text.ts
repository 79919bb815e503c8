import { messageOf, UserError } from '../../support/errors.js';
import { formatDuration, type Micros } from '../../time/duration.js';
import { showText } from '../describe.js';
import type { Receiver } from '../traffic/receiver.js';
import type { TextStream } from '../traffic/text-stream.js';
import { explainLink } from './explain.js';
import type { Match, Sought } from './sought.js';

const LF = 0x0a;
const LINES_SHOWN = 8;
const BYTES_SHOWN = 2048;

/** Looks for the next match that begins at `cursor` or later and ends after `from`, and gives where it ends. */
type Search = (
  stream: TextStream,
  cursor: number,
  from: number,
) => { end: number; groups: Record<string, string> } | undefined;

export interface TextSought extends Sought {
  receiver: Receiver;
  search: Search;
}

/** These very bytes, anywhere in the stream. */
export function text(receiver: Receiver, wanted: Uint8Array): TextSought {
  if (wanted.length === 0) throw new UserError('The text is empty, so it would match anything.');
  const shown = Buffer.from(wanted).toString();
  return sought(receiver, `the text ${showText(shown)}`, (stream, cursor, from) => {
    const start = stream.find(wanted, Math.max(cursor, from - wanted.length + 1));
    return start < 0 ? undefined : { end: start + wanted.length, groups: { text: shown } };
  });
}

/** A line, or what the cursor has left of one, without its line end. */
export function line(receiver: Receiver, pattern: string | RegExp): TextSought {
  const expression = compile(pattern);
  const groupsFrom = (stream: TextStream, cursor: number, end: number): Record<string, string> | undefined => {
    const before = stream.slice(cursor, end);
    const content = before.toString('utf8', before.lastIndexOf(LF) + 1).replace(/^\r+|\r+$/g, '');
    const match = expression.exec(content);
    if (!match) return undefined;
    // A group that took no part in the match is empty.
    const groups = Object.entries(match.groups ?? {}).map(([name, value = '']) => [name, value] as const);
    return { text: content, ...Object.fromEntries(groups) };
  };
  // Where an echo was hidden, a line begins after the prompt.
  const groupsOf = (stream: TextStream, cursor: number, end: number): Record<string, string> | undefined => {
    const afterEcho = stream.lastBreak(end);
    return (afterEcho > cursor ? groupsFrom(stream, afterEcho, end) : undefined) ?? groupsFrom(stream, cursor, end);
  };
  const search: Search = (stream, cursor, from) => {
    for (let end = stream.find(LF, from); end >= 0; end = stream.find(LF, end + 1)) {
      const groups = groupsOf(stream, cursor, end);
      if (groups) return { end: end + 1, groups };
    }
    return undefined;
  };
  const unfinished = (): Match | undefined => {
    const { text: stream } = receiver;
    const text = groupsOf(stream, stream.cursor, stream.end)?.text;
    return text
      ? { ...stream.arrivalBefore(stream.end), show: () => `${showText(text)}, with no line end,` }
      : undefined;
  };
  return {
    ...sought(receiver, `a line matching "${typeof pattern === 'string' ? pattern : pattern.source}"`, search),
    unfinished,
  };
}

/** Fails the scenario on a match that is waiting unread, or that comes from now on, whatever other steps read. */
export function forbidText({ what, receiver, search, unfinished }: TextSought): void {
  const { text: stream, channel, label } = receiver;
  const { timeline, finalChecks, windowOpensAt } = channel.session;
  const { cursor } = stream;
  const fail = (shown: string, time: Micros): void =>
    timeline.fail(
      new UserError(`Expected never to receive ${what} from ${label}.\n${shown} came at ${formatDuration(time)}.`),
    );
  let from = Math.max(cursor, stream.windowStart);
  stream.watch(() => {
    const found = search(stream, cursor, from);
    from = stream.end;
    if (found) fail(showText(found.groups.text), stream.arrivalBefore(found.end).time);
  });
  finalChecks.push(() => {
    const last = unfinished?.();
    if (last && last.time >= windowOpensAt) fail(last.show(), last.time);
  });
}

function compile(pattern: string | RegExp): RegExp {
  if (/^(?:[^\\|]|\\.)*\\[rn]\$?$/.test(typeof pattern === 'string' ? pattern : pattern.source))
    throw new UserError('A line is matched without its line end, so this would never match. End it with $ instead.');
  try {
    return new RegExp(pattern, typeof pattern === 'string' ? '' : pattern.flags.replace(/[gy]/g, ''));
  } catch (error) {
    throw new UserError(`${messageOf(error)}.`);
  }
}

function sought(receiver: Receiver, what: string, search: Search): TextSought {
  const stream = receiver.text;
  return {
    what,
    receiver,
    search,
    watch(take) {
      let from = Math.max(stream.cursor, stream.windowStart);
      return stream.watch(() => {
        while (from < stream.end) {
          const found = search(stream, stream.cursor, Math.max(from, stream.cursor));
          from = found?.end ?? stream.end;
          if (!found) return;
          const { groups } = found;
          const verdict = take({ ...stream.arrivalBefore(found.end), groups, show: () => showText(groups.text) });
          if (verdict !== 'leave') stream.cursor = found.end;
          if (verdict === 'done') from = Infinity;
        }
      });
    },
    explain(deadline) {
      const early = search(stream, stream.cursor, Math.max(stream.cursor, stream.start));
      const sentences = lastLines(stream, deadline);
      if (early && early.end <= stream.windowStart) {
        const at = formatDuration(stream.arrivalBefore(early.end).time);
        sentences.unshift(
          `A match came at ${at}, but only what comes after the last send, wait, silence or reset counts.`,
        );
      }
      return sentences.length > 0 && !receiver.channel.down
        ? sentences
        : [...sentences, ...explainLink(receiver, deadline)];
    },
  };
}

function lastLines(stream: TextStream, deadline: Micros): string[] {
  let { end } = stream;
  while (end > stream.start && stream.arrivalBefore(end).time > deadline) end--;
  const lines = stream
    .slice(Math.max(stream.cursor, end - BYTES_SHOWN), end)
    .toString()
    .split(/\r*\n/)
    .filter(Boolean);
  return lines.length === 0
    ? []
    : ['The last text that came:', ...lines.slice(-LINES_SHOWN).map((one) => `  ${showText(one)}`)];
}
