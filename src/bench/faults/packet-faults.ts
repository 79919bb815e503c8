import type { Timer } from '../../time/clock.js';
import { formatDuration, seconds, type Micros } from '../../time/duration.js';
import type { Agenda } from '../agenda.js';
import { DelayLine } from './delay-line.js';
import type { Picker } from './picker.js';

/** How long a reordered packet waits for another to overtake it. */
const LONGEST_HOLD = seconds(1);

const DONE = { drop: 'dropped', corrupt: 'corrupted', duplicate: 'duplicated', reorder: 'held back', insert: '' };

export type Note = (kind: string, text: string) => void;

/** The faults of the packets that go one way. */
export class PacketFaults {
  /** Every packet is delayed by this. */
  latency: Micros = 0;
  private readonly line: DelayLine;
  private readonly held = new Map<() => void, Timer>();

  constructor(
    private readonly agenda: Agenda,
    readonly picker: Picker,
    private readonly note: Note,
  ) {
    this.line = new DelayLine(agenda);
  }

  get active(): boolean {
    return this.latency > 0 || this.picker.active || this.line.busy || this.held.size > 0;
  }

  pass(name: string, deliver: (damaged: boolean, delay: Micros) => void): void {
    const { effect, delay: extra } = this.picker.pick(name);
    const kind = effect?.kind;
    if (kind) this.note(kind, `${DONE[kind]} ${name}`);
    if (kind === 'drop') return;
    const entered = this.agenda.now;
    const delay = this.latency + extra;
    if (delay > 0) this.note('delay', `delayed ${name} by ${formatDuration(delay)}`);

    const leave = (waited: Micros): void => {
      deliver(kind === 'corrupt', waited);
      if (kind === 'duplicate') deliver(false, waited);
    };
    const enqueue = (): void => {
      const due = Math.max(entered + delay, this.line.lastAt, this.agenda.now);
      this.line.add(due, () => leave(due - entered));
    };
    if (kind === 'reorder') {
      const timer = this.agenda.at(entered + LONGEST_HOLD, () => this.release(enqueue));
      this.held.set(enqueue, timer);
      return;
    }
    if (delay === 0 && !this.line.busy) leave(0);
    else enqueue();
    for (const overtaken of this.held.keys()) this.release(overtaken);
  }

  discard(): void {
    this.line.discard();
    for (const timer of this.held.values()) timer.cancel();
    this.held.clear();
  }

  private release(enqueue: () => void): void {
    this.held.get(enqueue)?.cancel();
    this.held.delete(enqueue);
    enqueue();
  }
}
