import { parseHex } from '../../support/bytes.js';
import { UserError } from '../../support/errors.js';
import { algorithmOf } from '../checksums.js';
import type { Checksum, Direction, Framing, Wire } from '../dictionary.js';
import type { Deframer, DeframerOptions, FrameSink } from '../protocol.js';
import { countedFramer, type Sizer } from './counted.js';
import { customAlgorithm, customFramer, type Modules } from './custom.js';
import { delimiter } from './delimiter.js';
import { DEFAULT_MAX_LENGTH, overLimit, type Framer } from './framer.js';
import { lines, nmea, NMEA_SEAL } from './lines.js';
import { MODBUS_MAX_LENGTH, modbusFramer } from './modbus.js';
import { NO_SEAL, sealOf, type Seal } from './seal.js';
import { cobs, hdlc, kiss, slip } from './stuffed.js';
import { TerminatedDeframer, type Envelope } from './terminated.js';
import { rawFramer, silenceFramer } from './timed.js';

const MOST_BYTES_TRIED = 32;
const LONG_SILENCE = 1e12;

type Outcome = 'bad' | 'unnoticed' | 'broken';

export function checksumBytes({ algorithm }: Checksum): number {
  return typeof algorithm === 'object' && 'path' in algorithm ? algorithm.bytes : algorithmOf(algorithm).bytes;
}

interface Surroundings {
  direction: Direction;
  lineEnd: Uint8Array;
  modules: Modules;
  longestPacket(): number | undefined;
  sizer(): Sizer;
}

function usualLimit(framing: Framing, seal: Seal, longestPacket: Surroundings['longestPacket']): number {
  if (framing.type === 'modbus-rtu') return MODBUS_MAX_LENGTH;
  // Noise can forge a length, and then nothing is received until that many bytes have come. But with neither marker
  // nor checksum there is no way back into step, so even an unlikely length is best believed.
  if (framing.type !== 'sync' && seal.bytes === 0) return DEFAULT_MAX_LENGTH;
  const length = framing.type === 'length' ? framing : framing.type === 'sync' ? framing.length : undefined;
  const longest = length && longestPacket();
  return longest ? longest + (length.strip ? Math.ceil(length.bits / 8) : 0) + seal.bytes : DEFAULT_MAX_LENGTH;
}

/** The framing and checksum of one direction. */
export class FrameCodec {
  private readonly seal: Seal;
  private readonly framer: Framer;
  private readonly maxLength: number;

  constructor(wire: Wire, surroundings: Surroundings) {
    const { modules, longestPacket } = surroundings;
    const { framing } = wire;
    this.seal = sealFor(wire, modules);
    this.maxLength = framing.maxLength ?? usualLimit(framing, this.seal, longestPacket);
    this.framer = this.framerFor(framing, surroundings);
  }

  frame(content: Uint8Array): Uint8Array {
    return this.framer.wrap(this.payloadOf(content));
  }

  /**
   * A frame with a bit of its content changed. Changes are tried until the receiver sees exactly one bad frame, by
   * the checksum or because the content is no longer `readable`. With no checksum, the loss of a byte may do what no bit can.
   * Failing that too, the receiver gets other values, as it would from real noise.
   */
  damagedFrame(content: Uint8Array, readable: (content: Uint8Array) => boolean): Uint8Array {
    const payload = this.payloadOf(content);
    const last = Math.max(0, payload.length - this.seal.bytes - 1);
    let fallback: Uint8Array | undefined;
    for (let tried = 0; tried < Math.min(payload.length, MOST_BYTES_TRIED); tried++) {
      // With a checksum the header is spared, so that a device can still say which packet it refused.
      const at = this.seal.bytes > 0 ? (last - tried + payload.length) % payload.length : tried;
      for (const mask of [0x01, 0x10, 0x80]) {
        const spoilt = Uint8Array.from(payload);
        spoilt[at] ^= mask;
        const outcome = this.outcomeOf(spoilt, readable);
        if (outcome === 'bad') return this.framer.wrap(spoilt);
        if (outcome === 'unnoticed') fallback = this.framer.wrap(spoilt);
      }
    }
    if (this.seal.bytes === 0 && content.length > 1) {
      const short = this.shortened(content, readable);
      if (short) return short;
    }
    return fallback ?? this.framer.wrap(payload.map((byte, at) => (at === last ? byte ^ 1 : byte)));
  }

