import type { Clock } from '../../time/clock.js';
import { seconds, type Micros } from '../../time/duration.js';
import { QUEUE_LIMIT } from '../base-link.js';
import { TCP_TIMEOUT_TIME } from './constants.js';
import type { Address, Wire } from './network.js';
import { SocketError, waitFor, Watchers } from './wait.js';

/** With this much unread the socket stops reading, which holds the sender back. */
const READ_AHEAD = 1024 * 1024;

export interface TransferOptions {
  /** None by default. `true` means TCP_TIMEOUT_TIME. */
  timeout?: Micros | true;
  signal?: AbortSignal;
  /** Closes the socket if the operation fails in any way, the end of the stream included. */
  closeOnError?: boolean;
  /** As `closeOnError`, and the error has this message, with the first error as its cause. */
  failOnError?: string;
}

/** A TCP connection. `ended` means that the peer will send no more; what it sent before can still be read. */
export class Socket {
  readonly remote: Address;
  private status: 'open' | 'ended' | 'failed' | 'closed' = 'open';
  private cause: Error | undefined;
  private readonly chunks: Uint8Array[] = [];
  private unread = 0;
  private written = 0;
  private sent = 0;
  private readonly readers: { count: number }[] = [];
  private readonly watchers = new Watchers();
  private closing: Promise<void> | undefined;
  private destroyed = false;

  constructor(
    private readonly wire: Wire,
    private readonly clock: Clock,
  ) {
    this.remote = wire.remote;
    wire.start({
      data: (bytes) => {
        if (this.status === 'closed') return;
        this.chunks.push(bytes);
        this.unread += bytes.length;
        this.changed();
      },
      sent: (count) => {
        this.sent += count;
        this.changed();
      },
      end: () => {
        if (this.status === 'open') this.status = 'ended';
        this.changed();
      },
      error: (error) => {
        if (this.status !== 'closed') this.status = 'failed';
        this.cause = error;
        this.destroy();
      },
    });
  }

  get state(): 'open' | 'ended' | 'failed' | 'closed' {
    return this.status;
  }

  /** What made it fail. */
  get error(): Error | undefined {
    return this.cause;
  }

  /** Bytes that have arrived and are unread. */
  get available(): number {
    return this.unread;
  }

  /** Bytes written that the system has not yet taken. */
  get queued(): number {
    return this.written - this.sent;
  }

  /** Calls back whenever bytes arrive or leave, or the state changes. Gives the way to stop. */
  watch(callback: () => void): () => void {
    return this.watchers.add(callback);
  }

  /** The next byte, which stays unread; undefined if none has come yet. Throws if the socket failed or is closed. */
  peek(): number | 'eof' | undefined {
    if (this.unread > 0) return this.chunks[0][0];
    if (this.status === 'ended') return 'eof';
    if (this.status !== 'open') throw this.failure('peeking');
    return undefined;
  }

  /** Up to `most` of the bytes that have arrived, with no waiting. */
  take(most = Infinity): Uint8Array {
    if (most !== Infinity) checkCount(most);
    const bytes = this.remove(Math.min(most, this.unread));
    this.throttle();
    return bytes;
  }

  /** Reads are served in the order of the calls. One that fails consumes nothing. */
  async readExactly(count: number, options: TransferOptions = {}): Promise<Uint8Array> {
    checkCount(count);
    const doing = `reading ${count} bytes from ${this.remote.host}:${this.remote.port}`;
    const reader = { count };
    this.readers.push(reader);
    this.throttle();
    try {
      return await this.transfer(doing, options, () => {
        if (this.status === 'closed') throw this.failure(doing);
        if (this.readers[0] !== reader) return undefined;
        if (this.unread >= count) return this.remove(this.readers.shift()!.count);
        if (this.status !== 'open') throw this.failure(doing, this.unread);
        return undefined;
      });
    } finally {
      if (this.readers.includes(reader)) this.readers.splice(this.readers.indexOf(reader), 1);
      this.changed();
    }
  }

