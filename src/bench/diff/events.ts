import { compileProtocol } from '../../protocol/compile.js';
import type { Dictionary } from '../../protocol/dictionary.js';
import type { Deframer, Fields, Protocol } from '../../protocol/protocol.js';
import type { Micros } from '../../time/duration.js';
import type { RecordOf, StoredDictionary, Way } from '../../trace/format.js';
import type { Trace } from '../../trace/reader.js';
import { DIRECTIONS } from '../traffic/channel.js';

/** A packet, a bad frame or an unfinished line, as two runs are compared by. */
export interface Event {
  /** As in `STATUS from obc`. Events are compared with those of the same kind. */
  kind: string;
  name: string;
  fields: Fields;
  /** From the start of the first step. */
  time: Micros;
  /** How many sends came before it. */
  sendsBefore: number;
}

/** Follows a device's lines, for the text after the last of them: a prompt, as a rule. */
interface Console {
  lines: Deframer;
  lastByteAt: Micros;
  sendsBefore: number;
}

/** The events of one trace. */
export class Events {
  /** The times of the sends read so far. */
  readonly sends: Micros[] = [];
  private readonly protocols = new Map<string, Protocol>();
  private readonly consoles = new Map<string, Console>();
  private start = Infinity;

  constructor(
    private readonly trace: Trace,
    private readonly tolerance: Micros,
  ) {
    for (const [device, { protocol }] of Object.entries(trace.header.devices)) this.use(device, protocol);
  }

  /** Returns when the scenario ended. */
  *read(): Generator<Event, Micros> {
    let last: Micros = 0;
    for (const record of this.trace.records()) {
      last = record.t;
      if (record.type === 'step') this.start = Math.min(this.start, record.t);
      if (record.type === 'protocol') this.use(record.device, record.protocol);
      // What a board said while it was being made ready is no part of the scenario.
      if (this.start === Infinity) continue;
      if (record.type === 'rx') this.follow(record);
      if (record.type === 'packet' || record.type === 'reject') yield* this.framed(record);
    }
    for (const [device, { lines, lastByteAt, sendsBefore }] of this.consoles) {
      // The scenario may have ended in the middle of a line.
      if (lines.pending.length === 0 || last - lastByteAt < this.tolerance) continue;
      const fields = { text: Buffer.from(lines.pending).toString() };
      yield { ...this.event('unfinished line', device, 'rx', fields, lastByteAt), sendsBefore };
    }
    return Math.max(last - this.start, 0);
  }

  private use(device: string, stored: StoredDictionary): void {
    const protocol = compileProtocol(this.trace.dictionary(stored) as Dictionary);
    this.protocols.set(device, protocol);
    this.consoles.delete(device);
    if (!protocol.text.framed) return;
    const lines = protocol.deframer('fromDevice', { frame() {}, reject() {} });
    this.consoles.set(device, { lines, lastByteAt: 0, sendsBefore: 0 });
  }

  private follow({ t, device, hex }: RecordOf<'rx'>): void {
    const followed = this.consoles.get(device);
    if (!followed) return;
    followed.lines.push(Buffer.from(hex, 'hex'), t);
    followed.lastByteAt = t;
    followed.sendsBefore = this.sends.length;
  }

  private *framed(record: RecordOf<'packet' | 'reject'>): Generator<Event> {
    const { t, device, way, hex } = record;
    const { between, datagrams } = this.trace.header.devices[device] ?? {};
    const protocol = record.type === 'packet' ? this.protocols.get(device) : undefined;
    const name = record.type === 'packet' ? record.name : 'bad frame';
    const whole = new Uint8Array(Buffer.from(hex, 'hex'));
    // A packet of the protocol `raw` is whatever one read gave, which differs from link to link.
    const unframed =
      name === 'BYTES' && protocol?.dictionary.wire[DIRECTIONS[way]].framing.type === 'raw' && !datagrams;
    for (const bytes of unframed ? Array.from(whole, (byte) => Uint8Array.of(byte)) : [whole]) {
      const packet = protocol?.decode(DIRECTIONS[way], bytes);
      yield this.event(name, device, way, packet && 'fields' in packet ? packet.fields : { bytes }, t);
    }
    if (way === 'tx' && !between) this.sends.push(t - this.start);
  }

  private event(name: string, device: string, way: Way, fields: Fields, t: Micros): Event {
    const between = this.trace.header.devices[device]?.between;
    const route = between
      ? `from ${(way === 'tx' ? between : between.toReversed()).join(' to ')}`
      : `${way === 'tx' ? 'to' : 'from'} ${device}`;
    return { kind: `${name} ${route}`, name, fields, time: t - this.start, sendsBefore: this.sends.length };
  }
}
