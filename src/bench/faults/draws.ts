// The seeded side of faults. Each draw is a single fault, and is kept so that `explore` can do without the seed.
import { ms, seconds, type Micros } from '../../time/duration.js';
import type { Random } from '../../time/random.js';
import type { Session } from '../session.js';
import type { Effect, Fault } from './fault.js';
import type { Target } from './grammar.js';

export const MOST_DRAWS_KEPT = 20_000;

/** With the place, in its scenario, of the seeded step that drew it. */
export type DrawnFault = Fault & { step: number };

export interface Range {
  least: Micros;
  most: Micros;
}

const drawn = new WeakMap<Session, DrawnFault[]>();

/** In the order drawn. More than MOST_DRAWS_KEPT means that the list was cut short. */
export function drawnIn(session: Session): DrawnFault[] {
  if (!drawn.has(session)) drawn.set(session, []);
  return drawn.get(session)!;
}

/** The randomness of one seeded step, and the record of what it drew. */
export class Draws {
  readonly random: Random;
  private readonly all: DrawnFault[];

  constructor(
    session: Session,
    private readonly step: number,
  ) {
    this.random = session.random.stream(`faults/${step}`);
    this.all = drawnIn(session);
  }

  keep(fault: Fault): void {
    if (this.all.length <= MOST_DRAWS_KEPT) this.all.push({ ...fault, step: this.step });
  }

  /** Mistakes gather at the ends of a range, so each end comes one time in ten. */
  within({ least, most }: Range): number {
    const roll = this.random.next();
    return roll < 0.1 ? least : roll < 0.2 ? most : this.random.integer(least, most);
  }

  /** Asks `draw` about each of the target's packets or bytes from now on. */
  strike({ picker, name: wanted, bytes, route, channel }: Target, draw: () => Effect | undefined): void {
    const { protocol } = channel;
    const seen = new Map<string, number>();
    picker.consult((name, taken) => {
      if (wanted !== undefined && !protocol.isA(name, wanted)) return undefined;
      seen.set(name, (seen.get(name) ?? 0) + 1);
      const effect = draw();
      if (!effect || (taken && effect.kind !== 'delay')) return undefined;
      // Counting within a name keeps a fault on its packet when faults on other packets are taken away.
      let nth = 0;
      for (const [other, count] of seen) if (bytes || protocol.isA(other, name)) nth += count;
      this.keep({ ...effect, unit: bytes ? 'byte' : quoted(name), nth, route });
      return effect;
    });
  }

  /** An even draw would never meet a tick counter's wrap, so three in four fall shortly before one. */
  uptime(range: Range): Micros {
    const { random } = this;
    const wraps = WRAPS.filter((wrap) => wrap > range.least && wrap <= range.most + LONGEST_LEAD);
    // Each order of magnitude is as likely as another, since a scenario's length is not known.
    const lead = ms(1) * (LONGEST_LEAD / ms(1)) ** random.next();
    const aimed = wraps.length > 0 && random.chance(0.75) ? random.pick(wraps) - lead : -1;
    const uptime = aimed >= range.least && aimed <= range.most ? aimed : this.within(range);
    return Math.max(uptime - (uptime % ms(1)), range.least);
  }
}

const LONGEST_LEAD = seconds(100);
const TICKS = [1, seconds(1) / 32768, seconds(1) / 1024, ms(10), seconds(1)];
/** Where signed and unsigned counters of 16 and 32 bits wrap. Counters of milliseconds are the most common by far. */
const WRAPS = [
  ...TICKS.flatMap((tick) => [16, 31, 32].map((bits) => tick * 2 ** bits)),
  ...[16, 31, 31, 32, 32, 32, 32, 32, 32].map((bits) => ms(2 ** bits)),
];

const quoted = (name: string): string =>
  /^(?!(no|nothing|the|an?|bytes?|packets?)$)[a-z_][\w./-]*$/i.test(name) ? name : `"${name}"`;
