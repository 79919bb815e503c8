// The options that `run` and `explore` share. Light, since every command line loads it.
import type { Argv } from 'yargs';
import { DEFAULT_SETTINGS, type RunSettings } from '../../bench/settings.js';
import { messageOf, UserError } from '../../support/errors.js';
import { parseDuration, type Micros } from '../../time/duration.js';

const MOST_WORKERS = 256;

export interface SuiteOptions {
  paths?: string[];
  bench: string;
  target: string;
  attach?: Record<string, string>;
  tolerance?: Micros;
  seed: number;
  out: string;
  tags?: string[];
  name?: string[];
  parallel: number;
  shard?: { index: number; total: number };
}

/** Reads an option's value, the last if it is given twice, and names the option in any mistake. */
export function flag<T>(name: string, read: (text: string) => T): (value: unknown) => T {
  return (value) => {
    try {
      return read(String([value].flat().at(-1)));
    } catch (error) {
      throw new UserError(`--${name}: ${messageOf(error)}`);
    }
  };
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new UserError(
      `"${text}" is not a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ' up'}.`,
    );
  };
}

function readShard(text: string): SuiteOptions['shard'] {
  const [, index, total] = (/^(\d{1,6})\/(\d{1,6})$/.exec(text) ?? []).map(Number);
  if (!(index >= 1 && index <= total))
    throw new UserError(`"${text}" is not a shard. Write I/N, with I from 1 to N, as in 2/4.`);
  return { index, total };
}

export function readAttachments(value: unknown): Record<string, string> {
  return Object.fromEntries(
    list(value).map((text) => {
      const [, device, url] = /^([^=:/]+)=(.+)$/.exec(text) ?? [];
      if (!url) throw new UserError(`--attach: write DEVICE=URL, as in obc=serial:///dev/ttyUSB0, not "${text}".`);
      return [device.trim(), url.trim()];
    }),
  );
}

export const list = (value: unknown): string[] => [value].flat().map(String);
const TEXT = { type: 'string', requiresArg: true } as const;

export function suiteOptions(yargs: Argv): Argv<SuiteOptions> {
  return yargs
    .positional('paths', {
      type: 'string',
      array: true,
      describe: 'Feature files or folders, or FILE:LINE',
      defaultDescription: 'features',
    })
    .options({
      bench: { ...TEXT, default: DEFAULT_SETTINGS.bench, describe: 'The bench file', coerce: flag('bench', String) },
      target: {
        ...TEXT,
        default: DEFAULT_SETTINGS.target,
        describe: "sim, pty, tcp, or one of the bench file's",
        coerce: flag('target', String),
      },
      attach: { ...TEXT, describe: 'DEVICE=URL: use this real link for a device', coerce: readAttachments },
      tolerance: {
        ...TEXT,
        describe: 'Widen every timing bound, as in 20ms',
        coerce: flag('tolerance', parseDuration),
      },
      seed: {
        ...TEXT,
        default: String(DEFAULT_SETTINGS.seed),
        describe: 'Of all randomness',
        coerce: flag('seed', wholeNumber(0)),
      },
      out: { ...TEXT, default: 'reports', describe: 'The folder for results', coerce: flag('out', String) },
      tags: { ...TEXT, describe: 'Only scenarios whose tags fit, as in "@smoke and not @slow"', coerce: list },
      name: {
        ...TEXT,
        describe: 'Only scenarios whose name holds this text, or matches it as a regular expression',
        coerce: list,
      },
      parallel: {
        ...TEXT,
        default: '1',
        describe: 'How many processes to use',
        coerce: flag('parallel', wholeNumber(1, MOST_WORKERS)),
      },
      shard: { ...TEXT, describe: 'I/N: only part I of N', coerce: flag('shard', readShard) },
    });
}

export function settingsOf({ bench, target, attach = {}, tolerance, seed }: SuiteOptions): RunSettings {
  return { bench, target, attach, tolerance, seed };
}
