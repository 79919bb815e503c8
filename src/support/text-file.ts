import { closeSync, openSync, readSync } from 'node:fs';
import { isAbsolute, relative } from 'node:path';
import { messageOf, UserError } from './errors.js';

const MIB = 1024 * 1024;
const CHUNK_BYTES = 64 * 1024;

/** A path as the user would type it: relative, if it lies under the working folder. */
export function showPath(path: string): string {
  const near = relative(process.cwd(), path);
  return near.startsWith('..') || isAbsolute(near) ? path : near.replaceAll('\\', '/') || '.';
}

/** Does work on a file, and throws what goes wrong as a `fileError`. */
export function onFile<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw fileError(path, error);
  }
}

/** Says in plain words why a file could not be opened. */
export function fileError(path: string, error: unknown): UserError {
  const causes: Record<string, string> = {
    ENOENT: 'there is no such file',
    ENOTDIR: 'a part of this path is a file, not a folder',
    ELOOP: 'its symbolic links go round in a circle',
    EISDIR: 'this is a folder, not a file',
    EACCES: 'permission denied',
    ENOSPC: 'the disk is full',
    EFBIG: 'the file is too large for the system',
  };
  return UserError.at(
    showPath(path),
    undefined,
    causes[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error),
  );
}

/** UTF-16 shows by its byte order mark, or by the zero half of a first character that is ASCII. */
export function encodingOf([first, second]: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second > 0) ? 'utf-16be' : 'utf-8';
}

/** Text as editors save it (UTF-8 or UTF-16, else Windows-1252), with LF line ends. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder('windows-1252').decode(bytes);
  }
  return text.replace(/\r\n?/g, '\n');
}

/** Reads a file that a user wrote. A pipe or a device has no size to ask for, so the limit is on what was read. */
export function readTextFile(path: string, limitMiB = 16): string {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    const chunks: Buffer[] = [];
    for (let size = 0; size <= limitMiB * MIB;) {
      const count = readSync(descriptor, chunk);
      if (count === 0) return decodeText(Buffer.concat(chunks));
      chunks.push(Buffer.from(chunk.subarray(0, count)));
      size += count;
    }
    throw new Error(`the file is larger than the limit of ${limitMiB} MiB`);
  } catch (error) {
    throw fileError(path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** For a parser whose memory or time the size of the file alone does not bound. */
export function refuseOversize(path: string, text: string, mostLines: number, longestLine = Infinity): void {
  for (let line = 1, start = 0; start < text.length; line++) {
    const end = text.indexOf('\n', start);
    const length = (end < 0 ? text.length : end) - start;
    if (line > mostLines) throw UserError.at(showPath(path), line, `the file is over the limit of ${mostLines} lines`);
    if (length > longestLine)
      throw UserError.at(showPath(path), line, `this line is over the limit of ${longestLine} characters`);
    start += length + 1;
  }
}

/** Text that was copied from a web page or a document has no-break spaces. Only those in quotes are meant. */
export function withPlainSpaces(text: string): string {
  return text.replace(/"[^"\n]*"|'[^'\n]*'|\u00a0/g, (match) => (match.length === 1 ? ' ' : match));
}
