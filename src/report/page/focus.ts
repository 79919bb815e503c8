// Decides what to show of a step: the stretch of time that explains its verdict, and the event that decided it.
import type { Micros } from '../../time/duration.js';
import type { Check, Detail, Event } from '../data.js';
import { marginOf } from '../results.js';
import { isBytes } from './describe.js';
import { extentOf } from './lanes.js';
import { toneOf } from './margins.js';
import { nearest, type Viewport } from './viewport.js';

/** The view is at most this many times as wide as a miss, so that the miss can be seen. */
const MOST_MISSES = 100;
/** How many events on either side give an instant its context. */
const CONTEXT = 8;
const SUSPECTS: Event['type'][] = ['reject', 'fault', 'link', 'crash'];

/** Of the checks that a step made: the failed one, or else one with a caveat, or else the last. */
export function checkOf({ checks }: Detail, step: number): Check | undefined {
  const own = checks.filter((check) => check.step === step);
  return own.findLast(({ passed }) => !passed) ?? own.find((check) => toneOf(check) !== 'passed') ?? own.at(-1);
}

/** The window, with the send that it counts from. */
function spanOf(check: Check, events: Event[]): [Micros, Micros] {
  const [start, to] = extentOf(check);
  const send = events.findLast(
    (event) => event.t <= start && (event.type === 'packet' ? event.way : event.type) === 'tx',
  );
  const from = send && start - send.t <= to - start ? send.t : start;
  const miss = -(marginOf(check) ?? 0);
  if (miss <= 0) return [from, to];
  return [Math.max(from, check.actual! - miss * MOST_MISSES), Math.min(to, check.actual! + miss * MOST_MISSES)];
}

function around(time: Micros, events: Event[]): [Micros, Micros] {
  const at = events.findLastIndex(({ t }) => t <= time);
  return [events[at - CONTEXT]?.t ?? 0, Math.max(time, (events[at + CONTEXT] ?? events.at(-1))?.t ?? 0)];
}

export function showStep(detail: Detail, view: Viewport, index: number): void {
  const { start = 0, end = view.duration, status, text } = detail.steps[index];
  const events = detail.events.filter((event) => !isBytes(event) || event.bare);
  const check = checkOf(detail, index);
  const gap = !check && /counter/.test(text) ? events.find((event) => event.jump && event.t <= end) : undefined;
  const time = gap?.t ?? check?.actual ?? check?.latest ?? end;

  const [from, to] = check ? spanOf(check, events) : [start, end];
  view.fit(...(gap || from === to || (!check && status !== 'passed') ? around(time, events) : ([from, to] as const)));

  const inView = events.filter(({ t }) => t >= view.from && t <= view.to);
  const awaited = inView.filter((event) => event.type === 'packet' && check?.what.includes(event.name));
  // What was awaited and never came may have been a bad frame, or have been dropped.
  const suspects = status === 'failed' ? inView.filter(({ type }) => SUSPECTS.includes(type)) : [];
  const chosen = gap ?? nearest(awaited, time) ?? suspects.at(-1) ?? nearest(inView, time);
  if (chosen) view.select(chosen);
}
