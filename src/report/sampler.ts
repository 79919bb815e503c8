// Chooses, in one pass and bounded memory, which of a trace's events are worth a place in the page.
import { ms, type Micros } from '../time/duration.js';
import type { Event, ShownRecord } from './data.js';
import type { Decoder } from './decoder.js';

/** Weights count events, a long one as several. Up to this, nothing is let go. */
const MOST_WEIGHT = 50_000;
const LEAST_RECENT = 2048;
/** A failed scenario runs on for a second, and what matters lies before that. */
const RECENT_TIME = ms(1100);
const MOST_SPREAD = 512;
const NEIGHBOURS = 100;
const MOST_LANDMARKS = 200;

/** Events of one lane, or packets of one name. Each kind is sampled by itself, so that rare ones stay whole. */
export class Kind {
  count = 0;
  last?: Sample;
  /** Every `stride`-th. */
  spread: Sample[] = [];
  stride = 1;
}

export interface Sample extends Pick<Event, 'step' | 'interval' | 'latency' | 'jump' | 'bare'> {
  record: ShownRecord;
  decoder?: Decoder;
  kind: Kind;
  /** Its place among all events, and among those of its kind. */
  index: number;
  ordinal: number;
}

const weightOf = ({ record }: Sample): number =>
  1 + (('hex' in record ? record.hex.length : record.type === 'output' ? record.text.length : 0) >> 8);

export class Sampler {
  count = 0;
  /** The step that has last begun. */
  step = -1;
  private readonly kinds: Kind[] = [];
  private recent: Sample[] = [];
  private room = MOST_WEIGHT;
  private readonly landmarks: number[] = [];
  private readonly neighbours: Sample[] = [];
  private neighboursUntil = 0;
  private neighbourRoom = MOST_WEIGHT;

  add(record: ShownRecord, kind: Kind, decoder?: Decoder): Sample {
    const sample: Sample = {
      record,
      decoder,
      kind,
      step: this.step,
      index: this.count++,
      ordinal: kind.count++,
      interval: undefined,
      latency: undefined,
      jump: undefined,
      bare: undefined,
    };
    if (sample.ordinal === 0) this.kinds.push(kind);
    kind.last = sample;
    if (sample.ordinal % kind.stride === 0 && kind.spread.push(sample) > MOST_SPREAD) {
      kind.spread = kind.spread.filter((_, index) => index % 2 === 0);
      kind.stride *= 2;
    }
    if (sample.index < this.neighboursUntil) this.keepNeighbour(sample);
    this.recent.push(sample);
    if ((this.room -= weightOf(sample)) < 0) this.forgetOld(record.t);
    return sample;
  }

  /** Something of note has just happened: keeps the events on either side of it. */
  landmark(): void {
    if (this.landmarks.length === MOST_LANDMARKS || this.count < this.neighboursUntil - NEIGHBOURS / 2) return;
    this.landmarks.push(this.count);
    const unkept = this.recent.slice(-NEIGHBOURS).filter(({ index }) => index >= this.neighboursUntil);
    for (const sample of unkept) this.keepNeighbour(sample);
    this.neighboursUntil = this.count + NEIGHBOURS;
  }

  /** All that was kept, the most telling first: what is near the times in `focus` or a landmark, then an even spread. */
  ranked(focus: Micros[]): Sample[] {
    const spread = this.kinds.flatMap((kind) => [...kind.spread, kind.last!]);
    const samples = [...new Set([...this.recent, ...this.neighbours, ...spread])].sort((a, b) => a.index - b.index);
    const foci = focus.map((time) => samples.find(({ record }) => record.t >= time)?.index ?? this.count);
    const distance = (index: number, places: number[]): number =>
      places.reduce((least, place) => Math.min(least, Math.abs(index - place)), Infinity);
    const rankOf = ({ index, ordinal, kind }: Sample): number => {
      // The higher the power of two in its ordinal, the coarser the spread to which it belongs.
      const inSpread = ordinal === 0 || ordinal === kind.count - 1 ? 1 : kind.count / (ordinal & -ordinal);
      return Math.min(distance(index, foci), 8 * (1 + distance(index, this.landmarks)), 4 * inSpread);
    };
    return samples
      .map((sample) => ({ sample, rank: rankOf(sample) }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ sample }) => sample);
  }

  private keepNeighbour(sample: Sample): void {
    if ((this.neighbourRoom -= weightOf(sample)) > 0) this.neighbours.push(sample);
  }

  private forgetOld(now: Micros): void {
    const { recent } = this;
    let from = recent.length;
    let weight = 0;
    while (from > 0 && weight < MOST_WEIGHT && (weight < LEAST_RECENT || now - recent[from - 1].record.t < RECENT_TIME))
      weight += weightOf(recent[--from]);
    this.recent = recent.slice(from);
    this.room = weight;
  }
}
