// Compares two traces of one scenario. Packets are matched with others of their name, so that two streams which
// interleave differently are the same as long as each keeps its times.
import { isDeepStrictEqual } from 'node:util';
import type { Fields, Value } from '../../protocol/protocol.js';
import { formatDuration, type Micros } from '../../time/duration.js';
import type { Trace } from '../../trace/reader.js';
import { showPacket, showValue } from '../describe.js';
import { Events, type Event } from './events.js';

/** How many packets in a row may be missing or extra before the rest count as different. */
const LOOK_AHEAD = 32;
/** A kind that only one run has is reported once this many wait. */
const MOST_WAITING = 10_000;
const MOST_KEPT_OF_A_TYPE = 5;

export type DifferenceType = 'different' | 'missing' | 'extra' | 'shifted';

export interface Comparison {
  /** The earliest of each type, in order of time. */
  first: { type: DifferenceType; time: Micros; text: string }[];
  counts: Record<DifferenceType, number>;
  compared: number;
}

export interface CompareOptions {
  tolerance: Micros;
  ignores(packet: string, field: string): boolean;
}

export function compareTraces(a: Trace, b: Trace, options: CompareOptions): Comparison {
  const sides = [a, b].map((trace) => new Events(trace, options.tolerance));
  const matcher = new Matcher(options, sides[0].sends, sides[1].sends);
  const streams = sides.map((side) => side.read());
  const heads = streams.map((stream) => stream.next());
  const timeOf = (head: (typeof heads)[number]): Micros => (head.done ? Infinity : head.value.time);
  for (;;) {
    const side = timeOf(heads[0]) <= timeOf(heads[1]) ? 0 : 1;
    const head = heads[side];
    if (head.done) break;
    matcher.add(side, head.value);
    heads[side] = streams[side].next();
  }
  return matcher.finish(heads.map(({ value }) => value as Micros));
}

class Matcher {
  private readonly result: Comparison = {
    first: [],
    counts: { different: 0, missing: 0, extra: 0, shifted: 0 },
    compared: 0,
  };
  private readonly queues = new Map<string, [Event[], Event[]]>();
  private ends: Micros[] = [Infinity, Infinity];

  constructor(
    private readonly options: CompareOptions,
    private readonly sendsOfA: readonly Micros[],
    private readonly sendsOfB: readonly Micros[],
  ) {}

  add(side: 0 | 1, event: Event): void {
    if (!this.queues.has(event.kind)) this.queues.set(event.kind, [[], []]);
    const [a, b] = this.queues.get(event.kind)!;
    (side === 0 ? a : b).push(event);
    while (Math.min(a.length, b.length) > LOOK_AHEAD || Math.max(a.length, b.length) > MOST_WAITING) this.settle(a, b);
  }

  finish(ends: Micros[]): Comparison {
    this.ends = ends;
    for (const [a, b] of this.queues.values()) while (a.length + b.length > 0) this.settle(a, b);
    return this.result;
  }

  /** Decides on the first of one queue, or of both. */
  private settle(a: Event[], b: Event[]): void {
    let alone = a.length === 0 ? b : b.length === 0 ? a : undefined;
    let best = alone ? Infinity : this.likeness(a[0], b[0]);
    for (let skip = 1; skip <= LOOK_AHEAD && best < 3; skip++) {
      for (const [own, other] of [
        [a, b],
        [b, a],
      ]) {
        const likeness = own[skip] ? this.likeness(own[skip], other[0]) : 0;
        if (likeness > best) [best, alone] = [likeness, own];
      }
    }
    if (alone) this.noteAlone(alone.shift()!, alone === a);
    else this.notePair(a.shift()!, b.shift()!);
  }

  /** 3 for the same packet at the same time. Content weighs more than time. */
  private likeness(a: Event, b: Event): number {
    return (
      (this.differences(a.name, a.fields, b.fields).length === 0 ? 2 : 0) +
      (Math.abs(this.shiftOf(a, b)) <= this.options.tolerance ? 1 : 0)
    );
  }

  /** By the scenario's time or from the last send before both, whichever is less: one late answer shifts all that follows it. */
  private shiftOf(a: Event, b: Event): Micros {
    const overall = b.time - a.time;
    const send = Math.min(a.sendsBefore, b.sendsBefore) - 1;
    const answer = send < 0 ? overall : overall - (this.sendsOfB[send] - this.sendsOfA[send]);
    return Math.abs(answer) < Math.abs(overall) ? answer : overall;
  }

  private differences(packet: string, a: Fields, b: Fields): string[] {
    return Object.keys({ ...a, ...b }).filter(
      (field) => !this.options.ignores(packet, field) && !same(a[field], b[field]),
    );
  }

  private noteAlone(event: Event, inA: boolean): void {
    const { tolerance } = this.options;
    // It may have come in the other run too, just after that one ended.
    if (tolerance > 0 && Math.abs(event.time - this.ends[inA ? 1 : 0]) <= tolerance) return;
    this.note(
      inA ? 'missing' : 'extra',
      event,
      () => `is ${inA ? 'missing from' : 'extra in'} B: ${showPacket(event)}`,
    );
  }

  private notePair(a: Event, b: Event): void {
    this.result.compared++;
    const fields = this.differences(a.name, a.fields, b.fields);
    const shift = this.shiftOf(a, b);
    const show = (field: string): string =>
      `${field} is ${showValue(a.fields[field])} in A and ${showValue(b.fields[field])} in B`;
    if (fields.length > 0) this.note('different', a, () => `differs: ${fields.slice(0, 4).map(show).join('; ')}`);
    if (Math.abs(shift) > this.options.tolerance) {
      this.note('shifted', a, () => `comes ${formatDuration(Math.abs(shift))} ${shift > 0 ? 'later' : 'earlier'} in B`);
    }
  }

  private note(type: DifferenceType, { kind, time }: Event, say: () => string): void {
    const { first, counts } = this.result;
    counts[type]++;
    const latest = first.filter((one) => one.type === type)[MOST_KEPT_OF_A_TYPE - 1];
    if (latest && latest.time <= time) return;
    if (latest) first.splice(first.indexOf(latest), 1);
    first.push({ type, time, text: `at ${formatDuration(time)}, ${kind} ${say()}` });
    first.sort((a, b) => a.time - b.time);
  }
}

function same(a: Value | undefined, b: Value | undefined): boolean {
  return a === b || isDeepStrictEqual(a, b);
}
