import type { Address, Wire, WireEvents } from './network.js';

/** What the two kernels would hold of one direction before the sender blocks. */
const WINDOW = 256 * 1024;
const SEGMENT = 1460;

/** Calls back when `size` bytes that leave now have arrived. Calls keep their order. */
export type Path = (size: number, arrive: () => void) => void;

export function systemError(code: string, text: string): Error {
  return Object.assign(new Error(`${code} ${text}`), { code });
}

/** One end of a simulated TCP connection. */
export class VirtualWire implements Wire {
  peer: VirtualWire = this;
  private events: WireEvents | undefined;
  private readonly outbox: Uint8Array[] = [];
  private readonly inbox: (Uint8Array | 'end' | Error)[] = [];
  private inWindow = 0;
  private paused = false;
  private dead = false;

  constructor(
    readonly remote: Address,
    private readonly path: Path,
    /** Calls back at this instant, but not from inside the caller. */
    private readonly soon: (callback: () => void) => void,
    private readonly forget: () => void,
  ) {}

  start(events: WireEvents): void {
    this.events = events;
    if (this.inbox.length > 0) this.soon(() => this.deliver());
  }

  write(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at += SEGMENT) this.outbox.push(bytes.subarray(at, at + SEGMENT));
    this.transmit();
  }

  pause(paused: boolean): void {
    if (this.paused && !paused) this.soon(() => this.deliver());
    this.paused = paused;
  }

  destroy(): void {
    if (this.dead) return;
    const unread = this.inbox.length > 0;
    this.die();
    this.path(0, () => (unread ? this.peer.reset() : this.peer.arrive('end')));
  }

  /** The connection breaks, and what was on its way is lost. */
  reset(): void {
    if (this.dead) return;
    this.die();
    this.inbox.push(systemError('ECONNRESET', 'the connection was reset'));
    this.paused = false;
    this.soon(() => this.deliver());
  }

  private die(): void {
    this.dead = true;
    this.inbox.length = this.outbox.length = 0;
    this.forget();
  }

  private transmit(): void {
    let taken = 0;
    let count = 0;
    for (; !this.dead && count < this.outbox.length && this.inWindow < WINDOW; count++) {
      const segment = this.outbox[count];
      this.inWindow += segment.length;
      taken += segment.length;
      this.path(segment.length, () => this.peer.arrive(segment));
    }
    this.outbox.splice(0, count);
    if (taken > 0) this.soon(() => this.dead || this.events?.sent(taken));
  }

  private arrive(entry: Uint8Array | 'end'): void {
    if (this.dead) return entry === 'end' ? undefined : this.path(0, () => this.peer.reset());
    this.inbox.push(entry);
    this.deliver();
  }

  private deliver(): void {
    const { events, inbox, peer } = this;
    while (events && inbox.length > 0 && (!this.paused || this.dead)) {
      const entry = inbox.shift()!;
      if (entry === 'end') events.end();
      else if (entry instanceof Error) events.error(entry);
      else {
        peer.inWindow -= entry.length;
        events.data(entry);
      }
    }
    peer.transmit();
  }
}
