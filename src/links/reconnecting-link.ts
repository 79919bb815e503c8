import { UserError } from '../support/errors.js';
import type { Clock, Timer } from '../time/clock.js';
import { formatDuration, ms, seconds, type Micros } from '../time/duration.js';
import { BaseLink, checkQueue } from './base-link.js';

/** One stay of a peer: from a port's opening, or a socket's connecting, until it is lost or closed. */
export interface Connection {
  /** Bytes written that the operating system has not yet taken. */
  readonly queued: number;
  write(bytes: Uint8Array): void;
  /** Sends what is queued, if that takes no longer than `linger`. Never rejects. */
  close(linger: Micros): Promise<void>;
}

export interface ConnectionEvents {
  data(bytes: Uint8Array): void;
  lost(reason: string): void;
}

export interface Patience {
  clock: Clock;
  /** How long the peer may take none of the bytes that are queued before it counts as lost. */
  writeTimeout?: Micros;
  /** The pause before each try to get the peer back. */
  retryInterval?: Micros;
}

const WRITE_TIMEOUT = seconds(10);
const RETRY_INTERVAL = ms(100);
const LINGER = seconds(1);

/** A link that outlives its connections: it reports each loss, and tries to get the peer back until it is closed. */
export abstract class ReconnectingLink<C extends Connection = Connection> extends BaseLink {
  override up = false;
  protected connection: C | undefined;
  protected readonly clock: Clock;
  private readonly stopping = new AbortController();
  private retry: Timer | undefined;
  private watchdog: Timer | undefined;
  /** An attempt to connect, or the closing of a lost connection. */
  private busy: Promise<unknown> = Promise.resolve();
  private written = 0;

  constructor(
    name: string,
    private readonly patience: Patience,
  ) {
    super(name);
    this.clock = patience.clock;
  }

  /** One try. Its events may begin before it resolves. */
  protected abstract connect(events: ConnectionEvents, signal: AbortSignal): Promise<C>;

  /** Makes the first connection, and rejects if it cannot. */
  async open(): Promise<this> {
    await this.attempt(() => (this.up = true));
    return this;
  }

  /** Starts down, and comes up when there is a peer. */
  protected keepTrying(delay = this.patience.retryInterval ?? RETRY_INTERVAL): void {
    if (this.closed) return;
    this.retry = this.clock.after(delay, () => {
      this.busy = this.busy.then(() => this.attempt(() => this.comeUp())).catch(() => this.keepTrying());
    });
  }

  write(bytes: Uint8Array): void {
    const { connection } = this;
    if (!connection || this.closed) return;
    checkQueue(this.name, connection.queued + bytes.length);
    const before = connection.queued;
    connection.write(bytes);
    this.written += connection.queued - before;
    if (connection.queued > 0 && !this.watchdog) this.watch(connection);
  }

  /** The connection, for an operation that cannot do without one. */
  protected needConnection(action: string): C {
    if (this.connection && !this.closed) return this.connection;
    throw new UserError(`Cannot ${action}: ${this.name} is down.`);
  }

  protected async release(): Promise<void> {
    this.stopping.abort();
    this.retry?.cancel();
    this.watchdog?.cancel();
    await this.busy;
    await this.connection?.close(LINGER);
  }

  protected lose(connection: C, reason: string): void {
    if (connection !== this.connection || this.closed) return;
    this.connection = undefined;
    this.watchdog?.cancel();
    this.watchdog = undefined;
    this.busy = Promise.all([this.busy, connection.close(0)]).then(() => {});
    this.keepTrying();
    this.goDown(reason);
  }

  private async attempt(announce: () => unknown): Promise<void> {
    // The listener must hear that the link is up before it hears anything else of this connection.
    let early: (() => void)[] | undefined = [];
    const events: ConnectionEvents = {
      data: (bytes) => {
        if (early) early.push(() => events.data(bytes));
        else if (connection === this.connection) this.receive(bytes);
      },
      lost: (reason) => {
        if (early) early.push(() => events.lost(reason));
        else this.lose(connection, reason);
      },
    };
    this.stopping.signal.throwIfAborted();
    const connection = await this.connect(events, this.stopping.signal);
    this.connection = connection;
    announce();
    const missed = early;
    early = undefined;
    for (const event of missed) event();
  }

  private watch(connection: C): void {
    const { writeTimeout = WRITE_TIMEOUT } = this.patience;
    const taken = this.written - connection.queued;
    this.watchdog = this.clock.after(writeTimeout, () => {
      this.watchdog = undefined;
      if (connection.queued === 0) return;
      if (this.written - connection.queued > taken) return this.watch(connection);
      const stuck = `${connection.queued} bytes could not be sent`;
      this.lose(connection, `the other end stopped reading: ${stuck} in ${formatDuration(writeTimeout)}`);
    });
  }
}
