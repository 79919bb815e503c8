import { UserError } from '../support/errors.js';
import type { Link, LinkListener } from './link.js';

/** The most bytes that may wait in one direction of a link. */
export const QUEUE_LIMIT = 16 * 1024 * 1024;

export function checkQueue(name: string, bytes: number): void {
  if (bytes <= QUEUE_LIMIT) return;
  throw new UserError(
    `More than ${QUEUE_LIMIT / 2 ** 20} MiB are waiting to be sent on ${name}. Send more slowly, or use a faster line.`,
  );
}

/** What every link shares: its listener, whether it is up, and what happened before anyone listened. */
export abstract class BaseLink implements Link {
  up = true;
  protected closed = false;
  private listener: LinkListener | undefined;
  private readonly early: ((listener: LinkListener) => void)[] = [];
  private earlyBytes = 0;
  private untoldLoss: { reason: string } | undefined;
  private closing: Promise<void> | undefined;

  constructor(readonly name: string) {}

  abstract write(bytes: Uint8Array): void;
  /** Frees what the link holds. Called once. */
  protected abstract release(): Promise<void> | void;

  listen(listener: LinkListener): void {
    this.listener = listener;
    for (const event of this.early.splice(0)) this.tell(event);
  }

  close(): Promise<void> {
    this.closed = true;
    this.up = false;
    this.listener = { data() {} };
    this.early.length = 0;
    return (this.closing ??= Promise.resolve(this.release()));
  }

  receive(bytes: Uint8Array): void {
    if (this.listener) return this.listener.data(bytes);
    if (this.earlyBytes > QUEUE_LIMIT) return;
    this.earlyBytes += bytes.length;
    if (this.earlyBytes <= QUEUE_LIMIT) return this.tell((listener) => listener.data(bytes));
    // Bytes are being lost, which must not look like silence.
    this.tell((listener) => listener.down?.('too much arrived before anything read it'));
    this.tell((listener) => this.up && listener.up?.());
  }

  tell(event: (listener: LinkListener) => unknown): void {
    if (this.listener) event(this.listener);
    else this.early.push(event);
  }

  /** With `after`, the listener hears of it only once that has settled, or the link is back. */
  goDown(reason: string, after?: Promise<unknown>): void {
    if (!this.up) return;
    this.up = false;
    const loss = (this.untoldLoss = { reason });
    if (after) void after.then(() => this.untoldLoss === loss && this.tellLoss());
    else this.tellLoss();
  }

  comeUp(): void {
    if (this.up || this.closed) return;
    this.tellLoss();
    this.up = true;
    this.tell((listener) => listener.up?.());
  }

  private tellLoss(): void {
    const loss = this.untoldLoss;
    this.untoldLoss = undefined;
    if (loss) this.tell((listener) => listener.down?.(loss.reason));
  }
}
