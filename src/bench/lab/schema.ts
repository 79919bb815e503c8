import { z } from 'zod';
import { lineSchema } from '../schema-parts.js';

/** How a target reaches one device. */
export const boardSchema = z.strictObject({
  link: z.string().describe('As in serial:///dev/ttyUSB0 or tcp://HOST:PORT'),
  line: lineSchema.optional(),
});

export type BoardSpec = z.output<typeof boardSchema>;

/** The keys that the lab adds to a target. */
export const labTargetKeys = {};
