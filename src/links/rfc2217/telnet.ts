// The part of Telnet (RFC 854) that carries a serial port: escaped data, options and their sub-negotiation.

export const IAC = 255;
export const [WILL, WONT, DO, DONT] = [251, 252, 253, 254];
const [SE, SB] = [240, 250];
const LONGEST_SUBNEGOTIATION = 256;

export interface TelnetEvents {
  data(bytes: Uint8Array): void;
  option(verb: number, option: number): void;
  /** The option, then its parameters. */
  subnegotiation(bytes: number[]): void;
}

export function escape(bytes: Uint8Array): Uint8Array {
  const count = bytes.reduce((sum, byte) => sum + Number(byte === IAC), 0);
  if (count === 0) return bytes;
  const escaped = new Uint8Array(bytes.length + count);
  let length = 0;
  for (const byte of bytes) {
    escaped[length++] = byte;
    if (byte === IAC) escaped[length++] = IAC;
  }
  return escaped;
}

export function subnegotiation(...bytes: number[]): Uint8Array {
  return Uint8Array.of(IAC, SB, ...escape(Uint8Array.from(bytes)), IAC, SE);
}

/** Splits a stream into data and commands, wherever its chunks end. */
export class TelnetParser {
  private afterIac = false;
  private verb: number | undefined;
  private parameters: number[] | undefined;

  constructor(private readonly events: TelnetEvents) {}

  push(chunk: Uint8Array): void {
    const data = new Uint8Array(chunk.length);
    let length = 0;
    for (const byte of chunk) {
      const { afterIac, verb, parameters } = this;
      this.afterIac = false;
      if (verb !== undefined) {
        this.verb = undefined;
        this.events.option(verb, byte);
      } else if (afterIac && byte !== IAC) {
        this.command(byte);
      } else if (!afterIac && byte === IAC) {
        this.afterIac = true;
      } else if (!parameters) {
        data[length++] = byte;
      } else if (parameters.push(byte) > LONGEST_SUBNEGOTIATION) {
        // Its end was lost, and it must not swallow the data for ever.
        this.parameters = undefined;
      }
    }
    if (length > 0) this.events.data(data.subarray(0, length));
  }

  private command(byte: number): void {
    const { parameters } = this;
    this.parameters = byte === SB ? [] : undefined;
    if (byte >= WILL) this.verb = byte;
    if (byte === SE && parameters) this.events.subnegotiation(parameters);
  }
}
