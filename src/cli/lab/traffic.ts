import { showPacket, showText, showTextOrBytes } from '../../bench/describe.js';
import { showRecord } from '../../bench/recent.js';
import type { Device } from '../../bench/traffic/device.js';
import { CounterCheck } from '../../protocol/counters.js';
import type { Packet } from '../../protocol/protocol.js';
import { plural } from '../../support/wording.js';
import { ms, seconds, type Micros } from '../../time/duration.js';

/** Bytes that make no frame are shown as they are after this long a pause: a prompt, or a sign of the wrong protocol. */
const UNFINISHED_AFTER = ms(200);
/** From a device that never pauses, they are shown this often. */
const UNFINISHED_EVERY = seconds(2);

/** Prints a device's traffic as it comes, a line to an event. */
export class TrafficView {
  private readonly counters = new CounterCheck();
  private packets = 0;
  private shownUpTo: Micros | undefined;
  /** When the screen last showed all that had come. */
  private upToDateAt: Micros = 0;

  constructor(
    private readonly device: Device,
    private readonly write: (line: string) => void,
  ) {
    const { session, receiver } = device;
    receiver.packetTaps.add(({ packet, time }) => this.received(packet, time));
    session.onRecord = (record) => {
      const text = 'device' in record && record.device === device.name ? showRecord(record) : undefined;
      if (text !== undefined)
        this.print(record.t, record.type === 'reject' || record.type === 'link' ? '!' : ' ', text);
    };
    session.clock.every(UNFINISHED_AFTER / 2, () => this.showUnfinished());
  }

  sent(time: Micros, what: Packet | Uint8Array): void {
    this.print(time, '>', what instanceof Uint8Array ? showTextOrBytes(what) : this.show(what));
  }

  summary(): string {
    const { lost, repeated } = this.counters.total;
    return `${plural(this.packets, 'packet')} received, ${lost} lost, ${repeated} repeated, ${plural(this.device.badFrames, 'bad frame')}`;
  }

  private received(packet: Packet, time: Micros): void {
    const count = this.device.protocol.count(packet);
    const gap = count && this.counters.observe(count);
    this.packets++;
    if (gap) {
      const counter = `counter${count.key ? ` ${count.key}` : ''}`;
      const news =
        gap.missing > 0
          ? `gap: ${counter} went from ${gap.previous} to ${gap.got}, ${gap.missing} lost`
          : `repeat: ${counter} is ${gap.got} again`;
      this.print(time, '!', news);
    }
    this.print(time, '<', this.show(packet));
  }

  private show(packet: Packet): string {
    return this.device.protocol.text.framed ? showText(Buffer.from(packet.content).toString()) : showPacket(packet);
  }

  private showUnfinished(): void {
    const { pending, lastByteAt } = this.device.receiver;
    const { now } = this.device.session.clock;
    if (pending.length === 0 || lastByteAt === this.shownUpTo) return void (this.upToDateAt = now);
    if (now - lastByteAt! < UNFINISHED_AFTER && now - this.upToDateAt < UNFINISHED_EVERY) return;
    this.shownUpTo = lastByteAt;
    this.print(lastByteAt!, '<', `${showTextOrBytes(pending)} (unfinished)`);
  }

  private print(time: Micros, sign: string, text: string): void {
    if (sign !== '>') this.upToDateAt = time;
    this.write(`${(time / 1e6).toFixed(6).padStart(13)} ${sign} ${text}`);
  }
}
