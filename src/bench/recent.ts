import type { Packet, Protocol } from '../protocol/protocol.js';
import { parseHex } from '../support/bytes.js';
import { formatDuration, type Micros } from '../time/duration.js';
import type { TraceRecord, Way } from '../trace/format.js';
import { showPacket, showText, showTextOrBytes } from './describe.js';

const KEPT = 64;
const SHOWN = 10;

interface Entry {
  time: Micros;
  device: string;
  way: Way | undefined;
  what: Packet | string;
  protocol?: Protocol;
}

/** The last few events of a scenario, for its failure message. */
export class RecentEvents {
  private readonly entries: Entry[] = Array.from({ length: KEPT }, () => ({
    time: 0,
    device: '',
    way: undefined,
    what: '',
  }));
  private added = 0;
  private frozenAt = Infinity;

  add(time: Micros, device: string, way: Way | undefined, what: Packet | string, protocol?: Protocol): void {
    if (time > this.frozenAt) return;
    const entry = this.entries[this.added++ % KEPT];
    entry.time = time;
    entry.device = device;
    entry.way = way;
    entry.what = what;
    entry.protocol = protocol;
  }

  addRecord(record: TraceRecord): void {
    const text = showRecord(record);
    if (text !== undefined && 'device' in record)
      this.add(record.t, record.device!, 'way' in record ? record.way : undefined, text);
  }

  /** Leaves out what happens after `time`, while a failed step runs on. With no time, takes everything again. */
  freeze(time = Infinity): void {
    this.frozenAt = time;
  }

  lines(): string[] {
    const oldestFirst = Array.from(
      { length: Math.min(this.added, KEPT) },
      (_, age) => this.entries[(this.added - 1 - age) % KEPT],
    ).reverse();
    const entries = oldestFirst
      .filter(({ time }) => time <= this.frozenAt)
      .sort((a, b) => a.time - b.time)
      .slice(-SHOWN);
    const width = Math.max(...entries.map(({ time }) => formatDuration(time).length));
    return entries.map(({ time, device, way, what, protocol }) => {
      const where = `${way ? { tx: 'to', rx: 'from' }[way] : 'in'} ${device}`;
      return `  ${formatDuration(time).padStart(width)}  ${where}: ${typeof what === 'string' ? what : showPacket(what, protocol)}`;
    });
  }
}

export function showRecord(record: TraceRecord): string | undefined {
  switch (record.type) {
    case 'reject':
      return `bad frame ${showTextOrBytes(parseHex(record.hex))}: ${record.reason}`;
    case 'fault':
      return `fault: ${record.text}`;
    case 'link':
      return record.up
        ? 'the link came up'
        : `the link went down${record.planned ? ', as planned' : `: ${record.reason}`}`;
    case 'reset':
      return record.done ? undefined : 'reset';
    case 'line': {
      const levels = Object.entries(record.signals ?? {}).map(
        ([name, high]) => `${name.toUpperCase()} ${high ? 'high' : 'low'}`,
      );
      return record.break ? `a break of ${formatDuration(record.break)}` : `set to ${record.line ?? levels.join(', ')}`;
    }
    case 'state':
      return `${record.machine} went from ${record.from ?? 'its start'} to ${record.to ?? 'its end'}${record.trigger ? ` on ${record.trigger}` : ''}`;
    case 'streamError':
      return `${record.stream} reported ${record.error}`;
    case 'output':
      return `output ${showText(record.text.trimEnd())}`;
    default:
      return undefined;
  }
}
