import { createReadStream, fstatSync, openSync } from 'node:fs';
import { UserError } from '../../support/errors.js';
import { fileError, showPath } from '../../support/text-file.js';

export interface Input {
  name: string;
  /** Unknown for a pipe. */
  size?: number;
  chunks: AsyncIterable<Uint8Array>;
}

/** Opens a capture at once, so that a missing one is refused before anything is written. */
export function openInput(file: string | undefined): Input {
  if (file === undefined && process.stdin.isTTY) throw new UserError('Name a capture file, or pipe one in.');
  if (file === undefined || file === '-') return { name: 'standard input', chunks: process.stdin };
  try {
    const fd = openSync(file, 'r');
    const stats = fstatSync(fd);
    if (stats.isDirectory()) throw { code: 'EISDIR' };
    return {
      name: showPath(file),
      size: stats.isFile() ? stats.size : undefined,
      chunks: createReadStream(file, { fd }),
    };
  } catch (error) {
    throw fileError(file, error);
  }
}
