import type { Micros } from '../../time/duration.js';
import type { Event } from '../data.js';

const NARROWEST = 20;
/** Shares of what is on show. There is more room after it, for labels. */
const [BEFORE, AFTER] = [0.03, 0.17];

export function padded(from: Micros, to: Micros): [number, number] {
  const span = Math.max(to - from, NARROWEST);
  return [from - BEFORE * span, from + (1 + AFTER) * span];
}

/** The stretch of time on show and the chosen event, which the timeline, the list and the plots share. */
export class Viewport {
  from = 0;
  to = 0;
  selected?: Event;
  private readonly listeners = { move: [] as (() => void)[], select: [] as (() => void)[] };

  constructor(readonly duration: Micros) {
    this.fit(0, duration);
  }

  on(change: 'move' | 'select', listener: () => void): void {
    this.listeners[change].push(listener);
  }

  get span(): number {
    return this.to - this.from;
  }

  fit(from: Micros, to: Micros): void {
    const [start, end] = padded(from, to);
    this.show(start, end - start);
  }

  /** `about` keeps its place on the screen. */
  zoom(factor: number, about = this.centre()): void {
    const span = this.limit(this.span * factor);
    this.show(about - ((about - this.from) * span) / this.span, span);
  }

  pan(by: number): void {
    this.show(this.from + by, this.span);
  }

  centreOn(time: Micros): void {
    this.show(time - this.span / 2, this.span);
  }

  /** Brings it into view too. */
  select(event: Event): void {
    this.selected = event;
    if (event.t < this.from || event.t > this.to) this.centreOn(event.t);
    for (const listener of this.listeners.select) listener();
  }

  private centre(): number {
    const time = this.selected?.t;
    return time !== undefined && time >= this.from && time <= this.to ? time : this.from + this.span / 2;
  }

  private limit(span: number): number {
    const [first, last] = padded(0, this.duration);
    return Math.max(NARROWEST, Math.min(span, last - first));
  }

  private show(from: number, wanted: number): void {
    const span = this.limit(wanted);
    this.from = Math.max(-BEFORE * span, Math.min(from, this.duration - span / 2));
    this.to = this.from + span;
    for (const listener of this.listeners.move) listener();
  }
}

/** The item whose time is nearest; of several at one time, the last. */
export function nearest<T extends { t: number }>(items: readonly T[], time: number): T | undefined {
  return items.reduce<T | undefined>(
    (best, item) => (best && Math.abs(best.t - time) < Math.abs(item.t - time) ? best : item),
    undefined,
  );
}
