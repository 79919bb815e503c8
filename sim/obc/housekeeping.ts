// Service 3, for structures that are fixed on board.
import { ms, type Micros } from 'hilbench';
import type { Scheduler, TimedEvent } from 'hilbench/tasking';
import { readList, readU16 } from './bytes.js';
import { TICK, type Downlink } from './downlink.js';
import type { Command } from './uplink.js';

export interface Structure {
  id: number;
  name: string;
  interval: Micros;
  enabled: boolean;
  sample(): number[];
}

/** Gives each structure a task, and returns the commands that control them. */
export function housekeeping(scheduler: Scheduler, downlink: Downlink, structures: Structure[]): Command[] {
  const reports = new Map<number, Structure & { due: TimedEvent }>();
  const send = ({ id, sample }: Structure): void => downlink.send(3, 25, [id, ...sample()]);
  // Reports fall on multiples of their interval since the boot, whenever they were enabled.
  const schedule = ({ id, enabled, interval }: Structure): void => {
    const { due } = reports.get(id)!;
    if (enabled) due.setPeriodicTiming(interval, interval);
    else due.stop();
  };
  for (const structure of structures) {
    const due = scheduler.event(`${structure.name} due`);
    scheduler.task(structure.name, { inputs: [due], priority: 1, duration: ms(1), run: () => send(structure) });
    reports.set(structure.id, { ...structure, due });
    schedule(structure);
  }

  /** A command whose data is a list of items, each of which begins with a structure's id. */
  const forEachItem = (subtype: number, size: number, act: (report: Structure, rest: Uint8Array) => void): Command => ({
    service: 3,
    subtype,
    accepts: (data) =>
      readList(data, size)?.every((item) => reports.has(item[0]) && (size === 1 || readU16(item.subarray(1)) > 0)) ??
      false,
    start: (data) => readList(data, size)!.forEach((item) => act(reports.get(item[0])!, item.subarray(1))),
  });
  const change = (report: Structure, settings: Partial<Structure>): void => schedule(Object.assign(report, settings));
  return [
    forEachItem(5, 1, (report) => change(report, { enabled: true })),
    forEachItem(6, 1, (report) => change(report, { enabled: false })),
    forEachItem(27, 1, send),
    forEachItem(31, 3, (report, ticks) => change(report, { interval: readU16(ticks) * TICK })),
  ];
}
