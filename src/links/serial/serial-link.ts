import { existsSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { SerialPort } from 'serialport';
import { messageOf, UserError } from '../../support/errors.js';
import { ms, type Micros } from '../../time/duration.js';
import { formatLine, type LineSettings } from '../line.js';
import type { Signals } from '../link.js';
import { ReconnectingLink, type Connection, type ConnectionEvents, type Patience } from '../reconnecting-link.js';
import type { PortSettings } from '../url.js';
import { keepingFirstWords } from './first-words.js';
import { checkNotLocked, explainOpenError } from './open-errors.js';
import { listPorts, selectPort, type UsbSelector } from './ports.js';
import { Pump, type Port } from './pump.js';
import { identifyTerminal, isStale, type Terminal } from './terminal.js';

const DEFAULT_LINE: LineSettings = { baud: 115_200, dataBits: 8, parity: 'none', stopBits: 1 };
const DRAIN_LIMIT_MS = 10_000;
/** Looking for a file costs next to nothing, and a board is not heard until its port is open again. */
const RETRY_A_FILE = ms(10);

export interface SerialSettings extends PortSettings, Patience {
  /** The device has only just been started, so what waits in its pseudo-terminal is not stale. */
  fresh?: boolean;
}

const isFile = (where: string | UsbSelector): where is string => typeof where === 'string' && where.startsWith('/');

const hasNoLines = (error: unknown): boolean => /inappropriate ioctl/i.test(messageOf(error));

/** A serial port, named by its path or by what its USB adapter says of itself. It is opened again after a replug. */
export class SerialLink extends ReconnectingLink<OpenPort> {
  private line: LineSettings;
  /** serialport sets all of these at once, so they are remembered. The system raises both lines on opening. */
  readonly outputs: { dtr: boolean; rts: boolean; brk: boolean };
  /** Set if the port last opened was a pseudo-terminal. */
  private terminal: Terminal | undefined;
  private everOpened = false;

  constructor(
    name: string,
    private readonly where: string | UsbSelector,
    private readonly settings: SerialSettings,
  ) {
    super(name, { ...settings, retryInterval: settings.retryInterval ?? (isFile(where) ? RETRY_A_FILE : undefined) });
    this.line = settings.line ?? DEFAULT_LINE;
    this.outputs = { dtr: settings.dtr ?? true, rts: settings.rts ?? true, brk: false };
  }

  protected async connect(): Promise<OpenPort> {
    const path = typeof this.where === 'string' ? this.where : selectPort(this.where, await listPorts());
    if (this.everOpened && isFile(path) && !existsSync(path)) throw new Error('It is still unplugged.');
    if (this.terminal && isStale(this.terminal, path)) throw new Error('Its pseudo-terminal has gone.');
    checkNotLocked(path);
    const open = (): Promise<Port> => this.openPort(path);
    const [port, firstWords] = this.isNewTerminal(path) ? await keepingFirstWords(path, open) : [await open(), []];
    const connection = new OpenPort(port, firstWords);
    this.terminal = identifyTerminal(path);
    this.everOpened = true;
    try {
      if (!(this.outputs.dtr && this.outputs.rts)) await connection.port.set(this.outputs);
    } catch (error) {
      // So that a bench written for a board also opens an emulator's pseudo-terminal.
      if (hasNoLines(error)) return connection;
      await connection.close(0);
      throw new UserError(`Cannot set DTR and RTS on ${path}: ${messageOf(error)}`);
    }
    return connection;
  }

  async setLine(line: LineSettings): Promise<void> {
    if (formatLine({ ...line, baud: this.line.baud }) !== formatLine(this.line)) {
      throw new UserError(
        `Cannot change ${this.name} from ${formatLine(this.line)} to ${formatLine(line)}: ` +
          'only the baud rate of an open serial port can change.',
      );
    }
    // The change discards what has not been sent.
    if (this.up) await this.control('change the baud rate', (port) => port.update({ baudRate: line.baud }), true);
    this.line = line;
  }

  async setSignals({ dtr = this.outputs.dtr, rts = this.outputs.rts }: Signals): Promise<void> {
    Object.assign(this.outputs, { dtr, rts });
    if (this.up) await this.control('set DTR or RTS', (port) => port.set(this.outputs));
  }

  async getSignals(): Promise<Signals> {
    const { cts, dsr, dcd } = await this.control('read the control lines', (port) => port.get());
    return { dtr: this.outputs.dtr, rts: this.outputs.rts, cts, dsr, dcd };
  }

  async setBreak(brk: boolean): Promise<void> {
    await this.control('send a break', (port) => port.set({ ...this.outputs, brk }), brk);
  }

  private async control<T>(action: string, call: (port: Port) => Promise<T>, drainFirst = false): Promise<T> {
    const connection = this.needConnection(action);
    if (drainFirst && !(await connection.drain(DRAIN_LIMIT_MS)))
      throw new UserError(`Cannot ${action} on ${this.name}: the bytes written before have not left.`);
    try {
      return await call(connection.port);
    } catch (error) {
      const cause = hasNoLines(error) ? 'it has no control lines, as is so of every pseudo-terminal' : messageOf(error);
      throw new UserError(`Cannot ${action} on ${this.name}: ${cause}.`);
    }
  }

  private isNewTerminal(path: string): boolean {
    const now = identifyTerminal(path);
    return now !== undefined && (this.everOpened ? now.device !== this.terminal?.device : this.settings.fresh === true);
  }

  private async openPort(path: string): Promise<Port> {
    const { baud, dataBits, parity, stopBits } = this.line;
    const { flow } = this.settings;
    const software = flow === 'xonxoff';
    const options = {
      path,
      baudRate: baud,
      dataBits,
      stopBits,
      rtscts: flow === 'rtscts',
      xon: software,
      xoff: software,
    };
    try {
      return await SerialPort.binding.open({ ...options, parity: parity as 'none' });
    } catch (error) {
      throw await explainOpenError(path, error);
    }
  }
}

class OpenPort implements Connection {
  private pump: Pump | undefined;
  /** Written by a listener as it hears that the link is up. */
  private readonly early: Uint8Array[] = [];

  constructor(
    readonly port: Port,
    private readonly firstWords: Uint8Array[],
  ) {}

  get queued(): number {
    return this.pump?.queued ?? 0;
  }

  start(events: ConnectionEvents): void {
    this.pump = Pump.start(this.port, events);
    for (const bytes of this.early.splice(0)) this.pump.write(bytes);
    for (const bytes of this.firstWords.splice(0)) events.data(bytes);
  }

  write(bytes: Uint8Array): void {
    if (this.pump) this.pump.write(bytes);
    else this.early.push(new Uint8Array(bytes));
  }

  /** Whether everything written left within the limit. */
  async drain(limitMs: number): Promise<boolean> {
    const deadline = performance.now() + limitMs;
    while (this.queued > 0 && performance.now() < deadline) await delay(2);
    if (this.queued > 0) return false;
    return new Promise((resolve) => {
      const timeout = setTimeout(resolve, Math.max(1, deadline - performance.now()), false);
      const settle = (): void => (clearTimeout(timeout), resolve(true));
      this.port.drain().then(settle, settle);
    });
  }

  async close(linger: Micros): Promise<void> {
    const drained = linger > 0 && (await this.drain(linger / 1000));
    this.pump?.stop();
    // The system would hold the close for 30 s while flow control keeps bytes back.
    if (!drained) await this.port.flush().catch(() => {});
    await this.port.close().catch(() => {});
  }
}
