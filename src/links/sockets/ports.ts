import { messageOf } from '../../support/errors.js';
import type { Micros } from '../../time/duration.js';
import { DEFAULT_PORT, MAX_NUM_PORT_ADDRESSES, PORT_BIND_RETRY_INTERVAL, PORT_BIND_RETRY_LIMIT } from './constants.js';
import { LOOPBACK, type Address, type Bound, type Network } from './network.js';
import { pause, SocketError } from './wait.js';

export interface PortRange {
  first: number;
  count: number;
}

export interface BindOptions {
  /** Above 0: that port only. 0, the default: one that the system picks, or with `increment` the first free in `range`. */
  port?: number;
  increment?: boolean;
  range?: PortRange;
  /** Loopback by default. `0.0.0.0` means every interface. */
  host?: string;
  /** Tries in all, while the port is busy. */
  attempts?: number;
  /** The pause between tries of one port. */
  retryInterval?: Micros;
  signal?: AbortSignal;
  /** The operating system's by default. */
  network?: Network;
}

export function checkPort(port: number): number {
  if (Number.isInteger(port) && port >= 0 && port <= 65_535) return port;
  throw new RangeError(`A port is a whole number from 0 to 65535, not ${port}.`);
}

/** The port for the try numbered `attempt`, from 0, going round and round the range. */
export function portInRange(
  attempt: number,
  range: PortRange = { first: DEFAULT_PORT, count: MAX_NUM_PORT_ADDRESSES },
): number {
  return checkPort(range.first + (attempt % range.count));
}

export async function bindWithRetries<T extends Bound>(
  network: Network,
  options: BindOptions,
  bind: (at: Address) => Promise<T>,
): Promise<T> {
  const {
    host = LOOPBACK,
    attempts = PORT_BIND_RETRY_LIMIT,
    retryInterval = PORT_BIND_RETRY_INTERVAL,
    signal,
  } = options;
  const given = checkPort(options.port ?? 0);
  const walking = given === 0 && options.increment;
  for (let attempt = 0; ; attempt++) {
    const port = walking ? portInRange(attempt, options.range) : given;
    const doing = `binding ${host}:${port}`;
    if (signal?.aborted) throw new SocketError('aborted', `Aborted while ${doing}.`, { cause: signal.reason });
    try {
      return await bind({ host, port });
    } catch (cause) {
      const error = new SocketError('error', `Cannot bind ${host}:${port}: ${messageOf(cause)}.`, { cause });
      if (error.code !== 'EADDRINUSE' || attempt + 1 >= attempts) throw error;
    }
    if (!walking) await pause(network.clock, retryInterval, doing, signal);
  }
}
