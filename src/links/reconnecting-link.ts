import { UserError } from '../support/errors.js';
import type { Clock, Timer } from '../time/clock.js';
import { formatDuration, ms, seconds, type Micros } from '../time/duration.js';
import { BaseLink, checkQueue } from './base-link.js';

/** One stay of a peer: from a port's opening, or a socket's connecting, until it is lost or closed. */
export interface Connection {
  /** Bytes written that the operating system has not yet taken. */
  readonly queued: number;
  /** Nothing that arrived before this call is lost. No event comes from inside `write`. */
  start(events: ConnectionEvents): void;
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
  /** Called at a loss. The listener's news of it waits for the result, so that a better reason can come first. */
  inquest?: () => Promise<unknown> | undefined;
}

export const RETRY_INTERVAL = ms(100);
const WRITE_TIMEOUT = seconds(10);
const STALL_CHECKS = 10;
const LINGER = seconds(1);

/** A link that outlives its connections: it reports each loss, and is up again when it adopts the next. */
export abstract class ConnectedLink<C extends Connection = Connection> extends BaseLink {
  override up = false;
  protected connection: C | undefined;
  /** Work that a close must wait for. Never rejects. */
  protected busy: Promise<void> = Promise.resolve();
  private watchdog: Timer | undefined;
  private everQueued = 0;

  constructor(
    name: string,
    protected readonly patience: Patience,
  ) {
    super(name);
  }

  write(bytes: Uint8Array): void {
    const { connection } = this;
    if (!connection || this.closed) return;
    const before = connection.queued;
    checkQueue(this.name, before + bytes.length);
    connection.write(bytes);
    this.everQueued += connection.queued - before;
    if (connection.queued > 0 && !this.watchdog) this.watch(connection);
  }

  watchQueue(): () => boolean {
    const { connection, everQueued } = this;
    return () => !connection || connection !== this.connection || this.everQueued - connection.queued >= everQueued;
  }

  /** The connection, for an operation that cannot do without one. */
  protected needConnection(action: string): C {
    if (this.connection && !this.closed) return this.connection;
    throw new UserError(`Cannot ${action}: ${this.name} is down.`);
  }

  protected adopt(connection: C, { quietly = false } = {}): void {
    this.connection = connection;
    if (quietly) this.up = true;
    else this.comeUp();
    connection.start({
      data: (bytes) => connection === this.connection && this.receive(bytes),
      lost: (reason) => connection === this.connection && this.lose(reason),
    });
  }

  protected lose(reason: string): void {
    const { connection } = this;
    if (!connection || this.closed) return;
    this.connection = undefined;
    this.watchdog?.cancel();
    this.watchdog = undefined;
    this.busy = Promise.all([this.busy, connection.close(0)]).then(() => {});
    this.lost?.();
    this.goDown(reason, this.patience.inquest?.());
  }

  protected lost?(): void;

  protected async release(): Promise<void> {
    this.watchdog?.cancel();
    await this.busy;
    await this.connection?.close(LINGER);
  }

  private watch(connection: C, checksLeft = STALL_CHECKS): void {
    const { clock, writeTimeout = WRITE_TIMEOUT } = this.patience;
    const taken = this.everQueued - connection.queued;
    this.watchdog = clock.after(Math.ceil(writeTimeout / STALL_CHECKS), () => {
      this.watchdog = undefined;
      if (connection.queued === 0) return;
      if (this.everQueued - connection.queued > taken) return this.watch(connection);
      if (checksLeft > 1) return this.watch(connection, checksLeft - 1);
      this.lose(
        `the other end stopped reading: it took none of ${connection.queued} bytes for ${formatDuration(writeTimeout)}`,
      );
    });
  }
}

/** A link that goes after its peer, and after a loss keeps trying until it is closed. */
export abstract class ReconnectingLink<C extends Connection = Connection> extends ConnectedLink<C> {
  private readonly stopping = new AbortController();
  private retry: Timer | undefined;
  private lent = false;

  protected abstract connect(signal: AbortSignal): Promise<C>;

  /** Makes the first connection, and rejects if it cannot. */
  async open(signal = this.stopping.signal): Promise<this> {
    this.adopt(await this.connect(signal), { quietly: true });
    return this;
  }

  async lend(work: () => Promise<void>): Promise<void> {
    this.lent = true;
    this.retry?.cancel();
    await this.busy;
    this.lose('the bench let go of it for a while');
    await this.busy;
    try {
      await work();
    } finally {
      this.lent = false;
      this.lost(0);
    }
  }

  protected override lost(pause = this.patience.retryInterval ?? RETRY_INTERVAL): void {
    if (this.closed || this.lent) return;
    this.retry = this.patience.clock.after(pause, () => {
      const attempt = this.busy.then(() => this.connect(this.stopping.signal));
      this.busy = attempt.then(
        (connection) => this.adopt(connection),
        () => this.lost(),
      );
    });
  }

  protected override release(): Promise<void> {
    this.stopping.abort();
    this.retry?.cancel();
    return super.release();
  }
}
