import { readSync, writeSync } from 'node:fs';
import type { SerialPort } from 'serialport';
import { messageOf } from '../../support/errors.js';
import type { ConnectionEvents } from '../reconnecting-link.js';

export type Port = Awaited<ReturnType<typeof SerialPort.binding.open>>;
type UnixPort = Extract<Port, { poller: unknown }>;

const HUNG_UP = 'the port hung up: it was unplugged, or its other end closed';
const READABLE = 1;
const WRITABLE = 2;
const CHUNK = 65_536;

/** Moves bytes between an open port and its link. */
export abstract class Pump {
  queued = 0;
  protected readonly queue: Uint8Array[] = [];
  protected readonly buffer = Buffer.allocUnsafe(CHUNK);
  protected stopped = false;

  constructor(protected readonly events: ConnectionEvents) {}

  static start(port: Port, events: ConnectionEvents): Pump {
    return 'poller' in port ? new PollingPump(port, events) : new BindingPump(port, events);
  }

  write(bytes: Uint8Array): void {
    if (this.stopped || bytes.length === 0) return;
    this.queued += bytes.length;
    if (this.queue.push(new Uint8Array(bytes)) === 1) this.send();
  }

  stop(): void {
    this.stopped = true;
  }

  protected abstract send(): void;

  protected received(count: number): void {
    this.events.data(new Uint8Array(this.buffer.subarray(0, count)));
  }

  protected fail(reason: string): void {
    if (this.stopped) return;
    this.stop();
    // Not from inside a write, whose caller does not expect to hear from its listener.
    queueMicrotask(() => this.events.lost(reason));
  }
}

/**
 * Reads and writes the descriptor directly. serialport's own loop takes the empty read that means a hang-up for a
 * reason to try again, for ever; it stops reading while a write is blocked; and its thread pool delays each byte.
 */
class PollingPump extends Pump {
  constructor(
    private readonly port: UnixPort,
    events: ConnectionEvents,
  ) {
    super(events);
    port.poller.on('readable', (error: Error | null) => {
      try {
        this.read(error !== null);
      } catch (thrown) {
        // Native code is calling, and would abort the process.
        process.nextTick(() => {
          throw thrown;
        });
      }
    });
    port.poller.on('writable', () => this.send());
    this.poll();
  }

  private poll(): void {
    if (!this.stopped) this.port.poller.poll(this.queue.length > 0 ? READABLE | WRITABLE : READABLE);
  }

  private read(broken: boolean): void {
    if (this.stopped) return;
    const count = this.attempt(() => readSync(this.port.fd!, this.buffer, 0, CHUNK, null));
    if (count === 0 || (broken && count === undefined)) this.fail(HUNG_UP);
    this.poll();
    if (count) this.received(count);
  }

  protected send(): void {
    const { queue } = this;
    let done = 0;
    while (!this.stopped && done < queue.length) {
      const bytes = queue[done];
      const count = this.attempt(() => writeSync(this.port.fd!, bytes));
      if (!count) break;
      this.queued -= count;
      if (count === bytes.length) done++;
      else queue[done] = bytes.subarray(count);
    }
    queue.splice(0, done);
    this.poll();
  }

  /** Gives undefined if the call would block, or failed. */
  private attempt(call: () => number): number | undefined {
    try {
      return call();
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (['EIO', 'ENXIO', 'ENODEV'].includes(code)) this.fail(HUNG_UP);
      else if (!['EAGAIN', 'EINTR'].includes(code)) this.fail(messageOf(error));
      return undefined;
    }
  }

  override stop(): void {
    if (this.stopped) return;
    super.stop();
    this.port.poller.stop();
  }
}

/** For Windows, which has no descriptor to poll, and where a read fails when the port goes. */
class BindingPump extends Pump {
  constructor(
    private readonly port: Port,
    events: ConnectionEvents,
  ) {
    super(events);
    this.read();
  }

  private read(): void {
    this.port.read(this.buffer, 0, CHUNK).then(({ bytesRead }) => {
      if (this.stopped) return;
      this.received(bytesRead);
      this.read();
    }, this.failed);
  }

  protected send(): void {
    const count = this.queue.length;
    const bytes = Buffer.concat(this.queue);
    this.port.write(bytes).then(() => {
      this.queued -= bytes.length;
      this.queue.splice(0, count);
      if (!this.stopped && this.queue.length > 0) this.send();
    }, this.failed);
  }

  private readonly failed = (error: unknown): void => this.fail(`the port was lost (${messageOf(error)})`);
}
