import type { Readable, Writable } from 'node:stream';
import type { Connection, ConnectionEvents } from './reconnecting-link.js';

export function streamConnection(input: Readable, output: Writable, events: ConnectionEvents): Connection {
  input.on('data', events.data).on('end', () => events.lost('the other end closed the connection'));
  for (const stream of [input, output]) stream.on('error', (error: Error) => events.lost(error.message));
  return {
    get queued() {
      return output.writableLength;
    },
    write: (bytes) => void output.write(Buffer.from(bytes)),
    async close(linger) {
      await new Promise((resolve) => {
        setTimeout(resolve, linger / 1000).unref();
        output.end(resolve);
      });
      output.destroy();
    },
  };
}
