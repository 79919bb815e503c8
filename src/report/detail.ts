// Packs each scenario's detail for the page, within a budget that keeps the page under 10 MB.
import { deflateRawSync } from 'node:zlib';
import type { Detail, Envelope, Event } from './data.js';
import { decode, layoutOf, showFields } from './decoder.js';
import { cut, entry, failureTimes } from './results.js';
import type { Kind, Sample } from './sampler.js';
import type { Scan } from './scan.js';

// All in characters of the page. Failures have a purse of their own, which no number of passes can empty.
const FOR_FAILURES = 5_000_000;
const FOR_OTHERS = 3_000_000;
const MOST_FOR_ONE = 1_000_000;
const LEAST_FOR_ONE = 4000;
/** Traces claim a share by their size, up to this many bytes. */
const LARGEST_CLAIM = 4_000_000;
/** More than events ever shrink by, so that the first try is not too small. */
const BEST_COMPRESSION = 8;
const MOST_BYTES_SHOWN = 1024;
const LONGEST_OUTPUT = 2000;

export const pack = (value: unknown): string => deflateRawSync(JSON.stringify(value), { level: 4 }).toString('base64');

function eventOf({ record, decoder, step, interval, latency, jump, bare }: Sample): Event {
  const event: Event = { ...record, step, interval, latency, jump, bare };
  const packet = record.type === 'packet' && decode(decoder, record);
  if (packet) event.fields = showFields(packet.fields);
  if (event.type === 'output') event.text = cut(event.text, LONGEST_OUTPUT);
  if ('hex' in event && event.hex.length > 2 * MOST_BYTES_SHOWN) {
    event.size = event.hex.length / 2;
    event.hex = event.hex.slice(0, 2 * MOST_BYTES_SHOWN);
  }
  return event;
}

function inOrder(chosen: [Sample, Event][]): Event[] {
  const next = new Map<Kind, number>();
  return chosen
    .toSorted(([a], [b]) => a.index - b.index)
    .map(([{ kind, ordinal }, event]) => {
      const skipped = ordinal - (next.get(kind) ?? 0);
      next.set(kind, ordinal + 1);
      return skipped > 0 ? { ...event, skipped } : event;
    })
    .sort((a, b) => a.t - b.t);
}

/** For the kinds of packet that were thinned, as many as fit. */
function envelopesOf(scan: Scan, chosen: [Sample, Event][], allowance: number): Envelope[] {
  const kept = new Map<Kind, { count: number }>();
  for (const [{ kind }] of chosen) entry(kept, kind, () => ({ count: 0 })).count++;
  let room = allowance;
  return scan.packetKinds
    .filter((kind) => kind.count > (kept.get(kind)?.count ?? 0))
    .map(({ device, way, name, envelope }) => ({ device, way, packet: name, ...envelope!.result() }))
    .filter((envelope) => room > 0 && (room -= pack(envelope).length) > 0);
}

function packDetail(scan: Scan, allowance: number): string {
  const { steps, checks, marks, sampler, packetKinds, undecoded, trace } = scan;
  const frame = {
    repeat: trace.header.repeat,
    devices: Object.entries(trace.header.devices).map(([name, { line, between }]) => ({ name, line, between })),
    steps,
    checks,
    marks,
    eventCount: sampler.count,
    layouts: packetKinds.flatMap(({ dictionary, name }) => (dictionary ? [layoutOf(dictionary, name)] : [])),
    undecoded,
  };
  const focus = failureTimes({ steps, checks });
  let chosen: [Sample, Event][] = [];
  let room = allowance * BEST_COMPRESSION;
  for (const sample of sampler.ranked(focus.length > 0 ? focus : [0, scan.duration])) {
    const event = eventOf(sample);
    chosen.push([sample, event]);
    if ((room -= JSON.stringify(event).length) < 0) break;
  }
  for (;;) {
    const envelopes = envelopesOf(scan, chosen, allowance / 3);
    const packed = pack({ ...frame, events: inOrder(chosen), envelopes } satisfies Detail);
    if (packed.length <= allowance || chosen.length <= 16) return packed;
    chosen = chosen.slice(0, Math.max(16, Math.floor((0.9 * chosen.length * allowance) / packed.length)));
  }
}

export class DetailPacker {
  private readonly purses = { failures: FOR_FAILURES, others: FOR_OTHERS };
  private claims: number;

  /** `sizes` are those of all the traces to come. */
  constructor(sizes: number[]) {
    this.claims = sizes.reduce((sum, size) => sum + Math.min(size, LARGEST_CLAIM), 1);
  }

  /** Empty once the page is full. */
  pack(scan: Scan, size: number, failed: boolean): string {
    const purse = failed ? 'failures' : 'others';
    const left = this.purses[purse];
    const claim = Math.min(size, LARGEST_CLAIM);
    const share = Math.max((left * claim) / this.claims, failed ? left / 64 : 0, LEAST_FOR_ONE);
    this.claims -= claim;
    const packed = left < LEAST_FOR_ONE ? '' : packDetail(scan, Math.min(share, MOST_FOR_ONE));
    if (packed.length > left) return '';
    this.purses[purse] -= packed.length;
    return packed;
  }
}