  gap(byteTime?: number): number {
    return this.framer.gap?.(byteTime) ?? 0;
  }

  deframer(sink: FrameSink, options: DeframerOptions = {}): Deframer {
    return this.framer.deframer(sink, options);
  }

  private payloadOf(content: Uint8Array): Uint8Array {
    const payload = this.seal.append(this.framer.prepare?.(content) ?? content);
    if (payload.length <= this.maxLength) return payload;
    throw new UserError(`The packet cannot be framed: ${overLimit(payload.length, this.maxLength)}.`);
  }

  private shortened(content: Uint8Array, readable: (content: Uint8Array) => boolean): Uint8Array | undefined {
    try {
      const payload = this.payloadOf(content.subarray(0, -1));
      return this.outcomeOf(payload, readable) === 'bad' ? this.framer.wrap(payload) : undefined;
    } catch (error) {
      // A length that counts words cannot stand for it.
      if (error instanceof UserError) return undefined;
      throw error;
    }
  }

  /** What a receiver makes of the spoilt frame. It is sent twice, to show that the framing is still in step. */
  private outcomeOf(payload: Uint8Array, readable: (content: Uint8Array) => boolean): Outcome {
    const seen: Outcome[] = [];
    const deframer = this.deframer({
      frame: (content) => seen.push(readable(content) ? 'unnoticed' : 'bad'),
      reject: (_, reason) => seen.push(reason.startsWith('bad checksum') ? 'bad' : 'broken'),
    });
    try {
      for (const time of [0, LONG_SILENCE]) deframer.push(this.framer.wrap(payload), time);
    } catch (error) {
      if (error instanceof UserError) return 'broken';
      throw error;
    }
    deframer.end(LONG_SILENCE);
    return seen.length === 2 && seen[0] === seen[1] ? seen[0] : 'broken';
  }

  private framerFor(framing: Framing, { direction, lineEnd, modules, sizer }: Surroundings): Framer {
    const { seal, maxLength } = this;
    const terminated = (envelope: Envelope): Framer => ({
      wrap: envelope.wrap,
      deframer: (sink) => new TerminatedDeframer(envelope, seal, maxLength, sink),
    });
    switch (framing.type) {
      case 'cobs':
        return terminated(cobs);
      case 'slip':
        return terminated(slip(framing.leadingEnd ?? false));
      case 'kiss':
        return terminated(kiss(framing.port ?? 0, framing.command ?? 0));
      case 'hdlc':
        return terminated(hdlc);
      case 'delimiter':
        return terminated(delimiter(framing, seal.bytes));
      case 'lines': {
        // A device that takes commands ending in CR still ends its own lines in CR LF.
        const usual = direction === 'fromDevice' && lineEnd.at(-1) === 0x0d ? Uint8Array.of(0x0d, 0x0a) : lineEnd;
        return terminated(lines(framing.end === undefined ? usual : parseHex(framing.end)));
      }
      case 'nmea':
        return terminated(nmea);
      case 'fixed':
        return countedFramer({ ...framing, size: framing.size === 'packet' ? sizer() : framing.size, maxLength }, seal);
      case 'length':
        return countedFramer({ ...framing, size: framing, maxLength }, seal);
      case 'sync': {
        const size = framing.length ?? (framing.size === 'packet' ? sizer() : (framing.size ?? 0));
        const [marker, trailer] = [framing.bytes, framing.trailer ?? ''].map(parseHex);
        return countedFramer({ marker, trailer, size, maxLength, timeout: framing.timeout }, seal);
      }
      case 'raw':
        return rawFramer(seal, maxLength);
      case 'silence':
        return silenceFramer(framing.gap, seal, maxLength);
      case 'modbus-rtu':
        return modbusFramer(direction, framing.gap, seal, maxLength);
      case 'module':
        return customFramer(modules, framing, seal, maxLength);
    }
  }
}

function sealFor({ framing, checksum }: Wire, modules: Modules): Seal {
  if (framing.type === 'nmea') return NMEA_SEAL;
  if (!checksum) return NO_SEAL;
  const { algorithm } = checksum;
  return sealOf(
    typeof algorithm === 'object' && 'path' in algorithm ? customAlgorithm(modules, algorithm) : algorithmOf(algorithm),
    checksum,
    checksum.includeSync && framing.type === 'sync' ? parseHex(framing.bytes) : undefined,
  );
}
