// Service 5.
import { readList, readU16, u16 } from './bytes.js';
import type { Downlink } from './downlink.js';
import type { Command } from './uplink.js';

/** Severity is the subtype: 1 informative, then 2 low, 3 medium and 4 high. */
const EVENTS = {
  BOOTED: { id: 1, severity: 1 },
  MODE_CHANGED: { id: 2, severity: 1 },
  BAD_UPLINK: { id: 3, severity: 2 },
  COMMAND_LOSS: { id: 4, severity: 4 },
};
const IDS = Object.values(EVENTS).map(({ id }) => id);

export class Events {
  private readonly disabled = new Set<number>();

  constructor(private readonly downlink: Downlink) {}

  raise(name: keyof typeof EVENTS, data: number[] = []): void {
    const { id, severity } = EVENTS[name];
    if (!this.disabled.has(id)) this.downlink.send(5, severity, [...u16(id), ...data]);
  }

  get commands(): Command[] {
    const { disabled, downlink } = this;
    const forEachId = (subtype: number, act: (id: number) => unknown): Command => ({
      service: 5,
      subtype,
      accepts: (data) => readList(data, 2)?.every((item) => IDS.includes(readU16(item))) ?? false,
      start: (data) => readList(data, 2)!.forEach((item) => act(readU16(item))),
    });
    return [
      forEachId(5, (id) => disabled.delete(id)),
      forEachId(6, (id) => disabled.add(id)),
      {
        service: 5,
        subtype: 7,
        accepts: (data) => data.length === 0,
        start: () => downlink.send(5, 8, [disabled.size, ...IDS.filter((id) => disabled.has(id)).flatMap(u16)]),
      },
    ];
  }
}
