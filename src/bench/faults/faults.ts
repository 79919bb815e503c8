import { formatDuration, type Micros } from '../../time/duration.js';
import type { Random } from '../../time/random.js';
import type { Way } from '../../trace/format.js';
import type { Session } from '../session.js';

export type FaultKind = 'drop' | 'corrupt' | 'duplicate';

/** Strikes the next `count` packets, or each with a `probability`. */
export type PacketRule = { kind: FaultKind; way: Way; packet?: string } & ({ count: number } | { probability: number });

const DONE: Record<FaultKind, string> = { drop: 'dropped', corrupt: 'corrupted', duplicate: 'duplicated' };

/** What the fault steps have asked of one link. */
export class Faults {
  private rules: PacketRule[] = [];
  private readonly delays: Record<Way, Micros> = { tx: 0, rx: 0 };
  private random: Random | undefined;

  constructor(
    private readonly session: Session,
    private readonly link: string,
  ) {}

  add(rule: PacketRule): void {
    this.rules.push({ ...rule });
  }

  delay(way: Way, duration: Micros): void {
    this.delays[way] = duration;
  }

  /** Whether packets that go this way must go through `packet`. Asked for every byte, so it must be cheap. */
  touchesPackets(way: Way): boolean {
    return this.delays[way] > 0 || (this.rules.length > 0 && this.rules.some((rule) => rule.way === way));
  }

  /** Calls `deliver` never, once or twice, now or later, and tells it by how much the packet was delayed. */
  packet(way: Way, name: string, deliver: (damaged: boolean, delay: Micros) => void): void {
    const kind = this.strike(way, name);
    if (kind) this.record(way, kind, `${DONE[kind]} ${name}`);
    if (kind === 'drop') return;
    const delay = this.delays[way];
    const pass = (): void => {
      deliver(kind === 'corrupt', delay);
      if (kind === 'duplicate') deliver(false, delay);
    };
    if (delay === 0) return pass();
    this.record(way, 'delay', `delayed ${name} by ${formatDuration(delay)}`);
    this.session.clock.after(delay, pass);
  }

  /** Passes on the bytes of a link, after framing or before deframing. */
  bytes(_way: Way, bytes: Uint8Array, deliver: (bytes: Uint8Array) => void): void {
    deliver(bytes);
  }

  /** Whether a byte fault accounts for a bad frame that ends now. */
  explainsBadFrame(way: Way): boolean {
    return way !== 'tx' && way !== 'rx';
  }

  private strike(way: Way, name: string): FaultKind | undefined {
    this.random ??= this.session.random.stream(`faults/${this.link}`);
    const rule = this.rules.find(
      (one) =>
        one.way === way && (one.packet ?? name) === name && ('count' in one || this.random!.chance(one.probability)),
    );
    if (rule && 'count' in rule && --rule.count === 0) this.rules = this.rules.filter((one) => one !== rule);
    return rule?.kind;
  }

  private record(way: Way, kind: string, text: string): void {
    this.session.record({ t: this.session.clock.now, type: 'fault', device: this.link, way, kind, text });
  }
}
