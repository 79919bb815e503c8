import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, constants, openSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** The BSDs' flag to take an exclusive lock on opening, which Node does not name. */
const O_EXLOCK = 0x20;

/**
 * Takes the lock of that name on this computer, and gives the way to free it; or undefined if it is taken.
 * The system holds it for us, so it dies with the process and leaves nothing to clear away.
 */
export async function tryLock(key: string): Promise<(() => void) | undefined> {
  const name = `hilbench-${createHash('sha256').update(key).digest('hex').slice(0, 32)}`;
  try {
    if (process.platform !== 'linux' && process.platform !== 'win32') {
      const { O_CREAT, O_NONBLOCK, O_RDONLY } = constants;
      const descriptor = openSync(join(tmpdir(), name), O_CREAT | O_RDONLY | O_NONBLOCK | O_EXLOCK);
      return () => closeSync(descriptor);
    }
    const server = createServer((socket) => socket.destroy()).unref();
    await once(server.listen(process.platform === 'linux' ? `\0${name}` : `\\\\.\\pipe\\${name}`), 'listening');
    return () => void server.close();
  } catch (error) {
    if (['EADDRINUSE', 'EAGAIN'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}
