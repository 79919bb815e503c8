import { burstTime } from '../../links/line.js';
import type { Timer } from '../../time/clock.js';
import type { Micros } from '../../time/duration.js';
import type { Way } from '../../trace/format.js';
import type { Session } from '../session.js';
import type { Channel } from '../traffic/channel.js';
import { ByteFaults } from './byte-faults.js';
import { PacketFaults, type Note } from './packet-faults.js';
import { Picker } from './picker.js';

/** The faults of one direction. */
export interface Lane {
  packets: PacketFaults;
  bytes: ByteFaults;
}

/** What the fault steps have asked of one link. */
export class Faults {
  /** Made on first use, so that a link with no faults pays next to nothing for each byte. */
  private readonly lanes: Record<Way, Lane | undefined> = { tx: undefined, rx: undefined };
  private readonly outageTimers = new Set<Timer>();
  private outagesUnderWay = 0;

  constructor(
    private readonly session: Session,
    private readonly link: string,
  ) {}

  private get channel(): Channel {
    return this.session.devices.get(this.link) ?? this.session.wires.get(this.link)!;
  }

  lane(way: Way): Lane {
    return (this.lanes[way] ??= this.makeLane(way));
  }

  /** Whether packets that go this way must go through `packet`. */
  touchesPackets(way: Way): boolean {
    return this.lanes[way]?.packets.active ?? false;
  }

  /** Calls `deliver` never, once or twice, now or later, and tells it by how much the packet was delayed. */
  packet(way: Way, name: string, deliver: (damaged: boolean, delay: Micros) => void): void {
    this.lane(way).packets.pass(name, deliver);
  }

  /** Passes on the bytes of a link, after framing or before deframing. */
  bytes(way: Way, bytes: Uint8Array, deliver: (bytes: Uint8Array) => void): void {
    const lane = this.lanes[way];
    if (lane) lane.bytes.pass(bytes, this.channel.datagrams, deliver);
    else deliver(bytes);
  }

  /** Whether a byte fault accounts for a bad frame that ends now. */
  explainsBadFrame(way: Way): boolean {
    return this.lanes[way]?.bytes.damaging ?? false;
  }

  /** The deframer is in step again, so earlier byte faults explain nothing more. */
  sawGoodFrame(way: Way): void {
    const lane = this.lanes[way];
    if (lane) lane.bytes.damaging = false;
  }

  /** Takes the link down from `start` for a while. `begun` is called when it does. */
  outage(start: Micros, duration: Micros, begun?: () => void): void {
    this.at(start, () => {
      this.downUntil(start + duration);
      begun?.();
    });
  }

  /** Takes the link down at once, so that not even the next step's send gets through. */
  downUntil(end: Micros): void {
    this.outagesUnderWay++;
    this.channel.setDown(true);
    this.at(end, () => --this.outagesUnderWay === 0 && this.channel.setDown(false));
  }

  /** What a fault holds back is in flight, and is lost to a reset or an outage like any other bytes. */
  discard(): void {
    for (const lane of Object.values(this.lanes)) {
      lane?.packets.discard();
      lane?.bytes.discard();
    }
  }

  /** Ends every fault. What is held back still arrives. */
  heal(): void {
    for (const lane of Object.values(this.lanes)) {
      if (!lane) continue;
      lane.packets.latency = 0;
      lane.packets.picker.clear();
      lane.bytes.picker.clear();
    }
    for (const timer of this.outageTimers) timer.cancel();
    this.outageTimers.clear();
    this.outagesUnderWay = 0;
    this.channel.setDown(false);
  }

  /** A timer that is late on the wall clock must not move the next, or a replay would lose other packets. */
  private at(time: Micros, action: () => unknown): void {
    const timer = this.session.agenda.at(time, () => {
      this.outageTimers.delete(timer);
      action();
    });
    this.outageTimers.add(timer);
  }

  private makeLane(way: Way): Lane {
    const { session, link, channel } = this;
    const { agenda } = session;
    const note: Note = (kind, text) => {
      const record = { t: agenda.now, type: 'fault', device: link, way, kind, text } as const;
      // Pauses between chunks are so many that they would crowd all else out of a failure's last events.
      if (kind === 'pause') session.trace.write(record);
      else session.record(record);
    };
    // Only on the way to a device do faults come before the line.
    const beforeLine = way === 'tx' && session.devices.has(link);
    return {
      packets: new PacketFaults(agenda, new Picker((name, wanted) => channel.protocol.isA(name, wanted)), note),
      bytes: new ByteFaults(agenda, note, (count) => (beforeLine ? burstTime(channel.line, count) : 0)),
    };
  }
}
