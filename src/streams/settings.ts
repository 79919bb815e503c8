import { UserError } from '../support/errors.js';

/** Gives the value back, if it is a whole number in the range. `what` opens the message. */
export function inRange(what: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new UserError(`${what} must be a whole number from ${least} to ${most}, not ${String(value)}.`);
}

/** Application ids, types, sub-types and groups each take one byte of a packet. */
export const LARGEST_BYTE = 0xff;
export const LARGEST_QUEUE = 100_000;
