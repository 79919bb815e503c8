import { burstTime, parseLine, type LineSettings } from '../../links/line.js';
import type { Signals } from '../../links/link.js';
import type { Direction, Encoder, Fields, Packet, Protocol } from '../../protocol/protocol.js';
import type { Micros } from '../../time/duration.js';
import type { HostPort } from '../host.js';
import { named } from '../session.js';
import { FrameReader, gapAfterFrame } from '../traffic/frame-reader.js';
import type { Port } from './define.js';
import type { ModelClock } from './model-clock.js';

type Handler<A, B = void> = (first: A, second: B) => unknown;

export class ModelPort implements Port {
  /** Drops what is sent, until `listen`. */
  muted = false;
  private readonly receives: Direction;
  private protocol: Protocol;
  private encoder!: Encoder;
  private reader: FrameReader | undefined;
  private line: LineSettings | undefined;
  /** Where silence ends a frame: how long it must be, and when the next frame may begin. */
  private gap: Micros = 0;
  private freeAt: Micros = 0;
  private readonly encoders = new Map<Protocol, Encoder>();
  private readonly names = new Map<string, string>();
  private readonly byName = new Map<string, Handler<Fields, Packet>[]>();
  private readonly packetHandlers: Handler<Packet>[] = [];
  private readonly badFrameHandlers: Handler<Uint8Array, string>[] = [];
  private readonly byteHandlers: Handler<Uint8Array>[] = [];
  private readonly linkHandlers: Handler<boolean>[] = [];
  private readonly signalHandlers: Handler<Signals>[] = [];
  private readonly breakHandlers: Handler<Micros>[] = [];

  constructor(
    private readonly clock: ModelClock,
    private readonly end: HostPort,
    private readonly exactTiming: boolean,
  ) {
    this.receives = end.sends === 'fromDevice' ? 'toDevice' : 'fromDevice';
    this.protocol = end.protocol;
    this.line = end.line;
    this.restart();
  }

  /** Called once the model has set its handlers. */
  listen(): void {
    this.muted = false;
    this.end.link.listen({
      data: (bytes) => {
        if (this.byteHandlers.length > 0) this.tell(this.byteHandlers, bytes);
        this.reader!.push(bytes, this.clock.now);
      },
      down: () => {
        this.restart();
        this.tell(this.linkHandlers, false);
      },
      up: () => this.tell(this.linkHandlers, true),
      signals: (signals) => this.tell(this.signalHandlers, signals),
      break: (duration) => this.tell(this.breakHandlers, duration),
    });
  }

  get up(): boolean {
    return this.end.link.up;
  }

  send(packet: string, fields?: Fields): void {
    let name = this.names.get(packet);
    if (name === undefined) this.names.set(packet, (name = this.protocol.packetName(packet, this.end.sends)));
    this.forward(this.encoder.encode(name, fields));
  }

  forward(content: Uint8Array): void {
    const { clock, protocol, line, end } = this;
    const frame = protocol.frame(end.sends, content);
    if (this.gap === 0) return this.put(frame);
    const start = Math.max(clock.now, this.freeAt);
    this.freeAt = start + burstTime(line, frame.length) + this.gap;
    if (start > clock.now) clock.at(start, () => this.put(frame));
    else this.put(frame);
  }

  write(bytes: ArrayLike<number> | string): void {
    this.put(typeof bytes === 'string' ? Buffer.from(bytes) : Uint8Array.from(bytes));
  }

  on<T = Fields>(packet: string, handler: Handler<T, Packet>): void {
    const name = this.incomingName(packet);
    this.byName.set(name, [...(this.byName.get(name) ?? []), handler as Handler<Fields, Packet>]);
  }

  onPacket(handler: Handler<Packet>): void {
    this.packetHandlers.push(handler);
  }

  onBadFrame(handler: Handler<Uint8Array, string>): void {
    this.badFrameHandlers.push(handler);
  }

  onBytes(handler: Handler<Uint8Array>): void {
    this.byteHandlers.push(handler);
  }

  onLink(handler: Handler<boolean>): void {
    this.linkHandlers.push(handler);
  }

  onSignals(handler: Handler<Signals>): void {
    this.signalHandlers.push(handler);
  }

  onBreak(handler: Handler<Micros>): void {
    this.breakHandlers.push(handler);
  }

  use(protocol: string): void {
    this.protocol = named('protocol', protocol, this.end.protocols);
    this.names.clear();
    this.restart();
  }

  setLine(line: string | LineSettings): void {
    this.line = typeof line === 'string' ? parseLine(line) : line;
    void this.end.link.setLine?.(this.line);
    this.restart();
  }

  setSignals(signals: Signals): void {
    void this.end.link.setSignals?.(signals);
  }

  private put(bytes: Uint8Array): void {
    if (!this.clock.stopped && !this.muted) this.end.link.write(bytes);
  }

  /** A handler may be for a packet of a protocol that is not in use yet. */
  private incomingName(packet: string): string {
    for (const protocol of this.end.protocols.values()) {
      try {
        return protocol.packetName(packet, this.receives);
      } catch {
        // The protocol in use has the last word.
      }
    }
    return this.protocol.packetName(packet, this.receives);
  }

  private restart(): void {
    const { protocol, line, exactTiming, end } = this;
    if (!this.encoders.has(protocol)) this.encoders.set(protocol, protocol.encoder(end.sends));
    this.encoder = this.encoders.get(protocol)!;
    this.gap = gapAfterFrame(protocol, end.sends, line);
    const reject = (bytes: Uint8Array, reason: string): void => this.tell(this.badFrameHandlers, bytes, reason);
    const frame = (content: Uint8Array): void => {
      const packet = protocol.decode(this.receives, content);
      if (!packet) return;
      if ('problem' in packet) return reject(content, packet.problem);
      for (const [name, handlers] of this.byName)
        if (protocol.isA(packet.name, name)) this.tell(handlers, packet.fields, packet);
      this.tell(this.packetHandlers, packet);
    };
    this.reader?.stop();
    this.reader = new FrameReader(
      this.clock,
      protocol,
      this.receives,
      { frame, reject },
      { line, exactTiming, datagrams: end.link.datagrams },
    );
  }

  private tell<A, B>(handlers: Handler<A, B>[], first: A, second?: B): void {
    for (const handler of handlers) this.clock.run(handler, first, second);
  }
}
