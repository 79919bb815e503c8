import { messageOf } from '../../support/errors.js';
import { UDP_TIMEOUT_TIME } from './constants.js';
import type { Address, DatagramEvents } from './network.js';
import { bindWithRetries, type BindOptions } from './ports.js';
import { RealNetwork } from './real-network.js';
import { SocketError, waitFor, Watchers, type WaitOptions } from './wait.js';

/** What IPv4 leaves for a datagram's content. */
export const LARGEST_DATAGRAM = 65_507;
const MOST_QUEUED = 1024;

export interface Datagram {
  bytes: Uint8Array;
  from: Address;
}

export interface UdpSocket {
  readonly port: number;
  /** Datagrams that were lost because 1,024 were waiting to be received. */
  readonly dropped: number;
  send(bytes: Uint8Array, to: Address): Promise<void>;
  /** The next whole datagram. The time-out is UDP_TIMEOUT_TIME unless given, and may be Infinity. */
  receive(options?: WaitOptions): Promise<Datagram>;
  /** Fails the receives that wait. Safe to call twice. */
  close(): Promise<void>;
}

/** Binds a UDP port, by the same rules as a TCP server. */
export async function createUdpSocket(options: BindOptions = {}): Promise<UdpSocket> {
  const { network = new RealNetwork() } = options;
  const queue: (Datagram | Error)[] = [];
  const watchers = new Watchers();
  let dropped = 0;
  let closing: Promise<void> | undefined;

  const add = (entry: Datagram | Error): void => {
    if (queue.length < MOST_QUEUED) queue.push(entry);
    else dropped++;
    watchers.notify();
  };
  const events: DatagramEvents = { datagram: (bytes, from) => add({ bytes, from }), error: add };
  const bound = await bindWithRetries(network, options, (at) => network.bind(at, undefined, events));
  const checkOpen = (): void => {
    if (closing) throw new SocketError('closed', `UDP port ${bound.port} is closed.`);
  };
  const failure = (action: string, cause: unknown): SocketError =>
    new SocketError('error', `Cannot ${action}: ${messageOf(cause)}.`, { cause });

  return {
    port: bound.port,
    get dropped() {
      return dropped;
    },
    async send(bytes, to) {
      checkOpen();
      await bound.send(new Uint8Array(bytes), to).catch((cause) => {
        throw failure(`send ${bytes.length} bytes to ${to.host}:${to.port}`, cause);
      });
    },
    receive: ({ timeout = UDP_TIMEOUT_TIME, signal } = {}) =>
      waitFor({
        clock: network.clock,
        doing: `receiving on UDP port ${bound.port}`,
        timeout,
        signal,
        watch: (look) => watchers.add(look),
        check() {
          checkOpen();
          const next = queue.shift();
          if (next instanceof Error) throw failure('receive', next);
          return next;
        },
      }),
    close() {
      closing ??= bound.close();
      watchers.notify();
      return closing;
    },
  };
}
