import { burstTime } from '../../links/line.js';
import type { Encoder, Fields, Packet, Protocol } from '../../protocol/protocol.js';
import { toHex } from '../../support/bytes.js';
import type { Micros } from '../../time/duration.js';
import type { TraceLane } from '../../trace/writer.js';
import { showTextOrBytes } from '../describe.js';
import type { Device } from './device.js';
import { gapAfterFrame } from './frame-reader.js';

/** What is to be sent. Bytes with no `packet` are out of the reach of packet faults. */
export interface Outgoing {
  packet?: Packet;
  bytes(damaged: boolean): Uint8Array;
}

export interface Sent {
  device: Device;
  packet: Packet | undefined;
  start: Micros;
  /** When its last byte has left. */
  end: Micros;
  /** The end of its first copy, if a fault made two. On a real link, where the end is only computed, its start. */
  earliestAnswer: Micros;
  order: number;
  background: boolean;
}

/** The way to a device: encode → packet faults → frame → byte faults → link. */
export class Sender {
  /** Each sees every send, those in the background too. */
  readonly taps = new Set<(sent: Sent) => void>();
  private readonly encoders = new Map<Protocol, Encoder>();
  private readonly lane: TraceLane;
  private burstStart: Micros = 0;
  private burstBytes = 0;
  private busyUntil: Micros = 0;
  /** Of the sends so far. What a fault holds back uses the line later, which must not lengthen the next send. */
  private lastEnd: Micros = 0;
  /** Where silence ends a frame, when the next may begin. */
  private freeAt: Micros = 0;

  constructor(private readonly device: Device) {
    this.lane = device.session.trace.lane(device.name, 'tx');
  }

  /** Takes the next sequence count. */
  encode(written: string, fields: Fields): Outgoing {
    const { protocol } = this.device;
    const name = protocol.packetName(written, 'toDevice');
    let encoder = this.encoders.get(protocol);
    if (!encoder) this.encoders.set(protocol, (encoder = protocol.encoder('toDevice')));
    return this.framed(encoder.encode(name, fields), { name, fields });
  }

  /** Content that is already encoded. `meant` stands in if it is malformed on purpose and does not decode. */
  framed(content: Uint8Array, meant?: Pick<Packet, 'name' | 'fields'>): Outgoing {
    const { protocol } = this.device;
    const decoded = protocol.decode('toDevice', content);
    const packet = decoded && !('problem' in decoded) ? decoded : meant && { ...meant, content };
    return {
      packet: packet && { ...packet, ...(meant && { name: meant.name }) },
      bytes: (damaged) => protocol.frame('toDevice', content, damaged),
    };
  }

  /** Where frames are lines, a line is a packet too. */
  line(text: Uint8Array): Outgoing {
    const { framed, lineEnd } = this.device.protocol.text;
    const meant = { name: 'LINE', fields: { text: Buffer.from(text).toString() }, content: text };
    return {
      packet: framed ? (this.framed(text).packet ?? meant) : undefined,
      bytes: (damaged) =>
        Buffer.concat([damaged && text.length > 0 ? text.with(0, text[0] === 0x3f ? 0x21 : 0x3f) : text, lineEnd]),
    };
  }

  /** Queues it and returns at once. */
  send({ packet, bytes }: Outgoing, start: Micros, background: boolean): Sent {
    const { session, faults, name, line } = this.device;
    // What a fault holds back would have taken this long.
    let end = Math.max(start, this.lastEnd);
    let sending = true;
    let written = false;
    let firstCopyEnd: Micros | undefined;
    const write = (chunk: Uint8Array): void => {
      const leaves = this.write(
        chunk,
        sending ? start : session.clock.now,
        background || !sending,
        packet !== undefined,
      );
      if (sending) [end, written] = [leaves, true];
    };

    if (packet) this.lane.packet(start, packet.name, packet.content);
    if (!background)
      session.recent.add(start, name, 'tx', packet ?? showTextOrBytes(bytes(false)), this.device.protocol);
    const applyFaults = (): void => {
      if (!packet || !faults.touchesPackets('tx')) return faults.bytes('tx', bytes(false), write);
      faults.packet('tx', packet.name, (damaged) => {
        const frame = bytes(damaged);
        if (damaged) this.noteCorrupted(packet, frame, session.agenda.now);
        faults.bytes('tx', frame, write);
        if (written) firstCopyEnd ??= end;
      });
    };
    session.agenda.asOf(start, applyFaults, undefined);
    sending = false;
    if (!written) end += burstTime(line, bytes(false).length);

    this.lastEnd = Math.max(this.lastEnd, end);
    const earliestAnswer = session.realTime ? start : (firstCopyEnd ?? end);
    const sent = { device: this.device, packet, start, end, earliestAnswer, order: ++session.order, background };
    session.noteSend(sent);
    for (const tap of this.taps) tap(sent);
    return sent;
  }

  /** The line is free at once: it was reset, taken down or given another rate. */
  restart(): void {
    this.busyUntil = this.lastEnd = this.freeAt = this.burstStart = this.burstBytes = 0;
  }

  private write(bytes: Uint8Array, now: Micros, background: boolean, isFrame: boolean): Micros {
    const { session, line, protocol } = this.device;
    const start = Math.max(now, this.freeAt);
    if (start > this.busyUntil || this.burstBytes === 0) [this.burstStart, this.burstBytes] = [start, 0];
    this.burstBytes += bytes.length;
    const end = (this.busyUntil = this.burstStart + burstTime(line, this.burstBytes));
    const gap = isFrame ? gapAfterFrame(protocol, 'toDevice', line) : 0;
    if (gap > 0) this.freeAt = end + gap;
    if (start === now) return this.put(bytes, now, end, background);
    session.agenda.at(start, () => this.put(bytes, session.clock.now, end, true));
    return end;
  }

  private put(bytes: Uint8Array, now: Micros, computedEnd: Micros, background: boolean): Micros {
    const { session, name, link, down, receiver } = this.device;
    if (down) return computedEnd;
    const end = session.replay?.sent(name, bytes, background) ?? computedEnd;
    session.trace.write({ t: now, type: 'tx', device: name, hex: toHex(bytes), end });
    receiver.echo?.sent(bytes);
    link.write(bytes);
    return end;
  }

  private noteCorrupted(packet: Packet, frame: Uint8Array, t: Micros): void {
    const { session, name } = this.device;
    const reason = `a fault step corrupted ${packet.name}`;
    this.device.badFrames++;
    session.record({ t, type: 'reject', device: name, way: 'tx', hex: toHex(frame), reason, planned: true });
  }
}
