import type { LineSettings } from '../../links/line.js';
import { QUEUE_LIMIT } from '../../links/base-link.js';
import type { UartEnd } from '../../links/virtual-uart.js';
import type { Clock } from '../../time/clock.js';

export interface OpenOptions {
  path: string;
  baudRate: number;
  dataBits?: LineSettings['dataBits'];
  parity?: string;
  stopBits?: LineSettings['stopBits'];
  lock?: boolean;
  rtscts?: boolean;
  xon?: boolean;
  xoff?: boolean;
  xany?: boolean;
  hupcl?: boolean;
}

const DEFAULTS = {
  dataBits: 8,
  parity: 'none',
  stopBits: 1,
  lock: true,
  rtscts: false,
  xon: false,
  xoff: false,
  xany: false,
  hupcl: true,
} as const;

/** serialport takes an error so marked for the result of its own close, and any other for an unplug. */
const canceled = (): Error => Object.assign(new Error('Canceled'), { canceled: true });

/** An open port, as serialport's stream drives it, on the bench's end of a virtual UART. */
export class SimulatedPort {
  readonly openOptions: Required<OpenOptions>;
  isOpen = true;
  private unread: Uint8Array[] = [];
  private unreadBytes = 0;
  private failure: Error | undefined;
  private wake = (): void => {};
  private baudRate: number;

  /** With no `timed` line, as when the bench file gives none, the settings change nothing. */
  constructor(
    private readonly end: UartEnd,
    private readonly clock: Clock,
    private readonly timed: boolean,
    options: OpenOptions,
  ) {
    const given = Object.entries(options).filter(([, value]) => value !== undefined);
    this.openOptions = { ...DEFAULTS, ...(Object.fromEntries(given) as unknown as OpenOptions) };
    this.baudRate = options.baudRate;
    this.tune(options.baudRate);
    void end.setSignals({ dtr: true, rts: true });
    end.listen({ data: (bytes) => this.receive(bytes) });
  }

  async read(buffer: Buffer, offset: number, length: number): Promise<{ buffer: Buffer; bytesRead: number }> {
    while (this.unreadBytes === 0 && !this.failure) await new Promise<void>((resolve) => (this.wake = resolve));
    if (this.failure) throw this.failure;
    const all = this.unread.length === 1 ? this.unread[0] : Buffer.concat(this.unread);
    const bytesRead = Math.min(length, all.length);
    buffer.set(all.subarray(0, bytesRead), offset);
    this.unread = bytesRead < all.length ? [all.subarray(bytesRead)] : [];
    this.unreadBytes -= bytesRead;
    return { buffer, bytesRead };
  }

  async write(buffer: Buffer): Promise<void> {
    this.checkOpen();
    this.end.write(buffer);
  }

  async update({ baudRate }: { baudRate: number }): Promise<void> {
    this.checkOpen();
    this.tune(baudRate);
  }

  async set({ dtr, rts, brk = false }: { dtr?: boolean; rts?: boolean; brk?: boolean }): Promise<void> {
    this.checkOpen();
    await Promise.all([this.end.setSignals({ dtr, rts }), this.end.setBreak(brk)]);
  }

  async get(): Promise<{ cts: boolean; dsr: boolean; dcd: boolean }> {
    this.checkOpen();
    const { cts = false, dsr = false, dcd = false } = await this.end.getSignals();
    return { cts, dsr, dcd };
  }

  async getBaudRate(): Promise<{ baudRate: number }> {
    return { baudRate: this.baudRate };
  }

  async flush(): Promise<void> {
    this.checkOpen();
    this.unread = [];
    this.unreadBytes = 0;
  }

  async drain(): Promise<void> {
    this.checkOpen();
    const left = this.end.idleAt - this.clock.now;
    if (left > 0) await this.clock.sleep(left);
  }

  async close(): Promise<void> {
    if (!this.isOpen) throw new Error('Port is not open');
    this.isOpen = false;
    this.fail(canceled());
    this.end.listen({ data() {} });
    await this.end.setBreak(false);
    if (this.openOptions.hupcl) await this.end.setSignals({ dtr: false, rts: false });
  }

  /** As if it were unplugged. */
  fail(error: Error): void {
    this.failure ??= error;
    this.wake();
  }

  private receive(bytes: Uint8Array): void {
    if (this.failure) return;
    if ((this.unreadBytes += bytes.length) > QUEUE_LIMIT)
      return this.fail(new Error('16 MiB have arrived and not been read.'));
    this.unread.push(bytes);
    this.wake();
  }

  private tune(baud: number): void {
    if (!Number.isInteger(baud) || baud < 1) throw new TypeError(`A baud rate is a whole number above 0, not ${baud}.`);
    const { dataBits, parity, stopBits } = this.openOptions;
    this.baudRate = baud;
    if (this.timed) void this.end.setLine({ baud, dataBits, parity: parity as LineSettings['parity'], stopBits });
  }

  private checkOpen(): void {
    if (!this.isOpen) throw new Error('Port is not open');
    if (this.failure) throw this.failure;
  }
}
