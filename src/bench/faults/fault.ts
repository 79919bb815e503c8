// Single faults: what seeded steps draw, and how each is written as a step that needs no seed.
import { showBytes } from '../../support/bytes.js';
import { days, hours, minutes, ms, seconds, type Micros } from '../../time/duration.js';

/** What can happen to one packet or byte. */
export type Effect =
  | { kind: 'drop' | 'duplicate' | 'reorder' }
  | { kind: 'corrupt'; bit?: number }
  | { kind: 'delay'; duration: Micros }
  | { kind: 'insert'; noise: Uint8Array };

/** `route`, `link`, `clock` and `device` are words of the seeded step, so that they name the same thing. */
export type Fault =
  /** `unit` is `byte`, `packet` or a packet's name. `nth` counts from 1, and from the step on. */
  | (Effect & { unit: string; nth: number; route: string })
  | { kind: 'latency'; route: string; duration: Micros }
  | { kind: 'outage'; link: string; after: Micros; duration: Micros }
  | { kind: 'drift'; clock: string; ppm: number }
  | { kind: 'uptime'; device: string; duration: Micros };

/** The text of the step that makes this fault, without its keyword. */
export function stepFor(fault: Fault): string {
  switch (fault.kind) {
    case 'latency':
      return `the link delays packets ${fault.route} by ${written(fault.duration)}`;
    case 'outage':
      return `${fault.link} goes down after ${written(fault.after)} for ${written(fault.duration)}`;
    case 'drift':
      return `${fault.clock} runs ${Math.abs(fault.ppm)} ppm ${fault.ppm < 0 ? 'slow' : 'fast'}`;
    case 'uptime':
      return `${fault.device} has been up for ${written(fault.duration)}`;
  }
  const victim = `the ${ordinal(fault.nth)} ${fault.unit} ${fault.route}`;
  if (fault.kind === 'delay') return `the link delays ${victim} by ${written(fault.duration)}`;
  if (fault.kind === 'insert') return `the link inserts "${showBytes(fault.noise, Infinity)}" before ${victim}`;
  if (fault.kind === 'corrupt' && fault.bit !== undefined) return `the link flips bit ${fault.bit} of ${victim}`;
  return `the link ${fault.kind}s ${victim}`;
}

export function ordinal(nth: number): string {
  const teen = nth % 100 >= 11 && nth % 100 <= 13;
  return `${nth}${(!teen && ['th', 'st', 'nd', 'rd'][nth % 10]) || 'th'}`;
}

const WHOLE_UNITS = [
  [days(1), 'd'],
  [hours(1), 'h'],
  [minutes(1), 'min'],
] as const;

/** Exactly, and with one unit, as steps need it. */
function written(duration: Micros): string {
  const whole = WHOLE_UNITS.find(([size]) => duration >= size && duration % size === 0);
  if (whole) return `${duration / whole[0]} ${whole[1]}`;
  return duration < seconds(1) ? `${duration / ms(1)} ms` : `${duration / seconds(1)} s`;
}
