// How a scenario's failure is told.
import { fileURLToPath } from 'node:url';
import { UserError } from '../support/errors.js';
import { packagePath } from '../support/package.js';
import { showPath } from '../support/text-file.js';
import type { TraceHeader } from '../trace/format.js';

const LONGEST_CAUSE = 16_000;

/** A scenario's failure, with its whole message. */
export class ScenarioFailure extends Error {
  override name = 'ScenarioFailure';

  constructor(message: string) {
    super(message);
    // Cucumber's parser of stacks takes minutes over a very long line.
    this.stack = message.replace(/^(.{500}).+$/gm, '$1…');
  }
}

/** The bench could not run at all, so no scenario is to blame. */
export class BenchFailure extends ScenarioFailure {
  override name = 'BenchFailure';
}

/** Where, why, what came last, and how to repeat it. */
export function failureMessage(
  { scenario, repeat }: TraceHeader,
  step: number | undefined,
  cause: string,
  events: string[],
): string {
  const at = step === undefined ? undefined : scenario.steps[step];
  const place = at
    ? `${at.line}: ${at.keyword} ${at.text.replace(/^(.{300}).+/s, '$1…')}`
    : `${scenario.line}: ${scenario.name}`;
  return [
    `${scenario.feature}:${place}`,
    cause,
    ...(events.length > 0 ? ['Last events:', ...events] : []),
    `Repeat with: ${repeat}`,
  ].join('\n');
}

/** Says what was thrown. For an error from a user's own code, such as a failed assertion, it also says where. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error).slice(0, LONGEST_CAUSE);
  if (error instanceof UserError) return error.message.slice(0, LONGEST_CAUSE);
  const frames = [...(error.stack ?? '').matchAll(/^\s+at (?:.*\()?(?:async )?(.+?)(?:\?.*)?:(\d+):\d+\)?$/gm)].map(
    ([, file, line]) => ({
      file: file.startsWith('file:') ? fileURLToPath(file) : file,
      line,
    }),
  );
  const frame = frames.find(
    ({ file }) => !/^node:|[\\/]node_modules[\\/]/.test(file) && !file.startsWith(packagePath('dist')),
  );
  const text = error.name === 'Error' ? error.message : `${error.name}: ${error.message}`;
  return `${text.slice(0, LONGEST_CAUSE)}${frame ? `\n  in ${showPath(frame.file)}:${frame.line}` : ''}`;
}
