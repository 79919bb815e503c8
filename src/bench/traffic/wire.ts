import type { LineSettings } from '../../links/line.js';
import type { Link, LinkListener } from '../../links/link.js';
import type { Protocol } from '../../protocol/protocol.js';
import { Faults } from '../faults/faults.js';
import type { Session } from '../session.js';
import type { Ends } from './cable.js';
import type { Channel } from './channel.js';
import { Receiver } from './receiver.js';

export interface WireSetUp {
  name: string;
  /** The first stands where the bench would, and sends the packets that go to a device. */
  between: [string, string];
  protocol: Protocol;
  line: LineSettings | undefined;
}

/** A link between two models. The bench listens in at both ends, and applies faults there. */
export class Wire implements Channel {
  readonly name: string;
  readonly between: [string, string];
  readonly protocol: Protocol;
  readonly line: LineSettings | undefined;
  readonly datagrams = false;
  readonly faults: Faults;
  /** What each of the two devices sends. */
  readonly receivers: [Receiver, Receiver];
  down = false;
  badFrames = 0;
  private ends: Ends | undefined;
  private readonly listeners: (LinkListener | undefined)[] = [];

  constructor(
    readonly session: Session,
    setUp: WireSetUp,
  ) {
    ({ name: this.name, between: this.between, protocol: this.protocol, line: this.line } = setUp);
    const [first, second] = this.between;
    this.faults = new Faults(session, this.name);
    this.receivers = [
      new Receiver(this, 'tx', `${first} to ${second}`, (bytes) => this.listeners[1]?.data(bytes)),
      new Receiver(this, 'rx', `${second} to ${first}`, (bytes) => this.listeners[0]?.data(bytes)),
    ];
    session.wires.set(this.name, this);
  }

  /** Gives the links of the two devices. */
  connect(ends: Ends): Link[] {
    this.ends = ends;
    return [ends.near, ends.far].map((link, side) => {
      link.listen({
        data: this.receivers[1 - side].receive,
        down: (reason) => this.down || this.session.crash(this.name, `The wire ${this.name} was lost: ${reason}`),
      });
      const isUp = (): boolean => !this.down;
      return {
        name: this.name,
        get up() {
          return isUp();
        },
        listen: (listener) => void (this.listeners[side] = listener),
        write: (bytes) => void (this.down || link.write(bytes)),
        close: async () => {},
      };
    });
  }

  /** One of the two devices was reset. */
  restart(device: string): void {
    this.ends?.flush();
    this.faults.discard();
    for (const receiver of this.receivers) receiver.restart();
    this.receivers[this.between.indexOf(device)].counters.restart();
  }

  setDown(down: boolean): void {
    if (down === this.down) return;
    if (!down) this.session.recordCommand(`the return of the link ${this.name}`);
    this.down = down;
    this.ends?.cut(down);
    this.session.record({ t: this.session.clock.now, type: 'link', device: this.name, up: !down, planned: true });
    if (down) this.faults.discard();
    if (down) for (const receiver of this.receivers) receiver.restart();
    for (const listener of this.listeners) {
      if (down) listener?.down?.('a step took the link down');
      else listener?.up?.();
    }
  }
}
