// What steps ask of a task.
import { plural } from '../../support/wording.js';
import { formatDuration, type Micros } from '../../time/duration.js';
import { checkOf } from '../expect/expect.js';
import { showTolerance } from '../expect/explain.js';
import { failure, RUN_ON } from '../expect/seek.js';
import { look } from './journal.js';
import type { Response, TaskView } from './task-view.js';

const STARTS_SHOWN = 12;

function record(
  view: TaskView,
  what: string,
  bounds: Parameters<typeof checkOf>[2],
  time: Micros | undefined,
  passed: boolean,
): void {
  const { session, device } = view.place;
  const sought = { what, watch: () => () => {}, explain: () => [] };
  session.recordCheck({
    ...checkOf(session, sought, bounds, time === undefined ? undefined : { time }, passed),
    device,
  });
}

/** The unclaimed start at `index`, which it waits for if it must. */
function startNumber(view: TaskView, index: number, deadline: Micros): Promise<Micros | undefined> {
  return view.place.session.timeline.race<Micros>(
    () => deadline,
    (found) => {
      view.onStart = () => view.unclaimed.length > index && found(view.unclaimed[index]);
      view.onStart();
      return () => (view.onStart = undefined);
    },
  );
}

/** `times` count from the scenario's start, and must be all of the runs since the last such step. */
export async function expectRunsAt(view: TaskView, times: Micros[], margin: Micros): Promise<void> {
  const { session } = view.place;
  const { start: origin, tolerance } = session;
  const show = (time: Micros): string => formatDuration(time - origin);
  const fail = (cause: string): Error => {
    const shown = view.unclaimed.slice(0, Math.max(STARTS_SHOWN, times.length + 1));
    const more = shown.length < view.unclaimed.length ? ', …' : '';
    const plusMinus = margin > 0 ? ` ± ${formatDuration(margin)}` : '';
    return failure(
      `Expected ${view.subject} to run at ${times.map(formatDuration).join(', ')}${plusMinus}${showTolerance(session)}.`,
      cause,
      shown.length > 0 ? `It ran at ${shown.map(show).join(', ')}${more}.` : [],
    );
  };

  await look(session);
  const began = session.clock.now;
  // A board may have had to be made ready, and what its model ran before that is no part of the scenario.
  while (view.unclaimed[0] < origin) view.unclaimed.shift();
  let tightest = { time: 0, start: 0, off: -1 };
  const note = (time: Micros, start: Micros | undefined, passed: boolean): void =>
    record(view, `a run of ${view.subject}`, { origin, earliest: time - margin, latest: time + margin }, start, passed);
  for (const [index, time] of times.entries()) {
    const start = await startNumber(view, index, origin + time + margin + tolerance + RUN_ON);
    const off = start === undefined ? Infinity : Math.abs(start - origin - time);
    if (off > tightest.off) tightest = { time, start: start!, off };
    if (off <= margin + tolerance) continue;
    note(time, start, false);
    const which = `Run ${index + 1} of ${times.length}`;
    if (start === undefined) throw fail(`${which} did not come, nor in the ${formatDuration(RUN_ON)} after its time.`);
    throw fail(
      `${which} came at ${show(start)}, ${formatDuration(off - margin)} ${start > origin + time ? 'late' : 'early'}.`,
    );
  }
  // Runs that catch up share an instant with the last one listed.
  await session.timeline.until(session.clock.now);
  const [last, extra] = view.unclaimed.slice(times.length - 1);
  if (extra <= Math.max(last, began - tolerance)) throw fail(`It also ran at ${show(extra)}: list every run so far.`);
  note(tightest.time, tightest.start, true);
  view.unclaimed.splice(0, times.length);
}

export async function expectRunCount(view: TaskView, count: number): Promise<void> {
  const { session } = view.place;
  await look(session);
  const { subject, started, lastStart } = view;
  if (started === count) return;
  throw failure(
    `Expected ${subject} to have run ${plural(count, 'time')} by now, ${formatDuration(session.clock.now)}.`,
    lastStart === undefined
      ? 'It has not run.'
      : `It ran ${plural(started, 'time')}, last at ${formatDuration(lastStart)}.`,
  );
}

function showResponse({ activated, start, until, ended }: Response): string {
  const end = `${ended ? 'ended at' : 'had not ended by'} ${formatDuration(until)}`;
  const rest =
    start === undefined
      ? `had not started by ${formatDuration(until)}`
      : `started at ${formatDuration(start)} and ${end}`;
  return `A run that was activated at ${formatDuration(activated)} ${rest}`;
}

export async function expectDeadlineMet(view: TaskView, deadline: Micros): Promise<void> {
  const { session } = view.place;
  await look(session);
  const { subject, slowest } = view;
  const expected = `Expected every run of ${subject} to end within ${formatDuration(deadline)} of its activation${showTolerance(session)}.`;
  const excess = slowest ? slowest.until - slowest.activated - deadline : 0;
  const met = excess <= session.tolerance;
  if (!slowest || (met && view.ended === 0))
    throw failure(expected, 'It has yet to finish a run, so there is nothing to judge.');
  record(view, `the end of ${subject}`, { origin: slowest.activated, latest: deadline }, slowest.until, met);
  if (!met) throw failure(expected, `${showResponse(slowest)}, ${formatDuration(excess)} past its deadline.`);
}
