import { parseDuration, type Micros } from '../time/duration.js';

/** What a run was asked for. Plain data, since it reaches the steps as cucumber's world parameter `hilbench`. */
export interface RunSettings {
  bench: string;
  target: string;
  /** A link's URL by device. */
  attach: Record<string, string>;
  /** Overrides the target's. */
  tolerance?: Micros;
  seed: number;
  /** The folder for traces. With none, they are not kept. */
  out?: string;
  /** The folder of a run to play back. */
  replay?: string;
}

export const DEFAULT_SETTINGS: RunSettings = { bench: 'bench.yaml', target: 'sim', attach: {}, seed: 1 };

/** Users who run cucumber themselves may leave any of it out, and write the tolerance with a unit. */
export function settingsFrom(
  given: Partial<Omit<RunSettings, 'tolerance'>> & { tolerance?: Micros | string } = {},
): RunSettings {
  const { tolerance } = given;
  return {
    ...DEFAULT_SETTINGS,
    ...given,
    tolerance: typeof tolerance === 'string' ? parseDuration(tolerance) : tolerance,
  };
}

const quoted = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

/** The command that runs one scenario again. */
export function repeatCommand(
  { bench, target, attach, tolerance, seed }: RunSettings,
  feature: string,
  line: number,
): string {
  return [
    ...['hilbench', 'run', `${feature}:${line}`],
    ...(bench === DEFAULT_SETTINGS.bench ? [] : ['--bench', bench]),
    ...(target === DEFAULT_SETTINGS.target ? [] : ['--target', target]),
    ...Object.entries(attach).flatMap(([device, url]) => ['--attach', `${device}=${url}`]),
    ...(tolerance === undefined ? [] : ['--tolerance', tolerance < 1e3 ? `${tolerance}us` : `${tolerance / 1e3}ms`]),
    ...['--seed', String(seed)],
  ]
    .map(quoted)
    .join(' ');
}
