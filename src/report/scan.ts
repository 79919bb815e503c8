// The one pass over a trace, from which every report takes its facts.
import { CounterCheck } from '../protocol/counters.js';
import type { Dictionary } from '../protocol/dictionary.js';
import { UserError } from '../support/errors.js';
import { ms, type Micros } from '../time/duration.js';
import type { RecordOf, StoredDictionary, TraceRecord, Way } from '../trace/format.js';
import type { Trace } from '../trace/reader.js';
import { countEnum, type CoverageCounter, type PacketCounter } from './coverage.js';
import type { Check, ShownRecord, Step } from './data.js';
import { decode, type Decoder, type Decoders } from './decoder.js';
import { EnvelopeBuilder } from './envelope.js';
import { entry, marginOf } from './results.js';
import { Kind, Sampler, type Sample } from './sampler.js';

/** A user's step may loop for long. Past these, only each step's worst check is kept. */
const MOST_CHECKS = 500;
const MOST_MARKS = 500;
const LONGEST_PAUSE = ms(2);
/** In hex digits. */
const LONGEST_LINE = 240;

class PacketKind extends Kind {
  envelope?: EnvelopeBuilder;
  /** The send that the last of these followed. */
  answered?: Sample;

  constructor(
    readonly device: string,
    readonly way: Way,
    readonly name: string,
    readonly dictionary?: Dictionary,
  ) {
    super();
  }
}

class Device {
  decoder?: Decoder;
  counters?: Map<string, PacketCounter>;
  readonly bytes = { tx: new Kind(), rx: new Kind() };
  readonly packets = { tx: new Map<string, PacketKind>(), rx: new Map<string, PacketKind>() };
  readonly counts = new CounterCheck(0);
  lastSend?: Sample;
  /** When its last byte left. */
  sentAt: Micros = 0;
  /** The time of a packet whose bytes come next in the trace. */
  sending?: Micros;
}

/** Adds received bytes to those just before, if they go on with the same line, so that a console can be read. */
function continues(before: RecordOf<'tx' | 'rx'>, { type, t, first = t, hex }: RecordOf<'tx' | 'rx'>): boolean {
  if (
    type === 'tx' ||
    first - before.t > LONGEST_PAUSE ||
    before.hex.endsWith('0a') ||
    before.hex.length > LONGEST_LINE
  )
    return false;
  Object.assign(before, { t, first: before.first ?? before.t, hex: before.hex + hex });
  return true;
}

/** Failures first, then by the room that was left. */
export const tightness = (check: Check): number =>
  check.passed ? (marginOf(check) ?? Number.MAX_VALUE) : Math.min(marginOf(check) ?? 0, 0) - 2 ** 52;

export class Scan {
  readonly steps: Step[];
  readonly marks: Micros[] = [];
  readonly sampler = new Sampler();
  readonly packetKinds: PacketKind[] = [];
  /** By the step's place. */
  readonly worstChecks = new Map<number, Check>();
  readonly tolerated = new Set<number>();
  readonly beforeMark = new Set<number>();
  end?: RecordOf<'end'>;
  /** Why the trace could not be read to its end, and why a dictionary could not be used. */
  damage?: string;
  undecoded?: string;
  duration: Micros = 0;
  private readonly firstChecks: Check[] = [];
  private readonly devices = new Map<string, Device>();
  private readonly otherKinds = new Map<string, Kind>();

  constructor(
    readonly trace: Trace,
    private readonly decoders: Decoders,
    private readonly coverage: CoverageCounter,
  ) {
    const { scenario, devices, machines } = trace.header;
    this.steps = scenario.steps.map((step) => ({ ...step }));
    for (const [name, { protocol }] of Object.entries(devices)) this.useProtocol(name, protocol);
    for (const machine of machines) coverage.machine(machine);
    try {
      for (const record of trace.records()) this.take(record);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.damage = error.message;
    }
  }

  get checks(): Check[] {
    return [...new Set([...this.firstChecks, ...this.worstChecks.values()])];
  }

  private device(name: string): Device {
    return this.devices.get(name) ?? entry(this.devices, name, () => new Device());
  }

  private useProtocol(name: string, stored: StoredDictionary): void {
    const device = this.device(name);
    const { dictionary, unframed, problem } = (device.decoder = this.decoders.of(this.trace, stored));
    device.counters = dictionary && !unframed ? this.coverage.device(name, dictionary) : undefined;
    device.counts.restart();
    this.undecoded ??= problem;
  }

