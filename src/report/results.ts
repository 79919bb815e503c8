// Small facts about results and timing checks, which the files and the page must state alike.
import { formatDuration, type Micros } from '../time/duration.js';
import type { Status, TimingCheck } from '../trace/format.js';
import type { Detail, Result } from './data.js';

export function countStatuses(results: readonly { status: Status }[]): Record<Status, number> {
  const counts = { passed: 0, failed: 0, skipped: 0 };
  for (const { status } of results) counts[status]++;
  return counts;
}

/** The same for one scenario on every target. */
export const scenarioKey = ({ feature, line }: Pick<Result, 'feature' | 'line'>): string => `${feature}:${line}`;

export const plural = (count: number, noun: string): string =>
  `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;

/** To four figures or the second, for totals. */
export const roughly = (time: Micros): string =>
  formatDuration(time < 120e6 ? Number(time.toPrecision(4)) : Math.round(time / 1e6) * 1e6);

/** The value at `key`, which is made on first use. */
export function entry<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) entry(groups, keyOf(item), (): T[] => []).push(item);
  return groups;
}

/** How far inside its nearer bound the event came, and negative if outside. Undefined if there was no event to time. */
export function marginOf({ actual, earliest, latest, silence }: TimingCheck): Micros | undefined {
  if (actual === undefined || silence) return undefined;
  return Math.min(latest - actual, earliest === undefined ? Infinity : actual - earliest);
}

/** As in `0.417 ms late`. */
export function describeOutcome(check: TimingCheck): string {
  const { actual, latest, silence, passed } = check;
  if (silence) return actual === undefined && passed ? 'silent' : 'silence broken';
  const margin = marginOf(check);
  if (margin === undefined) return passed ? 'met' : 'never came';
  if (margin < 0) return `${formatDuration(-margin)} ${actual! > latest ? 'late' : 'early'}`;
  if (!passed) return 'failed';
  return margin === 0 ? (check.earliest === latest ? 'exact' : 'on the bound') : `${formatDuration(margin)} to spare`;
}

/** With any caveat. */
export const outcomeOf = (check: TimingCheck): string =>
  describeOutcome(check) +
  (check.tolerated ? ', within tolerance' : '') +
  (check.beforeMark ? ', before the mark' : '');

/** What a reader should know before trusting a verdict. */
export function caveatsOf({ tolerated, beforeMark }: Result): string[] {
  return [
    ...(tolerated ? [`${plural(tolerated, 'step')} passed only thanks to the tolerance`] : []),
    ...(beforeMark ? [`${plural(beforeMark, 'step')} matched before the send could have ended`] : []),
  ];
}

/** Text in which control characters, and those that XML forbids or that reorder text, are spelt out as `\x1b`. */
export function visible(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]|\p{Cs}|[\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x100 ? `\\x${code.toString(16).padStart(2, '0')}` : `\\u${code.toString(16)}`;
  });
}

/** What was expected, that it did not come, and what came nearest. */
const GIST_LINES = 3;

/** The first lines of a failure's text that say what went wrong: those between its place and its last events. */
export function gistOf(message: string): string[] {
  const [first, ...rest] = message
    .split(/^(?:Last events|Repeat with):/m)[0]
    .trim()
    .split(/\n+/, GIST_LINES + 2);
  const lines = rest.length > 0 && /^.+:\d+: /.test(first) ? rest : [first, ...rest];
  // A line that ends in a colon says nothing without the next.
  return lines
    .slice(0, lines[GIST_LINES - 1]?.endsWith(':') ? GIST_LINES + 1 : GIST_LINES)
    .map((line) => cut(line, 300));
}

export const cut = (text: string, most: number): string => (text.length > most ? `${text.slice(0, most)}…` : text);

/** The moments that explain a failure: the failed check's origin, bound and event, or else the failed step's end. */
export function failureTimes({ steps, checks }: Pick<Detail, 'steps' | 'checks'>): Micros[] {
  const check = checks.findLast(({ passed }) => !passed);
  if (check) return [check.origin, check.actual ?? check.latest, ...(check.silence ? [] : [check.latest])];
  const step = steps.find(({ status }) => status === 'failed');
  return step?.end === undefined ? [] : [step.end];
}
