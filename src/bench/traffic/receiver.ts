import { burstTime } from '../../links/line.js';
import { CounterCheck } from '../../protocol/counters.js';
import type { Count, Direction, Packet } from '../../protocol/protocol.js';
import { toHex } from '../../support/bytes.js';
import type { Timer } from '../../time/clock.js';
import { ms, type Micros } from '../../time/duration.js';
import type { Way } from '../../trace/format.js';
import type { TraceLane } from '../../trace/writer.js';
import { DIRECTIONS, type Channel } from './channel.js';
import { EchoFilter } from './echo.js';
import { FrameReader } from './frame-reader.js';
import { Inbox, type Arrival } from './inbox.js';
import { TextStream } from './text-stream.js';

const BAD_FRAMES_KEPT = 8;
/** Bytes this close together are taken to be of one frame, and bytes that stop for longer to be no frame. */
export const FRAME_PAUSE = ms(50);
/** An echo does not stop in the middle for longer. */
const ECHO_PAUSE = ms(200);
const NOTHING = new Uint8Array();

export interface BadFrame {
  time: Micros;
  bytes: Uint8Array;
  reason: string;
  /** A fault step caused it. */
  planned: boolean;
}

/** One direction of a channel: link → byte faults → deframe → packet faults → decode → inbox. */
export class Receiver {
  readonly direction: Direction;
  readonly inbox = new Inbox();
  readonly text = new TextStream();
  readonly counters = new CounterCheck();
  /** Whether any count has had one before it to be compared with. */
  countsCompared = false;
  /** Each sees every packet, claimed or not. */
  readonly packetTaps = new Set<(arrival: Arrival) => void>();
  readonly badFrameTaps = new Set<(frame: BadFrame) => void>();
  /** The first few since the window opened. */
  badFrames: BadFrame[] = [];
  lastByteAt: Micros | undefined;
  echo: EchoFilter | undefined;

  private readonly lane: TraceLane;
  private reader!: FrameReader;
  private byteTime: Micros | undefined;
  private frameStart = 0;
  /** While packet faults apply, bytes wait here for the fate of their frame. */
  private held: number[] = [];
  private heldTimer: Timer | undefined;
  private echoTimer: Timer | undefined;
  private lastLostAt = -Infinity;
  private excused = false;

  /** `label` names it in messages. `forward` gets the bytes that are left after all faults. */
  constructor(
    readonly channel: Channel,
    readonly way: Way,
    readonly label: string,
    private readonly forward?: (bytes: Uint8Array) => void,
  ) {
    this.direction = DIRECTIONS[way];
    this.lane = channel.session.trace.lane(channel.name, way);
    channel.session.receivers.push(this);
    this.restart();
  }

  get pending(): Uint8Array {
    return this.reader.pending;
  }

  get idleAt(): Micros | undefined {
    return this.reader.idleAt;
  }

  /** Drops the frame that has begun, and takes up the channel's protocol and line as they now are. */
  restart(): void {
    const { session, protocol, line } = this.channel;
    this.byteTime = line && !session.realTime ? burstTime(line, 1) : undefined;
    this.echo = protocol.text.echo ? new EchoFilter() : undefined;
    this.echoTimer?.cancel();
    this.restartFraming();
  }

  private restartFraming(): void {
    const { session, protocol, line, datagrams } = this.channel;
    const sink = { frame: this.onFrame, reject: this.onReject };
    this.reader?.stop();
    this.reader = new FrameReader(session.clock, protocol, this.direction, sink, {
      line,
      datagrams,
      exactTiming: !session.realTime,
    });
    this.held = [];
    this.frameStart = this.text.end;
  }

  /** The window opens anew. */
  forget(): void {
    this.inbox.forget();
    this.text.forget();
    if (this.badFrames.length > 0) this.badFrames = [];
  }

  /** Takes bytes from the link. */
  readonly receive = (bytes: Uint8Array): void => {
    const { session } = this.channel;
    const time = session.clock.now;
    session.catchUp(time);
    this.lane.bytes(time, bytes, this.byteTime);
    if (this.channel.down) return void (this.lastLostAt = time);
    // The first frame after an outage may have lost its beginning to it.
    if (time - this.lastLostAt < FRAME_PAUSE) this.excused = true;
    this.lastLostAt = -Infinity;
    this.lastByteAt = time;
    // The bytes of one arrival all keep its time, however long they take to handle.
    session.agenda.asOf(time, this.applyFaults, bytes);
  };

  private readonly applyFaults = (bytes: Uint8Array): void =>
    this.channel.faults.bytes(this.way, bytes, this.echo ? this.hideEcho : this.deframe);

