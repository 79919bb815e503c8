import type { FirmwareClock } from '../../links/lockstep/firmware.js';
import { BaseClock, type Timer } from '../../time/clock.js';
import type { Micros } from '../../time/duration.js';

interface Pending {
  /** In time counted, which a new uptime does not shift. */
  due: Micros;
  period: Micros;
  callback(): unknown;
  timer?: Timer;
}

/** The time of a model or firmware, which need neither start with the bench's nor keep pace with it. */
export class DeviceClock extends BaseClock implements FirmwareClock {
  /** Told when a step sets the uptime. */
  onUptime: (() => void) | undefined;
  /** Parts per million by which it runs fast. */
  private drift = 0;
  /** The bench's time when the drift was last set, and the time counted until then. */
  private since: Micros = 0;
  private counted: Micros = 0;
  /** What it reads, less the time counted. */
  private offset: Micros;
  private readonly pending = new Set<Pending>();

  constructor(
    private readonly bench: FirmwareClock,
    private uptime: Micros = 0,
  ) {
    super();
    this.offset = uptime;
  }

  get now(): Micros {
    return this.offset + this.countAt(this.bench.now);
  }

  get quietUntil(): Micros | undefined {
    const { quietUntil } = this.bench;
    if (quietUntil === undefined) return undefined;
    return Math.min(this.offset + this.countAt(quietUntil), Number.MAX_SAFE_INTEGER);
  }

  hold(work: Promise<unknown>): void {
    this.bench.hold?.(work);
  }

  /** The bench's time at which it showed an earlier reading, going by its present drift. */
  benchTimeOf(reading: Micros): Micros {
    return reading >= this.now ? this.bench.now : Math.max(0, this.timeOf(reading - this.offset));
  }

  /** Makes it read its uptime again. Timers keep the time that they have left. */
  rewind(): void {
    this.offset = this.uptime - this.countAt(this.bench.now);
  }

  setUptime(uptime: Micros): void {
    this.uptime = uptime;
    this.rewind();
    this.onUptime?.();
  }

  setDrift(drift: number): void {
    const { now } = this.bench;
    [this.counted, this.since, this.drift] = [this.countAt(now), now, drift];
    for (const pending of this.pending) {
      pending.timer?.cancel();
      this.arm(pending);
    }
  }

  protected schedule(due: Micros, period: Micros, callback: () => unknown): Timer {
    const pending: Pending = { due: due - this.offset, period, callback, timer: undefined };
    this.pending.add(pending);
    this.arm(pending);
    return {
      cancel: () => {
        this.pending.delete(pending);
        pending.timer?.cancel();
      },
    };
  }

  private arm(pending: Pending): void {
    const { bench } = this;
    const due = this.timeOf(pending.due);
    // Without drift the bench's own grid serves, which saves a timer for each call.
    const onGrid = pending.period > 0 && this.drift === 0;
    const call = (): unknown => {
      pending.due += pending.period;
      if (pending.period === 0) this.pending.delete(pending);
      else if (!onGrid) this.arm(pending);
      return pending.callback();
    };
    pending.timer = onGrid
      ? bench.every(pending.period, call, { offset: Math.max(due - bench.now, 0) })
      : bench.at(due, call);
  }

  private countAt(time: Micros): Micros {
    const elapsed = time - this.since;
    return this.counted + elapsed + (this.drift === 0 ? 0 : Math.floor((elapsed * this.drift) / 1e6));
  }

  /** The bench's first instant at which this much has been counted. */
  private timeOf(count: Micros): Micros {
    let time = this.since + Math.ceil((count - this.counted) / (1 + this.drift / 1e6));
    // Past 2^52, over a century away, single microseconds are soon lost to rounding.
    if (this.drift === 0 || Math.abs(time) > 2 ** 52) return time;
    while (this.countAt(time) < count) time++;
    while (this.countAt(time - 1) >= count) time--;
    return time;
  }
}