  private take(record: TraceRecord): void {
    if (record.t > this.duration) this.duration = record.t;
    switch (record.type) {
      case 'tx':
      case 'rx':
        return this.takeBytes(record);
      case 'packet':
        return this.takePacket(record);
      case 'step':
        this.sampler.step = record.index;
        Object.assign(this.steps[record.index] ?? {}, { start: record.t });
        return this.sampler.landmark();
      case 'stepEnd':
        return void Object.assign(this.steps[record.index] ?? {}, { end: record.t, status: record.status });
      case 'mark':
        return void (this.marks.length < MOST_MARKS && this.marks.push(record.at ?? record.t));
      case 'check':
        return this.takeCheck({ ...record, step: this.sampler.step });
      case 'protocol':
        return this.useProtocol(record.device, record.protocol);
      case 'end':
        return void (this.end = record);
      case 'state':
        this.coverage.taken(record.device, record.machine, record);
        return this.takeOther(record, `${record.device} ${record.machine}`);
      case 'task':
        return this.takeOther(record, `${record.device} ${record.task}`);
      case 'output':
      case 'line':
        return this.takeOther(record, record.device);
      case 'lag':
        return this.takeOther(record, '');
      case 'reset':
      case 'reject':
      case 'fault':
      case 'link':
      case 'crash':
      case 'streamError':
        if (record.type === 'reset') this.device(record.device).counts.restart();
        this.takeOther(record, record.device);
        return this.sampler.landmark();
    }
  }

  private takeOther(record: ShownRecord, lane: string): void {
    const kind = entry(this.otherKinds, `${record.type} ${lane}`, () => new Kind());
    this.sampler.add(record, kind);
  }

  private takeCheck(check: Check): void {
    if (this.firstChecks.length < MOST_CHECKS) this.firstChecks.push(check);
    const worst = this.worstChecks.get(check.step);
    if (!worst || tightness(check) < tightness(worst)) this.worstChecks.set(check.step, check);
    if (check.tolerated) this.tolerated.add(check.step);
    if (check.beforeMark) this.beforeMark.add(check.step);
  }

  private takeBytes(record: RecordOf<'tx' | 'rx'>): void {
    const device = this.device(record.device);
    const kind = record.type === 'rx' ? device.bytes.rx : device.bytes.tx;
    const unframed = device.decoder?.unframed === true;
    if (unframed && kind.last?.index === this.sampler.count - 1 && continues(kind.last.record as typeof record, record))
      return;
    const sample = this.sampler.add(record, kind);
    if (unframed) sample.bare = true;
    // A model's bytes on a wire come before their packet, and the bench's after it.
    if (record.type === 'rx' || this.trace.header.devices[record.device]?.between) return;
    if (record.t !== device.sending) [device.lastSend, sample.bare] = [sample, true];
    device.sending = undefined;
    device.sentAt = record.end ?? record.t;
  }

  private takePacket(record: RecordOf<'packet'>): void {
    const { t, way, name } = record;
    const device = this.device(record.device);
    if (device.decoder?.unframed) return;
    const kinds = way === 'rx' ? device.packets.rx : device.packets.tx;
    let kind = kinds.get(name);
    if (!kind) {
      kinds.set(name, (kind = new PacketKind(record.device, way, name, device.decoder?.dictionary)));
      this.packetKinds.push(kind);
    }
    const previous = kind.last;
    const sample = this.sampler.add(record, kind, device.decoder);
    if (previous) sample.interval = t - previous.record.t;
    if (way === 'tx') [device.lastSend, device.sentAt, device.sending] = [sample, t, t];
    else if (device.lastSend !== kind.answered && t >= device.sentAt) {
      kind.answered = device.lastSend;
      sample.latency = t - device.sentAt;
    }

    const packet = decode(device.decoder, record);
    const fields = packet?.fields ?? {};
    (kind.envelope ??= new EnvelopeBuilder(fields)).add(sample, fields);
    const counter = device.counters?.get(name);
    if (counter) {
      counter.count++;
      for (const field of counter.enums) countEnum(field, fields);
    }

    const count = packet && way === 'rx' ? device.decoder!.protocol!.count(packet) : undefined;
    const gap = count && device.counts.observe(count);
    if (!gap) return;
    sample.jump = [gap.previous, gap.got];
    this.sampler.landmark();
  }
}
