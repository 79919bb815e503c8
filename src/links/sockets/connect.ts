import { messageOf } from '../../support/errors.js';
import { formatDuration, type Micros } from '../../time/duration.js';
import { CONNECT_RETRY_INTERVAL, CONNECT_TIMEOUT } from './constants.js';
import { LOOPBACK, type Network } from './network.js';
import { checkPort, portInRange, type PortRange } from './ports.js';
import { RealNetwork } from './real-network.js';
import { Socket } from './socket.js';
import { pause, SocketError } from './wait.js';

export interface ConnectOptions {
  /** Loopback by default. */
  host?: string;
  /** 0 tries each port of `range` in turn, and takes the first that answers, whoever it is. */
  port: number;
  range?: PortRange;
  retryInterval?: Micros;
  /** For all tries together; it cuts short one that hangs. May be Infinity. */
  timeout?: Micros;
  signal?: AbortSignal;
  /** The operating system's by default. */
  network?: Network;
}

/** Connects, trying again until the time-out. The socket's `remote.port` is the port that it reached. */
export async function connect(options: ConnectOptions): Promise<Socket> {
  const { host = LOOPBACK, retryInterval = CONNECT_RETRY_INTERVAL, timeout = CONNECT_TIMEOUT, signal } = options;
  const { network = new RealNetwork() } = options;
  const { clock } = network;
  const port = checkPort(options.port);
  const doing = `connecting to ${host}${port === 0 ? '' : `:${port}`}`;
  const ending = new AbortController();
  const end = (): void => ending.abort();
  const deadline = timeout === Infinity ? undefined : clock.after(timeout, end);
  signal?.addEventListener('abort', end);
  if (signal?.aborted) end();
  let cause: unknown;
  try {
    const address = await resolve(network, host, ending.signal);
    for (let attempt = 0; address !== undefined && !ending.signal.aborted; attempt++) {
      const to = { host: address, port: port || portInRange(attempt, options.range) };
      try {
        return new Socket(await network.dial(to, ending.signal), clock);
      } catch (error) {
        if (!ending.signal.aborted) cause = error;
      }
      await pause(clock, retryInterval, doing, ending.signal).catch(() => {});
    }
  } finally {
    deadline?.cancel();
    signal?.removeEventListener('abort', end);
  }
  if (signal?.aborted) throw new SocketError('aborted', `Aborted while ${doing}.`, { cause: signal.reason });
  const last = cause === undefined ? 'no answer' : messageOf(cause);
  throw new SocketError('timeout', `Gave up ${doing} after ${formatDuration(timeout)}: ${last}.`, { cause });
}

/** Gives undefined if the signal comes first, since a look-up cannot be cancelled. */
export function resolve(network: Network, host: string, signal?: AbortSignal): Promise<string | undefined> {
  return new Promise((done, reject) => {
    const abort = (): void => done(undefined);
    if (signal?.aborted) return abort();
    signal?.addEventListener('abort', abort);
    network
      .resolve(host)
      .then(done, (cause) => reject(new SocketError('error', `The host name "${host}" is not known.`, { cause })))
      .finally(() => signal?.removeEventListener('abort', abort));
  });
}
