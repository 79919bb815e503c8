import { createMachine, defineMachine, INITIAL } from '../machines/index.js';
import type { Application } from './application.js';
import type { Packet } from './packet.js';
import { Stream, type StreamOptions } from './stream.js';

export interface InLink {
  /** Whether a packet from one of these sources can be collected. */
  isWaiting(sources: readonly number[]): boolean;
  /** Takes that packet off the link. */
  collect(sources: readonly number[]): Packet;
}

export interface InStreamOptions extends StreamOptions<InLink> {
  /** The applications whose packets come by this stream. */
  sources: readonly number[];
}

const model = defineMachine({
  name: 'InStream',
  states: [{ name: 'WAITING' }, { name: 'PCKT_AVAIL' }],
  choices: ['Empty'],
  triggers: ['PcktAvail', 'GetPckt'],
  transitions: [
    { from: INITIAL, to: 'Empty', action: 'collect' },
    { from: 'WAITING', to: 'Empty', trigger: 'PcktAvail', action: 'collect' },
    { from: 'PCKT_AVAIL', to: 'Empty', trigger: 'PcktAvail', action: 'collect' },
    { from: 'PCKT_AVAIL', to: 'Empty', trigger: 'GetPckt', action: 'take' },
    { from: 'Empty', to: 'WAITING', guard: 'isEmpty' },
    { from: 'Empty', to: 'PCKT_AVAIL' },
  ],
});

/** Collects packets from a link, checks their sequence counters, and keeps them until they are asked for. */
export class InStream extends Stream<'WAITING' | 'PCKT_AVAIL'> {
  private readonly link: InLink;
  /** The result of the trigger `GetPckt`. */
  private taken: Packet | undefined;

  constructor(application: Application, options: InStreamOptions) {
    super(application, options, 'in', options.sources);
    this.link = options.link;
    const actions = { collect: () => this.collect(), take: () => (this.taken = this.removeOldest()) };
    const guards = { isEmpty: () => this.pending === 0 };
    this.machine.embed('CONFIGURED', createMachine(model, { actions, guards }));
    application.inStreams.push(this);
  }

  /** None before init and after shutdown. */
  get sources(): readonly number[] {
    return this.peers;
  }

  /** Collects all that the link has for it. Outside CONFIGURED, packets stay on the link. */
  pcktAvail(): void {
    this.machine.send('PcktAvail');
  }

  /** Removes the oldest packet from the queue, and frees its buffer. It never collects. */
  getPckt(): Packet | undefined {
    this.taken = undefined;
    this.machine.send('GetPckt');
    return this.taken;
  }

  protected override configAction(): boolean {
    this.counters.setAll(0);
    return super.configAction();
  }

  private collect(): void {
    const { application, link, sources } = this;
    while (link.isWaiting(sources)) {
      if (application.pool.free === 0) {
        application.error = 'PcktAllocationFail';
        return;
      }
      const packet = application.pool.allocate(link.collect(sources));
      if (!packet) continue;
      if (packet.dest === application.id) this.checkCounter(packet);
      this.append(packet, 'InStreamPQFull');
    }
  }

  private checkCounter({ group, seq }: Packet): void {
    const { counters } = this;
    if (!counters.has(group)) return this.report('InStreamIllGroup', { group });
    const [expected, actual] = [counters.next(group), counters.narrow(seq)];
    // 0 stands for "none seen yet", so the packet after one numbered 0 goes unchecked.
    if (counters.get(group) !== 0 && actual !== expected) this.report('InStreamSCErr', { expected, actual });
    counters.set(group, actual);
  }
}
