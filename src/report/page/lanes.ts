// Sorts a scenario's steps, checks and events into the lanes of its timeline.
import type { Micros } from '../../time/duration.js';
import type { Check, Detail, Event } from '../data.js';
import { entry } from '../results.js';
import { describe, isBytes, wayName } from './describe.js';

const MOST_CHECK_ROWS = 3;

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
  checks: Check[];
}

const newLane = (name: string, title?: string): Lane => ({
  name,
  title,
  backdrop: [],
  bars: [],
  points: [],
  checks: [],
});

export function extentOf({ origin, earliest = origin, latest, actual = latest }: Check): [Micros, Micros] {
  return [Math.min(origin, earliest, actual), Math.max(latest, actual)];
}

/** Windows that overlap get rows of their own, and so does a failure. */
function checkLanes(checks: Check[]): Lane[] {
  const rows: { lane: Lane; end: Micros }[] = [];
  for (const check of checks.filter(({ passed }) => passed)) {
    const [from, end] = extentOf(check);
    let row = rows.find((one) => one.end <= from);
    if (!row && rows.length < MOST_CHECK_ROWS) rows.push((row = { lane: newLane(''), end }));
    row ??= rows.reduce((a, b) => (b.end < a.end ? b : a));
    row.lane.checks.push(check);
    row.end = Math.max(row.end, end);
  }
  const failed = { ...newLane(''), checks: checks.filter(({ passed }) => !passed) };
  const lanes = [...rows.map(({ lane }) => lane), ...(failed.checks.length > 0 ? [failed] : [])];
  return lanes.map((lane, index) => ({ ...lane, name: index === 0 ? 'Expected' : '' }));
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
      return lane;
    }
    switch (event.type) {
      case 'packet':
        return point(wayLane(event.device, event.way), 'packet');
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
          lane.bars.push({ from: event.activated, t: event.start, style: 'wire.inner', event });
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
  return [...lanes.values()].flatMap((own) => [...own.values()]);
}

export function lanesOf(detail: Detail, duration: Micros): Lane[] {
  const bars = detail.steps.flatMap(({ start, end = duration, status = 'failed', text }, step): Item[] => {
    const style = `bar.${status === 'failed' ? 'failed' : 'skipped'}`;
    return start === undefined ? [] : [{ from: start, t: end, style, label: `${step + 1} ${text}`, step }];
  });
  return [{ ...newLane('Steps'), bars }, ...checkLanes(detail.checks), ...eventLanes(detail, duration)];
}
