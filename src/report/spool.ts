import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onFile } from '../support/text-file.js';

const CHUNK_BYTES = 64 * 1024;

/** Text that waits on disk for its place in a file. Its own file has no name, so even a kill leaves nothing behind. */
export class Spool {
  private readonly descriptor: number;

  constructor(private readonly folder: string) {
    const path = join(folder, randomUUID());
    this.descriptor = onFile(folder, () => openSync(path, 'wx+'));
    onFile(folder, () => unlinkSync(path));
  }

  add(text: string): void {
    onFile(this.folder, () => writeFileSync(this.descriptor, text));
  }

  *read(): Iterable<Uint8Array> {
    for (let position = 0; ;) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const size = readSync(this.descriptor, chunk, 0, CHUNK_BYTES, position);
      if (size === 0) return;
      position += size;
      yield chunk.subarray(0, size);
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
