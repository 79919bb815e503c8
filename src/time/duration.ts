import { UserError } from '../support/errors.js';

/** A time or a duration: a whole number of microseconds. */
export type Micros = number;

export const us = (count: number): Micros => Math.round(count);
export const ms = (count: number): Micros => Math.round(count * 1e3);
export const seconds = (count: number): Micros => Math.round(count * 1e6);
export const minutes = (count: number): Micros => Math.round(count * 60e6);
export const hours = (count: number): Micros => Math.round(count * 3600e6);
export const days = (count: number): Micros => Math.round(count * 86400e6);

const UNITS: [spellings: string, toMicros: (count: number) => Micros][] = [
  ['microseconds?|[uµμ]s', us],
  ['milliseconds?|ms', ms],
  ['seconds?|secs?|s', seconds],
  ['minutes?|mins?', minutes],
  ['hours?|hrs?|h', hours],
  ['days?|d', days],
];
const NUMBER = String.raw`(?:\d+(?:\.\d+)?|\.\d+)`;

/** The source of a regular expression, with no capturing group, that matches a duration. */
export const DURATION = String.raw`${NUMBER}\s*(?:${UNITS.map(([spellings]) => spellings).join('|')})`;

const READERS = UNITS.map(
  ([unit, toMicros]) => [new RegExp(String.raw`^(${NUMBER})\s*(?:${unit})$`, 'i'), toMicros] as const,
);
const LONGEST = days(100 * 365);

/** Reads `20ms`, `1.5 s` or `2 hours`. Only zero needs no unit. */
export function parseDuration(text: string): Micros {
  const written = text.trim();
  if (written === '0') return 0;
  for (const [pattern, toMicros] of READERS) {
    const count = pattern.exec(written)?.[1];
    if (count === undefined) continue;
    const duration = toMicros(Number(count));
    if (duration > LONGEST) throw new UserError(`"${written}" is longer than the limit of 100 years.`);
    return duration;
  }
  throw new UserError(
    `"${written}" is not a duration. Write a number and a unit (us, ms, s, min, h or d), as in "20 ms".`,
  );
}

/** Writes a duration exactly: `17 µs`, `0.417 ms`, `2.5 s`, `1 h 5 min 0.25 s`. */
export function formatDuration(duration: Micros): string {
  if (duration < 0) return `-${formatDuration(-duration)}`;
  if (duration === 0) return '0 ms';
  if (duration < ms(0.1)) return `${duration} µs`;
  if (duration < seconds(1)) return `${duration / 1e3} ms`;
  if (duration < minutes(2)) return `${duration / 1e6} s`;
  const parts = [
    [Math.floor(duration / hours(1)), 'h'],
    [Math.floor((duration % hours(1)) / minutes(1)), 'min'],
    [(duration % minutes(1)) / 1e6, 's'],
  ] as const;
  return parts.flatMap(([count, unit]) => (count ? [`${count} ${unit}`] : [])).join(' ');
}