  /** Queues all of the bytes, or none: false if the socket cannot be written to, or its queue would pass 16 MiB. */
  send(bytes: Uint8Array): boolean {
    if (this.status === 'closed' || this.status === 'failed' || this.queued + bytes.length > QUEUE_LIMIT) return false;
    this.written += bytes.length;
    if (bytes.length > 0) this.wire.write(new Uint8Array(bytes));
    return true;
  }

  /** Resolves once the system has taken every byte. After a time-out or an abort the rest stays queued. */
  async write(bytes: Uint8Array, options: TransferOptions = {}): Promise<void> {
    const doing = `writing ${bytes.length} bytes to ${this.remote.host}:${this.remote.port}`;
    const accepted = !options.signal?.aborted && this.send(bytes);
    const end = this.written;
    await this.transfer(doing, options, () => {
      if (accepted && this.sent >= end) return true;
      if (this.destroyed || (!accepted && this.status === 'closed')) throw this.failure(doing);
      if (!accepted) throw new SocketError('error', `More than 16 MiB would be queued by ${doing}.`);
      return undefined;
    });
  }

  /** Fails the reads that wait, and gives queued bytes up to `linger` to leave. Safe to call twice. */
  close(linger: Micros = seconds(1)): Promise<void> {
    this.status = 'closed';
    this.chunks.length = this.unread = 0;
    if (linger === 0 || this.queued === 0) this.destroy();
    else this.changed();
    return (this.closing ??= this.transfer(
      'closing',
      { timeout: linger },
      () => this.destroyed || this.queued === 0 || undefined,
    )
      .catch(() => {})
      .then(() => this.destroy()));
  }

  private async transfer<T>(doing: string, options: TransferOptions, check: () => T | undefined): Promise<T> {
    const { signal, closeOnError, failOnError } = options;
    const timeout = options.timeout === true ? TCP_TIMEOUT_TIME : options.timeout;
    try {
      return await waitFor({ clock: this.clock, doing, timeout, signal, check, watch: (look) => this.watch(look) });
    } catch (error) {
      if (!(error instanceof SocketError)) throw error;
      if (closeOnError || failOnError !== undefined) void this.close(0);
      if (failOnError === undefined) throw error;
      throw new SocketError(error.reason, failOnError, { cause: error, partial: error.partial });
    }
  }

  private failure(doing: string, partial?: number): SocketError {
    const { status, cause } = this;
    if (status === 'closed') return new SocketError('closed', `The socket was closed while ${doing}.`);
    if (cause) return new SocketError('error', `${cause.message} while ${doing}.`, { cause, partial });
    return new SocketError('eof', `The stream ended while ${doing}: only ${partial} came.`, { partial });
  }

  private remove(count: number): Uint8Array {
    const { chunks } = this;
    this.unread -= count;
    if (chunks[0]?.length === count) return chunks.shift()!;
    const bytes = new Uint8Array(count);
    let used = 0;
    for (let filled = 0; filled < count;) {
      const part = chunks[used].subarray(0, count - filled);
      bytes.set(part, filled);
      filled += part.length;
      if (part.length === chunks[used].length) used++;
      else chunks[used] = chunks[used].subarray(part.length);
    }
    chunks.splice(0, used);
    return bytes;
  }

  private destroy(): void {
    if (!this.destroyed) this.wire.destroy();
    this.destroyed = true;
    this.changed();
  }

  private changed(): void {
    this.watchers.notify();
    this.throttle();
  }

  private throttle(): void {
    if (!this.destroyed) this.wire.pause(this.unread >= Math.max(READ_AHEAD, this.readers[0]?.count ?? 0));
  }
}

function checkCount(count: number): void {
  if (Number.isInteger(count) && count >= 0 && count <= QUEUE_LIMIT) return;
  throw new RangeError(`A read takes from 0 to ${QUEUE_LIMIT} bytes, not ${count}.`);
}
