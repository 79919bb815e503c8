import { closeSync, constants, openSync, readSync } from 'node:fs';

const CHUNK = 65_536;

/**
 * Runs `open`, and gives what a pseudo-terminal's device had said by then. serialport discards that, from another
 * thread and at a moment that it does not tell, so this keeps reading until it is done.
 */
export async function keepingFirstWords<T>(path: string, open: () => Promise<T>): Promise<[T, Uint8Array[]]> {
  const words: Uint8Array[] = [];
  const buffer = Buffer.allocUnsafe(CHUNK);
  let descriptor: number;
  try {
    descriptor = openSync(path, constants.O_RDONLY | constants.O_NOCTTY | constants.O_NONBLOCK);
  } catch {
    return [await open(), words]; // It will say what is wrong.
  }
  let next: NodeJS.Immediate | undefined;
  const read = (): void => {
    next = setImmediate(read);
    try {
      const count = readSync(descriptor, buffer);
      if (count > 0) words.push(Uint8Array.from(buffer.subarray(0, count)));
    } catch {
      // Nothing is waiting.
    }
  };
  try {
    read();
    return [await open(), words];
  } finally {
    clearImmediate(next);
    closeSync(descriptor);
  }
}
