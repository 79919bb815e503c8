import type { Application } from './application.js';
import { Component, type ComponentOptions } from './component.js';
import type { SequenceCounters } from './counters.js';
import type { Packet } from './packet.js';
import { inRange, LARGEST_BYTE, LARGEST_QUEUE } from './settings.js';
import { UserError } from '../support/errors.js';

/** What a link may add to the life cycle of each stream that uses it. The stream's own part runs as well. */
export interface LinkHooks {
  /** Called as the stream is made. */
  attach?(stream: Stream): void;
  initCheck?(): boolean;
  initAction?(): boolean;
  configCheck?(): boolean;
  configAction?(): boolean;
  shutdownAction?(): void;
}

export interface StreamOptions<Link> extends ComponentOptions {
  link: Link & LinkHooks;
  /** How many packets may wait. 10 by default. */
  queueSize?: number;
}

/** What InStreams and OutStreams share: peers, sequence counters, and a queue whose packets hold pool buffers. */
export abstract class Stream<OwnState extends string = string> extends Component<OwnState> {
  protected readonly queue: Packet[] = [];
  protected readonly counters: SequenceCounters;
  private readonly capacity: number;
  private readonly linkHooks: LinkHooks;
  private initialized = false;

  constructor(
    application: Application,
    options: StreamOptions<object>,
    direction: 'in' | 'out',
    private readonly peerIds: readonly number[],
  ) {
    const { name, link, queueSize = 10 } = options;
    const peer = direction === 'in' ? 'source' : 'destination';
    inRange(`The queue size of stream "${name}"`, queueSize, 1, LARGEST_QUEUE);
    if (!(peerIds?.length > 0)) throw new UserError(`Stream "${name}" needs at least one ${peer}.`);
    for (const id of peerIds) inRange(`A ${peer} of stream "${name}"`, id, 0, LARGEST_BYTE);
    super(application, options);
    this.capacity = queueSize;
    this.linkHooks = link;
    this.counters = application.counters(direction);
    link.attach?.(this);
  }

  /** How many packets are in the queue. */
  get pending(): number {
    return this.queue.length;
  }

  /** 0 before init and after shutdown. */
  get queueSize(): number {
    return this.initialized ? this.capacity : 0;
  }

  /** For an OutStream, the value that the group's next packet will get. For an InStream, the last one seen. */
  sequenceCounter(group = 0): number {
    return this.counters.get(group);
  }

  setSequenceCounter(group: number, value: number): void {
    this.counters.set(group, value);
  }

  /** @internal Whether it was made for that peer, whatever its state. */
  serves(peer: number): boolean {
    return this.peerIds.includes(peer);
  }

  protected get peers(): readonly number[] {
    return this.initialized ? this.peerIds : [];
  }

  protected override initCheck(): boolean {
    return this.linkHooks.initCheck?.() ?? true;
  }

  protected override initAction(): boolean {
    return (this.initialized = this.linkHooks.initAction?.() ?? true);
  }

  protected override configCheck(): boolean {
    return this.linkHooks.configCheck?.() ?? true;
  }

  protected override configAction(): boolean {
    this.empty();
    return this.linkHooks.configAction?.() ?? true;
  }

  protected override shutdownAction(): void {
    this.empty();
    this.initialized = false;
    this.linkHooks.shutdownAction?.();
  }

  /** Appends a packet that holds a buffer. If the queue is full, gives the buffer back and reports that. */
  protected append(packet: Packet, full: 'InStreamPQFull' | 'OutStreamPQFull'): void {
    if (this.queue.length < this.queueSize) return void this.queue.push(packet);
    this.application.pool.release(packet);
    this.report(full);
  }

  protected removeOldest(): Packet | undefined {
    const packet = this.queue.shift();
    if (packet) this.application.pool.release(packet);
    return packet;
  }

  private empty(): void {
    while (this.removeOldest());
  }
}
