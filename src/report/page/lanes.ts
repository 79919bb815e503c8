// Sorts a scenario's steps, checks and events into the lanes of its timeline.
import type { Micros } from '../../time/duration.js';
import type { Check, Detail, Event } from '../data.js';
import { entry } from '../results.js';
import { describe, isBytes, wayName } from './describe.js';

const MOST_CHECK_ROWS = 3;
const LANE_ORDER = ['tx', 'rx', 'faults', 'machine', 'task', 'output'];

/** A stretch of time, or with no `from` an instant. */
export interface Item {
  from?: Micros;
  t: Micros;
  /** The class that colours and shapes it. */
  style: string;
  label?: string;
  event?: Event;
  step?: number;
}

export interface Lane {
  name: string;
  /** The name with its device, where that is not obvious. */
  title?: string;
  /** Drawn in this order, each in order of time. */
  backdrop: Item[];
  bars: Item[];
  points: Item[];
  /** Set if the lane is for windows, which are dealt to such lanes anew for each view. */
  checkRow?: number;
}

const newLane = (name: string, title?: string): Lane => ({
  name,
  title,
  backdrop: [],
  bars: [],
  points: [],
});

export function extentOf({ origin, earliest = origin, latest, actual = latest }: Check): [Micros, Micros] {
  return [Math.min(origin, earliest, actual), Math.max(latest, actual)];
}

/** Puts windows that overlap in rows of their own, as far as `most` rows allow. A failure has the first pick. */
export function checkRows(checks: Check[], most: number): Check[][] {
  const rows: Check[][] = [];
  const overlap = (check: Check, row: Check[]): number => {
    const [from, to] = extentOf(check);
    const clashes = row.filter((other) => extentOf(other)[0] < to && extentOf(other)[1] > from);
    return clashes.some(({ passed }) => !passed) ? Number.MAX_VALUE : clashes.length;
  };
  for (const check of checks.toSorted((a, b) => Number(a.passed) - Number(b.passed))) {
    const overlaps = rows.map((row) => overlap(check, row));
    const least = Math.min(...overlaps);
    if (least > 0 && rows.length < most) rows.push([check]);
    else rows[overlaps.indexOf(least)].push(check);
  }
  return rows.map((row) => row.sort((a, b) => extentOf(a)[0] - extentOf(b)[0]));
}

/** From the start of the first byte to the end of the last. */
function wireTime(event: Event & { type: 'tx' | 'rx' }): { from: Micros; t: Micros } {
  const { t, first, hex, size = hex.length / 2 } = event;
  if (first !== undefined && size > 1) return { from: first - (t - first) / (size - 1), t };
  return { from: t, t: (event.type === 'tx' && event.end) || t };
}

function eventLanes(detail: Detail, duration: Micros): Lane[] {
  const lanes = new Map<string, Map<string, Lane>>();
  const laneOf = (device: string, key: string, name: string): Lane =>
    entry(
      entry(lanes, device, () => new Map()),
      key,
      () => newLane(name, device && `${name} (${device})`),
    );
  const wayLane = (device: string, way: 'tx' | 'rx'): Lane => laneOf(device, way, wayName(device, way, detail));
  const bothWays = (device: string): Lane[] => [wayLane(device, 'tx'), wayLane(device, 'rx')];
  for (const { name } of detail.devices) bothWays(name);
  const outages = new Map<string, Item>();
  const lastOfKind = new Map<string, Micros>();

  function place(event: Event): Lane {
    const { t } = event;
    const { title, text, tone } = describe(event, detail);
    const point = (lane: Lane, shape: string, label = title): Lane => {
      lane.points.push({ t, style: `${shape}.${tone}`, label, event });
      return lane;
    };
    if (isBytes(event)) {
      const lane = wayLane(event.device, event.type);
      lane.bars.push({ ...wireTime(event), style: `wire.${tone}`, event });
      return event.bare ? point(lane, 'packet', text) : lane;
    }
    switch (event.type) {
      case 'packet':
        return point(
          wayLane(event.device, event.way),
          'packet',
          title === 'LINE' ? `${event.fields?.text ?? text}` : title,
        );
      case 'reject':
        return point(wayLane(event.device, event.way), 'cross');
      case 'state': {
        const lane = laneOf(event.device, `machine ${event.machine}`, event.machine);
        const last = lane.bars.at(-1);
        // Where transitions were left out, nothing is known of the state.
        if (last?.t === duration) last.t = event.skipped ? last.from! : t;
        if (event.to !== null) lane.bars.push({ from: t, t: duration, style: 'bar.inner', label: event.to, event });
        return lane;
      }
      case 'task': {
        const lane = laneOf(event.device, `task ${event.task}`, event.task);
        if (event.start > event.activated)
          lane.bars.push({ from: event.activated, t: event.start, style: 'wait.inner', event });
        lane.bars.push({ from: event.start, t, style: 'run.inner', event });
        return lane;
      }
      case 'lag': {
        const lane = laneOf('', 'lag', 'Host lag');
        lane.bars.push({ from: t - event.duration, t, style: 'bar.partial', label: text, event });
        return lane;
      }
      case 'output':
        return point(laneOf(event.device, 'output', 'Output'), 'diamond', text);
      case 'link': {
        const outage = outages.get(event.device);
        if (outage?.t === duration) outage.t = t;
        if (event.up) break;
        const item = { from: t, t: duration, style: `outage.${tone}` };
        outages.set(event.device, item);
        for (const lane of bothWays(event.device)) lane.backdrop.push(item);
      }
    }
    const label = event.type === 'fault' ? event.kind : event.type === 'streamError' ? event.error : title;
    return point(laneOf(event.device, 'faults', 'Faults, resets'), 'diamond', label);
  }

  for (const event of detail.events) {
    const lane = place(event);
    const kind = `${lane.title} ${event.type} ${event.type === 'packet' ? event.name : ''}`;
    if (event.skipped) lane.backdrop.push({ from: lastOfKind.get(kind) ?? 0, t: event.t, style: 'thinned' });
    lastOfKind.set(kind, event.t);
  }
  const rank = ([key]: [string, Lane]): number => LANE_ORDER.indexOf(key.split(' ')[0]);
  return [...lanes.values()].flatMap((own) => [...own].sort((a, b) => rank(a) - rank(b)).map(([, lane]) => lane));
}

export function lanesOf(detail: Detail, duration: Micros): Lane[] {
  const bars = detail.steps.flatMap(({ start, end = duration, status = 'failed', text }, step): Item[] => {
    const style = `bar.${status === 'failed' ? 'failed' : 'skipped'}`;
    return start === undefined ? [] : [{ from: start, t: end, style, label: `${step + 1} ${text}`, step }];
  });
  const windows = checkRows(detail.checks, MOST_CHECK_ROWS).map((_, checkRow) => ({
    ...newLane(checkRow === 0 ? 'Expected' : ''),
    checkRow,
  }));
  return [{ ...newLane('Steps'), bars }, ...windows, ...eventLanes(detail, duration)];
}
