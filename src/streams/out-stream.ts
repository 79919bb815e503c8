import { createMachine, defineMachine, INITIAL } from '../machines/index.js';
import type { Application } from './application.js';
import type { Packet } from './packet.js';
import { Stream, type StreamOptions } from './stream.js';

export interface OutLink {
  /** Says whether the link took the packet, which it may keep. */
  handOver(packet: Packet): boolean;
}

export interface OutStreamOptions extends StreamOptions<OutLink> {
  /** The applications that packets reach by this stream. */
  destinations: readonly number[];
}

const model = defineMachine({
  name: 'OutStream',
  states: [{ name: 'READY' }, { name: 'BUFFERING' }],
  choices: ['Empty'],
  triggers: ['Send', 'ConnectionAvail'],
  transitions: [
    { from: INITIAL, to: 'READY', action: 'restartCounters' },
    { from: 'READY', to: 'Empty', trigger: 'Send', action: 'sendOrEnqueue' },
    { from: 'BUFFERING', to: 'BUFFERING', trigger: 'Send', action: 'enqueue' },
    { from: 'BUFFERING', to: 'Empty', trigger: 'ConnectionAvail', action: 'flush' },
    { from: 'Empty', to: 'READY', guard: 'isEmpty' },
    { from: 'Empty', to: 'BUFFERING' },
  ],
});

/** Numbers packets as they leave, and keeps them while the link refuses. */
export class OutStream extends Stream<'READY' | 'BUFFERING'> {
  private readonly link: OutLink;
  /** The argument of the trigger `Send`. */
  private outgoing: Packet | undefined;

  constructor(application: Application, options: OutStreamOptions) {
    super(application, options, 'out', options.destinations);
    this.link = options.link;
    const withOutgoing = (act: (packet: Packet) => unknown) => () => this.outgoing && act(this.outgoing);
    const actions = {
      restartCounters: () => this.restartCounters(),
      sendOrEnqueue: withOutgoing((packet) => this.attempt(packet.copy()) || this.enqueue(packet)),
      enqueue: withOutgoing((packet) => this.enqueue(packet)),
      flush: () => this.flush(),
    };
    const guards = { isEmpty: () => this.pending === 0 };
    this.machine.embed('CONFIGURED', createMachine(model, { actions, guards }));
    application.outStreams.push(this);
  }

  /** None before init and after shutdown. */
  get destinations(): readonly number[] {
    return this.peers;
  }

  /** Hands a copy of the packet to the link, or queues it. Outside CONFIGURED the packet is lost without a report. */
  send(packet: Packet): void {
    this.outgoing = packet;
    this.machine.send('Send');
    this.outgoing = undefined;
  }

  /** Says that the link may take packets again. Nothing else drains the queue. */
  connectionAvail(): void {
    this.machine.send('ConnectionAvail');
  }

  private restartCounters(): void {
    this.counters.setAll(1);
    this.application.typeCounters.restart();
  }

  private flush(): void {
    while (this.pending > 0 && this.attempt(this.queue[0])) this.removeOldest();
  }

  private enqueue(packet: Packet): void {
    const copy = this.application.pool.allocate(packet);
    if (copy) this.append(copy, 'OutStreamPQFull');
    else this.report('OutStreamNoMorePckt');
  }

  private attempt(packet: Packet): boolean {
    const { application, counters } = this;
    if (packet.src !== application.id) return this.link.handOver(packet);

    const { group } = packet;
    if (!counters.has(group)) this.report('OutStreamIllGroup', { group });
    packet.seq = counters.has(group) ? counters.get(group) : 0;
    packet.typeCounter = application.typeCounters.get(packet);
    packet.crc = application.crcOf(packet);
    if (!this.link.handOver(packet)) return false;
    if (counters.has(group)) counters.set(group, counters.next(group));
    application.typeCounters.advance(packet);
    return true;
  }
}
