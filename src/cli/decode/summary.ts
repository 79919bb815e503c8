import { CounterCheck } from '../../protocol/counters.js';
import type { Count } from '../../protocol/protocol.js';
import { plural } from '../../support/wording.js';
import { csvLine, Table } from './formats.js';

/** Past this many, as in a capture of noise, further counters go into the totals alone. */
const MOST_COUNTERS = 65_536;

interface Tally {
  longer: number;
  rejectedBytes: number;
}

/** What a capture held. */
export class Summary {
  /** Whole packets other than fill, whether or not the dictionary knows them. */
  packets = 0;
  decoded = 0;
  idle = 0;
  longer = 0;
  rejectedBytes = 0;
  private readonly byName = new Map<string, number>();
  private readonly tallies = new Map<string, Tally>();
  private readonly check = new CounterCheck();

  addDecoded(index: number, name: string, count: Count | undefined, isLonger: boolean): void {
    this.decoded++;
    this.byName.set(name, (this.byName.get(name) ?? 0) + 1);
    const tally = this.addPacket(index, count);
    if (!isLonger) return;
    this.longer++;
    if (tally) tally.longer++;
  }

  addUndecoded(index: number, bytes: number, count: Count | undefined): void {
    this.rejectedBytes += bytes;
    const tally = this.addPacket(index, count);
    if (tally) tally.rejectedBytes += bytes;
  }

  /** Bytes that are no whole packet. A cut-off packet's header may still say which counter they belong to. */
  addDamage(bytes: number, count: Count | undefined): void {
    this.rejectedBytes += bytes;
    const tally = count && this.tallyOf(count.key);
    if (tally) tally.rejectedBytes += bytes;
  }

  /** The totals as a sentence. */
  get outcome(): string {
    const parts = [
      `${this.decoded} of ${this.packets} packets decoded`,
      this.longer > 0 && `${this.longer} longer than their definition`,
      this.idle > 0 && `${plural(this.idle, 'idle packet')} passed over`,
      `${plural(this.rejectedBytes, 'byte')} rejected`,
    ];
    return `${parts.filter(Boolean).join(', ')}.`;
  }

  render(format: 'table' | 'jsonl' | 'json' | 'csv'): string {
    const counters = [...this.tallies]
      .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))
      .map(([key, tally]) => ({
        key,
        count: 0,
        lost: 0,
        repeated: 0,
        gaps: [],
        ...this.check.tallies.get(key),
        ...tally,
      }));
    const titles = ['counter', 'count', 'lost', 'repeated', 'longer', 'rejected bytes'];
    const rows = counters.map((one) => [one.key, one.count, one.lost, one.repeated, one.longer, one.rejectedBytes]);
    if (format === 'csv') return [titles, ...rows].map(csvLine).join('');
    if (format === 'table')
      return [table(titles, rows), table(['packet', 'count'], [...this.byName]), `${this.outcome}\n`]
        .filter(Boolean)
        .join('\n');

    const byKey = <T>(value: (counter: (typeof counters)[number]) => T): Record<string, T> =>
      Object.fromEntries(counters.map((counter) => [counter.key, value(counter)]));
    const { packets, decoded, idle, longer, rejectedBytes } = this;
    const data = {
      packets,
      counters: byKey(({ count, lost, repeated }) => ({ count, lost, repeated })),
      decoded,
      idle,
      longer,
      rejectedBytes,
      longerByCounter: byKey((counter) => counter.longer),
      rejectedBytesByCounter: byKey((counter) => counter.rejectedBytes),
      gaps: byKey(({ gaps }) => gaps.map(({ at, ...gap }) => ({ index: at, ...gap }))),
      packetsByName: Object.fromEntries(this.byName),
    };
    return `${JSON.stringify(data, null, format === 'json' ? 2 : 0)}\n`;
  }

  private addPacket(index: number, count: Count | undefined): Tally | undefined {
    this.packets++;
    const tally = count && this.tallyOf(count.key);
    if (tally) this.check.observe(count, index);
    return tally;
  }

  private tallyOf(key: string): Tally | undefined {
    if (!this.tallies.has(key) && this.tallies.size < MOST_COUNTERS)
      this.tallies.set(key, { longer: 0, rejectedBytes: 0 });
    return this.tallies.get(key);
  }
}

function table(titles: string[], values: (string | number)[][]): string {
  const rows = values.map((row) => row.map(String));
  const layout = new Table(titles);
  for (const row of rows) layout.fit(row);
  return rows.map((row) => layout.line(row)).join('');
}
