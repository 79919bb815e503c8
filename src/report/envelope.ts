import type { Fields } from '../protocol/protocol.js';
import type { Micros } from '../time/duration.js';
import { INTERVAL, LATENCY, type Envelope } from './data.js';
import type { Sample } from './sampler.js';

const MOST_STRETCHES = 400;
const MOST_FIELDS = 32;

/** Keeps the extremes of a packet's numbers over stretches of packets, which it joins in pairs as they grow many. */
export class EnvelopeBuilder {
  private readonly names: string[];
  private times: Micros[] = [];
  /** For each stretch, the least and the most of the interval, the latency and each field. */
  private extremes: number[][] = [];
  private stride = 1;

  constructor(first: Fields) {
    const numeric = Object.keys(first).filter((name) => ['number', 'bigint'].includes(typeof first[name]));
    this.names = numeric.slice(0, MOST_FIELDS);
  }

  add({ record, ordinal, interval, latency }: Sample, fields: Fields): void {
    const { names } = this;
    if (ordinal % this.stride === 0) this.beginStretch(record.t);
    const stretch = this.extremes[this.extremes.length - 1];
    widen(stretch, 0, interval);
    widen(stretch, 2, latency);
    for (let index = 0; index < names.length; index++) widen(stretch, 4 + 2 * index, fields[names[index]]);
  }

  result(): Pick<Envelope, 'times' | 'series'> {
    const column = (at: number): (number | null)[] =>
      this.extremes.map((stretch) => (Number.isFinite(stretch[at]) ? stretch[at] : null));
    return {
      times: this.times,
      series: [INTERVAL, LATENCY, ...this.names].map((name, index) => ({
        name,
        least: column(2 * index),
        most: column(2 * index + 1),
      })),
    };
  }

  private beginStretch(time: Micros): void {
    const { extremes } = this;
    if (extremes.length === MOST_STRETCHES) {
      this.times = this.times.filter((_, index) => index % 2 === 0);
      this.extremes = this.times.map((_, index) =>
        extremes[2 * index].map((value, at) => (at % 2 ? Math.max : Math.min)(value, extremes[2 * index + 1][at])),
      );
      this.stride *= 2;
    }
    this.times.push(time);
    const stretch: number[] = [];
    for (let index = 0; index < 2 + this.names.length; index++) stretch.push(Infinity, -Infinity);
    this.extremes.push(stretch);
  }
}

function widen(stretch: number[], at: number, value: unknown): void {
  const number = typeof value === 'bigint' ? Number(value) : value;
  if (typeof number !== 'number') return;
  if (number < stretch[at]) stretch[at] = number;
  if (number > stretch[at + 1]) stretch[at + 1] = number;
}
