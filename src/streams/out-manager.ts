import type { Kind } from './kinds.js';
import { Manager } from './manager.js';
import type { Packet, PacketFields } from './packet.js';

/** A command or report on its way out. */
export interface OutItem {
  readonly packet: Packet;
  readonly state: 'PENDING' | 'TERMINATED' | 'ABORTED';
}

export interface OutKind extends Kind, Pick<PacketFields, 'length' | 'ack'> {
  readonly kind: 'command' | 'report';
  /** An item that is not enabled is aborted. */
  isEnabled?(item: OutItem): boolean;
  /** An item that is not ready waits. */
  isReady?(item: OutItem): boolean;
  /** Runs first, each time that the item is sent. */
  update?(item: OutItem): void;
  /** Runs last, to write the parameters into the packet. */
  serialise?(item: OutItem): void;
  /** Whether to send it again at the next execution. */
  repeat?(item: OutItem): boolean;
}

/** Sends commands and reports, each by the OutStream for its destination. */
export class OutManager extends Manager {
  /** Makes an item, to be sent at the next execution. If every slot is taken, it is reported and aborted. */
  load(
    kind: OutKind,
    fields: { dest: number } & Pick<PacketFields, 'parameters' | 'group' | 'ack' | 'length'>,
  ): OutItem {
    const { type, subType, discriminant, length, ack } = kind;
    const id = this.application.nextItemId();
    const packet = this.application.packet({
      kind: kind.kind,
      type,
      subType,
      discriminant,
      length,
      ack,
      id,
      ...fields,
    });
    const item = { packet, state: 'PENDING' as OutItem['state'] };
    const run = () => (item.state = this.advance(kind, item)) !== 'PENDING';
    const released = () => {
      if (item.state === 'PENDING') item.state = 'ABORTED';
    };
    if (!this.hold({ run, released }, 'OutManagerPoclFull')) released();
    return item;
  }

  private advance(kind: OutKind, item: OutItem): OutItem['state'] {
    if (kind.isEnabled && !kind.isEnabled(item)) return 'ABORTED';
    if (kind.isReady && !kind.isReady(item)) return 'PENDING';
    kind.update?.(item);
    const { packet } = item;
    const stream = this.application.outStreamTo(packet.dest);
    if (!stream) {
      this.report('OutCmpSendPcktInvDest', { dest: packet.dest });
      return 'TERMINATED';
    }
    packet.timeStamp = this.application.nextTimeStamp();
    kind.serialise?.(item);
    stream.send(packet);
    return kind.repeat?.(item) ? 'PENDING' : 'TERMINATED';
  }
}
