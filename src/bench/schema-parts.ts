// Values that several parts of a bench file have.
import * as z from 'zod';
import { parseLine } from '../links/line.js';
import { messageOf } from '../support/errors.js';
import { parseDuration } from '../time/duration.js';

/** Text, or a bare number, that `parse` reads. What it throws is reported on the value's line. */
export function parsed<T>(parse: (text: string) => T): z.ZodType<T, string | number> {
  return z.union([z.string(), z.number()]).transform((value, context) => {
    try {
      return parse(String(value));
    } catch (error) {
      context.issues.push({ code: 'custom', message: messageOf(error), input: value });
      return z.NEVER;
    }
  });
}

export const durationSchema = parsed(parseDuration);
export const lineSchema = parsed(parseLine).describe('Baud rate and format, as in "9600 8N1"');
