import type { Clock } from '../time/clock.js';
import { ms, type Micros } from '../time/duration.js';

const PROBE_PERIOD = ms(5);
/** Timers are this coarse even on an idle host. */
const LEAST_RECORDED = ms(3);
const KEPT = 1024;

export interface Stall {
  end: Micros;
  duration: Micros;
}

/** The times at which the host did not get round to the bench, so that time stamps came out late. */
export class HostLag {
  worst: Micros = 0;
  private lastProbe: Micros = 0;

  constructor(
    private readonly clock: Clock,
    private readonly onStall: (end: Micros, duration: Micros) => void,
    /** A replay knows them beforehand. */
    private readonly stalls: Stall[] = [],
  ) {}

  measure(): void {
    this.lastProbe = this.clock.now;
    const again = (): void => {
      this.probe(this.clock.now);
      this.clock.after(PROBE_PERIOD, again);
    };
    this.clock.after(PROBE_PERIOD, again);
  }

  /** Says that the bench is running at `now`. */
  probe(now: Micros): void {
    const duration = now - this.lastProbe - PROBE_PERIOD;
    this.lastProbe = now;
    this.worst = Math.max(this.worst, duration);
    if (duration < LEAST_RECORDED) return;
    if (this.stalls.push({ end: now, duration }) > KEPT) this.stalls.shift();
    this.onStall(now, duration);
  }

  /** The most that stalls between two times can have added to a measurement. */
  between(from: Micros, to: Micros): Micros {
    return this.stalls.reduce((sum, { end, duration }) => (end >= from && end <= to ? sum + duration : sum), 0);
  }

  /** When the stall that covers `time` ended, if there was one. */
  endOfStallAt(time: Micros): Micros | undefined {
    return this.stalls.findLast(({ end, duration }) => end >= time && end - duration - PROBE_PERIOD <= time)?.end;
  }
}
