import type { Packet } from './packet.js';

/** Stands for an application's fixed store of packet buffers. Each queued packet, in or out, holds one. */
export class PacketPool {
  private readonly held = new Set<Packet>();

  constructor(
    readonly size: number,
    readonly packetSize: number,
    private readonly fail: (error: 'PcktAllocationFail' | 'PcktRelErr') => void,
  ) {}

  get free(): number {
    return this.size - this.held.size;
  }

  /** Takes a buffer, and gives a copy of the packet that holds it. Fails if none is free or the packet is too long. */
  allocate(packet: Packet): Packet | undefined {
    if (this.free === 0 || packet.length > this.packetSize) return void this.fail('PcktAllocationFail');
    const copy = packet.copy();
    this.held.add(copy);
    return copy;
  }

  release(packet: Packet): void {
    if (!this.held.delete(packet)) this.fail('PcktRelErr');
  }
}
