import type { LinkListener } from '../../links/link.js';
import type { Timer } from '../../time/clock.js';
import type { Micros } from '../../time/duration.js';
import type { RecordOf, TraceRecord } from '../../trace/format.js';
import type { Session } from '../session.js';

const MOST_RECORDS_AHEAD = 1_000_000;
const PLAYED = new Set(['rx', 'tx', 'link', 'reset', 'command', 'crash', 'output', 'state', 'task', 'streamError']);

/** Plays the devices' side of a trace, in order. It stops at each send, reset and command until the scenario makes it too. */
export class Player {
  /** How much later than on record things now happen. */
  shift: Micros = 0;
  /** Whether the scenario is at a point where the recording may reset a device. */
  resetsAllowed = false;
  private readonly ahead: TraceRecord[] = [];
  private readonly made = new WeakSet<TraceRecord>();
  private readonly outages = new Set<string>();
  /** How many bytes of the first record have been played. */
  private played = 0;
  private timer: Timer | undefined;

  constructor(
    private readonly session: Session,
    private readonly records: Generator<TraceRecord, void>,
    private readonly listeners: ReadonlyMap<string, LinkListener>,
  ) {
    session.cleanUps.push(() => void records.return());
  }

  /** The send, reset or command that playing has stopped at, if any. */
  get awaited(): RecordOf<'tx' | 'reset' | 'command'> | undefined {
    const record = this.peek(0);
    if (record?.type === 'command') return record;
    if (record?.type === 'reset') return record.done || this.resetsAllowed ? undefined : record;
    return record && this.isOpenSend(record) ? record : undefined;
  }

  /** The next recorded send that the scenario has not made: to that device, or to any. */
  nextSend(device?: string): RecordOf<'tx'> | undefined {
    const fits = (record: TraceRecord) => this.isOpenSend(record) && record.device === (device ?? record.device);
    return this.find(fits) as RecordOf<'tx'> | undefined;
  }

  /** The next recorded command that the scenario has not given. */
  nextCommand(): RecordOf<'command'> | undefined {
    return this.find((record) => record.type === 'command' && !this.made.has(record)) as
      RecordOf<'command'> | undefined;
  }

  noteMade(send: TraceRecord): void {
    this.made.add(send);
    this.resume();
  }

  resume(): void {
    this.timer?.cancel();
    const next = this.next();
    if (!next) return;
    this.timer = this.session.clock.at(next.due, () => {
      this.play(next.record, next.hex);
      this.resume();
    });
  }

  /** Plays at once what is due, up to and including a reset. Says whether it came to one. */
  playToReset(): boolean {
    this.timer?.cancel();
    for (let next = this.next(); next && next.due <= this.session.clock.now; next = this.next()) {
      this.play(next.record, next.hex);
      if (next.record.type === 'reset') return true;
    }
    this.resume();
    return false;
  }

  /** What is to be played next, unless that has to wait for the scenario. */
  private next(): { record: TraceRecord; due: Micros; hex: string } | undefined {
    while (this.ahead.length > 0 && this.made.has(this.ahead[0])) this.ahead.shift();
    const record = this.peek(0);
    if (!record || this.awaited) return undefined;
    const { due, hex } = this.portion(record);
    return { record, due: due + this.shift, hex };
  }

  private find(fits: (record: TraceRecord) => boolean): TraceRecord | undefined {
    for (let index = 0; index < MOST_RECORDS_AHEAD; index++) {
      const record = this.peek(index);
      if (!record || fits(record)) return record;
    }
    return undefined;
  }

  private isOpenSend(record: TraceRecord): record is RecordOf<'tx'> {
    return record.type === 'tx' && this.session.devices.has(record.device) && !this.made.has(record);
  }

  private peek(index: number): TraceRecord | undefined {
    while (this.ahead.length <= index) {
      const { value } = this.records.next();
      if (!value) return undefined;
      if (PLAYED.has(value.type) && !(value.type === 'link' && this.isOutage(value))) this.ahead.push(value);
    }
    return this.ahead[index];
  }

  /** Whether a step took the link down or brought it up, as it will again. A reset's loss is planned too, but has a reason. */
  private isOutage({ device, up, planned, reason }: RecordOf<'link'>): boolean {
    if (!planned || reason !== undefined) return false;
    return up ? this.outages.delete(device) : Boolean(this.outages.add(device));
  }

  /** Bytes that came one by one are played one by one. */
  private portion(record: TraceRecord): { due: Micros; hex: string } {
    if (record.type !== 'rx' && record.type !== 'tx') return { due: record.t, hex: '' };
    const { t, first, hex } = record;
    if (first === undefined || hex.length <= 2) return { due: t, hex };
    const due = first + Math.round(((t - first) * this.played) / (hex.length / 2 - 1));
    return { due, hex: hex.slice(2 * this.played, 2 * this.played + 2) };
  }

  private play(record: TraceRecord, hex: string): void {
    this.played += hex.length / 2;
    if (!('hex' in record) || 2 * this.played >= record.hex.length) {
      this.ahead.shift();
      this.played = 0;
    }
    if (!('device' in record) || record.device === undefined) return;
    const { session } = this;
    const listener = this.listeners.get(record.device);
    if (record.type === 'rx' || record.type === 'tx') {
      const bytes = new Uint8Array(Buffer.from(hex, 'hex'));
      listener?.data(bytes);
      session.wires.get(record.device)?.receivers[record.type === 'tx' ? 0 : 1].receive(bytes);
    } else if (record.type === 'link') {
      this.changeLink(record);
    } else if (record.type === 'reset') {
      this.reset(record);
    } else if (record.type === 'crash') {
      session.crash(record.device, record.message);
    } else {
      session.record({ ...record, t: session.clock.now });
    }
  }

  private changeLink({ device: name, up, planned, reason = 'no reason is on record' }: RecordOf<'link'>): void {
    const device = this.session.devices.get(name);
    if (!device) return;
    const listener = this.listeners.get(name);
    device.lossPlanned = planned === true;
    if (up) listener?.up?.();
    else listener?.down?.(reason);
    device.lossPlanned = false;
  }

  private reset({ device: name, done }: RecordOf<'reset'>): void {
    const { session } = this;
    const device = session.devices.get(name);
    if (done) return device?.restartCounters();
    device?.receiver.forget();
    device?.restart();
    for (const wire of session.wires.values()) if (wire.between.includes(name)) wire.restart(name);
  }
}
