import { suggest, UserError } from '../support/errors.js';
import type { Component } from './component.js';
import { SequenceCounters, TypeCounters, type Dts } from './counters.js';
import type { ApplicationError, ApplicationObserver, CommandOutcome, ErrorReport } from './events.js';
import type { InStream } from './in-stream.js';
import type { OutStream } from './out-stream.js';
import { layoutNamed, leastLength, Packet, type Layout, type LayoutName, type PacketFields } from './packet.js';
import { PacketPool } from './pool.js';
import { inRange, LARGEST_BYTE, LARGEST_QUEUE } from './settings.js';

const SCOPES = ['application', 'stream'] as const;
const IDS_PER_APPLICATION = 4096;
const FIRST_REPORTS_KEPT = 1000;

export interface ApplicationOptions {
  /** What packets call this application in `src` and `dest`. */
  id: number;
  /** `demo` by default. */
  layout?: LayoutName;
  /** How many groups have a sequence counter. 1 by default. */
  groups?: number;
  /** Whether all streams of one direction share their sequence counters (the default), or each has its own. */
  counterScope?: (typeof SCOPES)[number];
  /** The width of a sequence counter. 32 by default. */
  counterBits?: number;
  /** 12 by default. */
  poolSize?: number;
  /** The longest packet. 100 bytes by default. */
  packetSize?: number;
  /** The triplets that have a type counter. By default, destination 1 with each of `outgoing`. */
  dts?: readonly Dts[];
  /** The kinds of command and report that it sends. */
  outgoing?: readonly Omit<Dts, 'dest'>[];
  /** Is given all the bytes of a packet but the CRC's own. By default, the constant 0xFFFF. */
  crc?(bytes: Uint8Array): number;
  /** By default, a count of the packets serialised, from 1. */
  timeStamp?(): number;
}

/** What the components of one CORDET application share: its id, pool, counters and error channels. */
export class Application {
  readonly id: number;
  readonly layout: Layout;
  readonly groups: number;
  readonly pool: PacketPool;
  readonly typeCounters: TypeCounters;
  /** The latest misuse. It stays until it is overwritten, or cleared by assigning `undefined`. */
  error: ApplicationError | undefined;
  /** In the order in which they were made. */
  readonly components: Component[] = [];
  readonly outStreams: OutStream[] = [];
  readonly inStreams: InStream[] = [];
  /** @internal For a scenario, which may be shown the application only after these. */
  readonly firstReports: ErrorReport[] = [];

  private observers: readonly ApplicationObserver[] = [];
  private readonly counterModulus: number;
  private readonly sharedCounters?: Record<'in' | 'out', SequenceCounters>;
  private itemsMade = 0;
  private packetsSerialised = 0;

  constructor(private readonly options: ApplicationOptions) {
    const { id, layout = 'demo', groups = 1, counterScope = 'application', counterBits = 32 } = options;
    const { poolSize = 12, packetSize = 100, dts, outgoing = [] } = options;
    this.id = inRange("An application's id", id, 1, LARGEST_BYTE);
    this.layout = layoutNamed(layout);
    this.groups = inRange('"groups"', groups, 1, LARGEST_BYTE + 1);
    this.counterModulus = 2 ** inRange('"counterBits"', counterBits, 1, 32);
    this.pool = new PacketPool(
      inRange('"poolSize"', poolSize, 0, LARGEST_QUEUE),
      inRange('"packetSize"', packetSize, leastLength(this.layout), LARGEST_BYTE),
      (error) => (this.error = error),
    );
    this.typeCounters = new TypeCounters(dts ?? outgoing.map(({ type, subType }) => ({ dest: 1, type, subType })));
    if (!SCOPES.includes(counterScope)) {
      throw new UserError(`There is no counter scope "${counterScope}". ${suggest(String(counterScope), SCOPES)}`);
    }
    if (counterScope === 'application') this.sharedCounters = { in: this.counters('in'), out: this.counters('out') };
  }

  /** Initialises every component, and then resets each. Says whether all are now configured. */
  configure(): boolean {
    for (const component of this.components) component.init();
    for (const component of this.components) component.reset();
    return this.components.every((component) => component.configured);
  }

  /** A new packet, from this application unless `src` says otherwise. It takes no buffer from the pool. */
  packet(fields: PacketFields): Packet {
    const packet = Packet.from(this.layout, { ...fields, src: fields.src ?? this.id });
    inRange("A packet's length", packet.length, leastLength(this.layout), this.pool.packetSize);
    return packet;
  }

  outStream(name: string): OutStream | undefined {
    return this.outStreams.find((stream) => stream.name === name) ?? this.fail('OutStreamIllId');
  }

  inStream(name: string): InStream | undefined {
    return this.inStreams.find((stream) => stream.name === name) ?? this.fail('InStreamIllId');
  }

  /** The first stream that was made for that destination, whatever its state. */
  outStreamTo(dest: number): OutStream | undefined {
    return this.outStreams.find((stream) => stream.serves(dest)) ?? this.fail('OutStreamUndefDest');
  }

  /** The first stream that was made for that source, whatever its state. */
  inStreamFrom(src: number): InStream | undefined {
    return this.inStreams.find((stream) => stream.serves(src)) ?? this.fail('InStreamUndefDest');
  }

  /** Tells the observer of error reports and command outcomes, until the returned function is called. */
  observe(observer: ApplicationObserver): () => void {
    this.observers = [...this.observers, observer];
    return () => void (this.observers = this.observers.filter((other) => other !== observer));
  }

  /** @internal */
  report(report: ErrorReport): void {
    if (this.firstReports.length < FIRST_REPORTS_KEPT) this.firstReports.push(report);
    for (const observer of this.observers) observer.error?.(report);
  }

  /** @internal */
  announce(outcome: CommandOutcome): void {
    for (const observer of this.observers) observer.outcome?.(outcome);
  }

  /** @internal The sequence counters for a new stream. */
  counters(direction: 'in' | 'out'): SequenceCounters {
    return this.sharedCounters?.[direction] ?? new SequenceCounters(this.groups, this.counterModulus);
  }

  /** @internal What the packet's CRC ought to be. A layout with none reads it as 0. */
  crcOf({ bytes }: Packet): number {
    const { crcSize } = this.layout;
    return crcSize === 0 ? 0 : (this.options.crc?.(bytes.subarray(0, -crcSize)) ?? 0xffff);
  }

  /** @internal */
  nextItemId(): number {
    return (this.id * IDS_PER_APPLICATION + (++this.itemsMade % IDS_PER_APPLICATION)) & 0xffff;
  }

  /** @internal */
  nextTimeStamp(): number {
    return (this.options.timeStamp?.() ?? ++this.packetsSerialised) >>> 0;
  }

  private fail(error: ApplicationError): undefined {
    this.error = error;
    return undefined;
  }
}
