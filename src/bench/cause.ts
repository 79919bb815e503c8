import { fileURLToPath } from 'node:url';
import { UserError } from '../support/errors.js';
import { packagePath } from '../support/package.js';
import { showPath } from '../support/text-file.js';

const LONGEST_CAUSE = 16_000;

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