  private readonly hideEcho = (chunk: Uint8Array): void => {
    const { echo } = this;
    const { agenda } = this.channel.session;
    this.echoTimer?.cancel();
    for (const [index, piece] of (echo?.filter(chunk) ?? [chunk]).entries()) {
      if (index > 0) this.endPrompt();
      this.deframe(piece);
    }
    if (echo?.holding) this.echoTimer = agenda.at(agenda.now + ECHO_PAUSE, () => this.deframe(echo.release()));
  };

  /** An echo has ended its line, so the prompt before it is not the start of the answer. */
  private endPrompt(): void {
    const { session, protocol } = this.channel;
    this.pass(this.release(), session.agenda.now);
    this.text.breakLine();
    if (protocol.text.framed && this.pending.length > 0) this.restartFraming();
  }

  private readonly deframe = (bytes: Uint8Array): void => {
    const { session, faults, protocol } = this.channel;
    const time = session.agenda.now;
    const faulty = faults.touchesPackets(this.way) || this.held.length > 0;
    if (!faulty && (bytes.length === 1 || !protocol.text.framed)) {
      this.pass(bytes, time);
      this.reader.push(bytes, time);
      return;
    }
    // One byte at a time, to know which bytes belong to which frame.
    for (let index = 0; index < bytes.length; index++) {
      const byte = bytes.subarray(index, index + 1);
      if (faulty) this.held.push(byte[0]);
      else this.pass(byte, time);
      this.reader.push(byte, time, index + 1 < bytes.length);
    }
    if (!faulty) return;
    this.heldTimer?.cancel();
    // A prompt never becomes a frame, and must still be seen.
    if (this.held.length > 0)
      this.heldTimer = session.agenda.at(time + FRAME_PAUSE, () => this.pass(this.release(), session.agenda.now));
  };

  private release(): Uint8Array {
    return this.held.length === 0 ? NOTHING : Uint8Array.from(this.held.splice(0));
  }

  private pass(bytes: Uint8Array, time: Micros): void {
    const { session } = this.channel;
    if (bytes.length === 0) return;
    this.text.push(bytes, time, ++session.order, time >= session.windowOpensAt);
    this.forward?.(bytes);
  }

  private readonly onFrame = (content: Uint8Array, time: Micros): void => {
    const { protocol, faults } = this.channel;
    const packet = protocol.decode(this.direction, content);
    if (packet && 'problem' in packet) {
      // It was not lost, whatever else is wrong with it.
      if (packet.count) this.observe(packet.count, time);
      return this.onReject(content, packet.problem, time);
    }
    this.excused = false;
    faults.sawGoodFrame(this.way);
    const bytes = this.release();
    if (!packet || !faults.touchesPackets(this.way)) {
      this.pass(bytes, time);
      if (packet) this.deliver(packet, time);
      return;
    }
    faults.packet(this.way, packet.name, (damaged, delay) => {
      const arrived = damaged ? protocol.frame(this.direction, content, true) : bytes;
      this.pass(arrived, time + delay);
      if (damaged)
        this.reject({
          time: time + delay,
          bytes: arrived,
          reason: `a fault step corrupted ${packet.name}`,
          planned: true,
        });
      else this.deliver(packet, time + delay);
    });
  };

  private readonly onReject = (bytes: Uint8Array, reason: string, time: Micros): void => {
    const planned = this.excused || this.channel.faults.explainsBadFrame(this.way);
    this.excused = false;
    this.pass(this.release(), time);
    this.reject({ time, bytes: bytes.slice(), reason, planned });
  };

  private deliver(packet: Packet, time: Micros): void {
    const { session, protocol, name } = this.channel;
    const arrival = { packet, time, order: ++session.order, textOffset: this.frameStart };
    this.frameStart = this.text.end;
    this.lane.packet(time, packet.name, packet.content);
    session.recent.add(time, name, this.way, packet, protocol);
    const count = protocol.count(packet);
    if (count) this.observe(count, time);
    if (this.packetTaps.size > 0) for (const tap of this.packetTaps) tap(arrival);
    this.inbox.add(arrival, session.windowOpensAt);
  }

  private observe(count: Count, time: Micros): void {
    this.countsCompared ||= this.counters.tallies.get(count.key)?.last !== undefined;
    this.counters.observe(count, time);
  }

  private reject(frame: BadFrame): void {
    const { session, name } = this.channel;
    const { time, bytes, reason, planned } = frame;
    this.frameStart = this.text.end;
    this.channel.badFrames++;
    session.record({
      t: time,
      type: 'reject',
      device: name,
      way: this.way,
      hex: toHex(bytes),
      reason,
      planned: planned || undefined,
    });
    // Planned ones must not crowd out the first that is not.
    const room = this.badFrames.filter((kept) => kept.planned === planned).length < BAD_FRAMES_KEPT;
    if (room && time >= session.windowOpensAt) this.badFrames.push(frame);
    for (const tap of this.badFrameTaps) tap(frame);
  }
}
