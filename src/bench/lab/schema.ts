import * as z from 'zod';
import { FLOWS, parseLevel, parseLinkUrl } from '../../links/url.js';
import { durationSchema, lineSchema, parsed } from '../schema-parts.js';

/** In a device's link and commands, this stands for a TCP port that is free when the run starts. */
export const FREE_PORT = /(?<!\$)\{port\}/g;

const commandSchema = z
  .union([z.string().trim().min(1), z.array(z.union([z.string(), z.number()]).transform(String)).min(1)])
  .describe('A line for the shell, or a list of a program and its arguments');

const levelSchema = z.union([z.boolean(), parsed(parseLevel)]).describe('high or low');
const outputSchema = z.enum(['dtr', 'rts']);
const inLowerCase = (value: unknown): unknown => (typeof value === 'string' ? value.trim().toLowerCase() : value);

const resetSchema = z.preprocess(
  (value, context) => {
    const word = inLowerCase(value);
    if (typeof word !== 'string') return value;
    if (word === 'dtr' || word === 'rts') return { pulse: word };
    if (word === 'process') return { process: true };
    const message = `"${word}" is not a way to reset. Write dtr, rts, process, or { run: COMMAND }.`;
    context.issues.push({ code: 'custom', message, input: value });
    return z.NEVER;
  },
  z
    .strictObject({
      pulse: z.preprocess(inLowerCase, outputSchema).optional(),
      hold: durationSchema.optional().describe('The length of the pulse'),
      run: commandSchema.optional(),
      releasePort: z.boolean().optional().describe('Closes the link while the command runs, for a flasher'),
      discard: z.boolean().optional().describe("Forgets what comes while the command runs, as the old firmware's"),
      process: z.literal(true).optional(),
    })
    .refine(
      ({ pulse, run, process }) => [pulse, run, process].filter(Boolean).length === 1,
      'A reset has one of "pulse" and "run".',
    )
    .refine(({ pulse, hold }) => pulse || hold === undefined, '"hold" goes with "pulse".')
    .refine(({ run, releasePort }) => run || !releasePort, '"releasePort" goes with "run".')
    .refine(({ run, discard }) => run || !discard, '"discard" goes with "run".'),
);

const readySchema = z
  .strictObject({
    text: z.string().min(1).optional(),
    line: parsed((pattern) => new RegExp(pattern))
      .optional()
      .describe('A regular expression'),
    packet: z.string().optional(),
    within: durationSchema.optional(),
    wait: durationSchema.optional().describe('A pause, after whatever else is awaited'),
  })
  .refine(({ text, line, packet, wait }) => {
    const signs = [text, line, packet].filter((sign) => sign !== undefined).length;
    return signs === 1 || (signs === 0 && wait !== undefined);
  }, '"ready" needs one of "text", "line" and "packet", or a "wait".');

/** How a target reaches one device. */
export const boardSchema = z
  .strictObject({
    link: parsed((url) => (parseLinkUrl(url.replace(FREE_PORT, '1')), url)).describe(
      'As in serial:///dev/ttyUSB0 or tcp://HOST:PORT',
    ),
    line: lineSchema.optional(),
    flow: z.preprocess(inLowerCase, z.enum(FLOWS)).optional(),
    dtr: levelSchema.optional(),
    rts: levelSchema.optional(),
    connectTimeout: durationSchema.optional().describe('How long to wait for the link to appear, or to come back'),
    writeTimeout: durationSchema.optional().describe('How long the device may take no bytes before it counts as lost'),
    waitIfBusy: durationSchema.optional().describe('How long to wait for another run to finish with it'),
    process: commandSchema.optional().describe('An emulator or a host build, which runs for as long as the run'),
    reset: resetSchema.optional(),
    resetBeforeScenario: z.boolean().optional(),
    ready: readySchema.optional().describe('What shows that it has booted'),
  })
  .refine(({ reset, resetBeforeScenario }) => reset || !resetBeforeScenario, {
    path: ['resetBeforeScenario'],
    message: 'Say how with "reset", as in "reset: dtr".',
  })
  .refine(({ reset, process }) => process || !reset?.process, {
    path: ['reset'],
    message: 'There is no "process" to restart.',
  });

export type BoardSpec = z.output<typeof boardSchema>;
export type Command = z.output<typeof commandSchema>;
export type Ready = z.output<typeof readySchema>;

/** The keys that the lab adds to a target. */
export const labTargetKeys = {
  beforeRun: commandSchema.optional(),
  beforeScenario: commandSchema.optional(),
  afterRun: commandSchema.optional(),
  commandTimeout: durationSchema.optional().describe('How long a hook or a reset command may take'),
};
