import { UserError } from '../../support/errors.js';
import type { LineSettings } from '../line.js';
import type { Signals } from '../link.js';
import { ReconnectingLink } from '../reconnecting-link.js';
import type { Address } from '../sockets/index.js';
import { dial, type NetworkSettings } from '../tcp.js';
import type { PortSettings } from '../url.js';
import { ComPort } from './com-port.js';

// Commands and their values, from RFC 2217.
const [BAUD_RATE, DATA_SIZE, PARITY, STOP_SIZE, CONTROL, MODEM_STATE_MASK] = [1, 2, 3, 4, 5, 11];
const PARITIES = { none: 1, odd: 2, even: 3, mark: 4, space: 5 };
const STOP_SIZES = { 1: 1, 2: 2, 1.5: 3 };
const FLOWS = { none: 1, xonxoff: 2, rtscts: 3 };
/** The value that turns each on. The next turns it off. */
const SWITCHES = { break: 5, dtr: 8, rts: 11 };
const INPUTS = { cts: 0x10, dsr: 0x20, dcd: 0x80 };
/** How far the rate that a port can make may be from the one asked for. */
const BAUD_TOLERANCE = 0.02;

/** A serial port behind a server such as ser2net. A setting that is not given stays as the server has it. */
export class Rfc2217Link extends ReconnectingLink<ComPort> {
  private line: LineSettings | undefined;
  readonly outputs: Signals;

  constructor(
    name: string,
    private readonly to: Address,
    private readonly settings: NetworkSettings & PortSettings,
  ) {
    super(name, settings);
    this.line = settings.line;
    this.outputs = { dtr: settings.dtr, rts: settings.rts };
  }

  protected async connect(signal: AbortSignal): Promise<ComPort> {
    const { clock, flow } = this.settings;
    const port = new ComPort(this.name, await dial(this.name, this.to, this.settings, signal), clock);
    try {
      await port.negotiate(signal);
      port.tell(MODEM_STATE_MASK, [0xff]);
      if (flow) port.tell(CONTROL, [FLOWS[flow]]);
      // Unconfirmed, so that a bench written for a board also opens a port that has no such lines.
      for (const name of ['dtr', 'rts'] as const)
        if (this.outputs[name] !== undefined) port.tell(CONTROL, [SWITCHES[name] + Number(!this.outputs[name])]);
      if (this.line) await this.tune(port, this.line, signal);
      return port;
    } catch (error) {
      await port.close(0);
      throw error;
    }
  }

  async setLine(line: LineSettings): Promise<void> {
    if (this.up) await this.tune(this.needConnection('change the line settings'), line);
    this.line = line;
  }

  async setSignals(signals: Signals): Promise<void> {
    for (const name of ['dtr', 'rts'] as const) {
      if (signals[name] === undefined) continue;
      if (this.up) await this.flip(`set ${name.toUpperCase()}`, name, signals[name]);
      this.outputs[name] = signals[name];
    }
  }

  async getSignals(): Promise<Signals> {
    const { modemState } = this.needConnection('read the control lines');
    if (modemState === undefined)
      throw new UserError(`Cannot read the control lines on ${this.name}: the server has not reported them.`);
    const inputs = Object.entries(INPUTS).map(([name, bit]) => [name, (modemState & bit) !== 0]);
    return { dtr: this.outputs.dtr ?? true, rts: this.outputs.rts ?? true, ...(Object.fromEntries(inputs) as Signals) };
  }

  setBreak(on: boolean): Promise<void> {
    return this.flip('send a break', 'break', on);
  }

  private async flip(action: string, name: keyof typeof SWITCHES, on: boolean): Promise<void> {
    const value = SWITCHES[name] + Number(!on);
    const [answer] = await this.needConnection(action).ask(action, CONTROL, [value]);
    if (answer !== value) throw new UserError(`Cannot ${action} on ${this.name}: the server refused.`);
  }

  private async tune(
    port: ComPort,
    { baud, dataBits, parity, stopBits }: LineSettings,
    signal?: AbortSignal,
  ): Promise<void> {
    port.tell(DATA_SIZE, [dataBits]);
    port.tell(PARITY, [PARITIES[parity]]);
    port.tell(STOP_SIZE, [STOP_SIZES[stopBits]]);
    const rate = [24, 16, 8, 0].map((shift) => (baud >>> shift) & 0xff);
    const answer = await port.ask('set the baud rate', BAUD_RATE, rate, signal);
    const given = answer.reduce((sum, byte) => sum * 256 + byte, 0);
    if (Math.abs(given - baud) > baud * BAUD_TOLERANCE)
      throw new UserError(`Cannot set ${this.name} to ${baud} baud: the server's port is at ${given}.`);
  }
}
