// What steps ask of a machine, a procedure or a stream.
import { UserError } from '../../support/errors.js';
import { formatDuration, type Micros } from '../../time/duration.js';
import type { Timing } from '../expect/expect.js';
import { failure } from '../expect/seek.js';
import { expectSilence } from '../expect/silence.js';
import type { Sought } from '../expect/sought.js';
import type { Session } from '../session.js';
import { look, type Entry } from './journal.js';
import { findState, levelsOf, showState } from './levels.js';
import type { MachineView, Visit } from './machine-view.js';

const VISITS_SHOWN = 12;
const STOPPED: Visit = { level: '', state: undefined };

/** With no name, the state of being stopped. */
const targetOf = ({ runnable, subject }: MachineView, written: string | undefined): Visit =>
  written === undefined ? STOPPED : findState(runnable, subject, written);
const same = (a: Visit, b: Visit): boolean => a.level === b.level && a.state === b.state;
const show = ({ level, state }: Visit): string => (state === undefined ? 'its end' : showState({ level, state }));

function showMove(visit: Visit): string {
  if (visit.state !== undefined) return `A move to ${show(visit)}`;
  return visit.level === '' ? 'Its stop' : `The stop of what is inside ${visit.level}`;
}

function showPresent(view: MachineView): string {
  const last = view.visits.kept.at(-1);
  return `It is ${view.where}${last ? `, since ${formatDuration(last.time)}` : ', and has not been started'}.`;
}

function showVisits(visits: readonly Entry<Visit>[]): string {
  const shown = visits.slice(-VISITS_SHOWN).map((visit) => `${show(visit)} (${formatDuration(visit.time)})`);
  return `${visits.length > VISITS_SHOWN ? '…, ' : ''}${shown.join(', ')}`;
}

export async function expectState(view: MachineView, written: string | undefined): Promise<void> {
  const target = targetOf(view, written);
  await look(view.place.session);
  if (target === STOPPED ? !view.runnable.running : view.isIn(target)) return;
  throw failure(
    `Expected ${view.subject} to be ${target === STOPPED ? 'stopped' : `in ${show(target)}`}.`,
    showPresent(view),
  );
}

/** It is in the state, and the machine that is embedded there has come to its end. */
export async function expectStoppedInside(view: MachineView, written: string): Promise<void> {
  const level = showState(findState(view.runnable, view.subject, written));
  if (!levelsOf(view.runnable).some(({ within }) => within.join('/') === level)) {
    throw new UserError(`No machine is embedded in ${level} of ${view.subject}.`);
  }
  await expectState(view, written);
  if (view.isIn({ level, state: undefined })) return;
  throw failure(`Expected ${view.subject} to be stopped inside ${level}.`, showPresent(view));
}

export async function expectToReach(view: MachineView, written: string | undefined, timing: Timing): Promise<void> {
  const target = targetOf(view, written);
  const explain = (): string[] => {
    if (!view.isIn(target)) return [showPresent(view)];
    return [
      showPresent(view),
      'Only a new entry counts. To ask where it is already, write "is in state" or "is stopped".',
    ];
  };
  await view.visits.expect(`${view.subject} to reach ${show(target)}`, timing, (visit) => same(visit, target), explain);
}

/** It moves the mark and the window, so a replay has to do more than repeat its verdict. */
export async function expectToStay(
  session: Session,
  find: () => MachineView,
  written: string,
  duration: Micros,
): Promise<void> {
  if (session.replay) {
    await look(session);
    const end = (await session.act()) + duration;
    session.openWindow(end + 1);
    await session.replay.repeatVerdict();
    return session.endQuiet(end, 'the end of the silence');
  }
  const view = find();
  await expectState(view, written);
  const target = targetOf(view, written);
  const departure: Sought = {
    what: `exit of ${view.subject} from ${show(target)}`,
    watch: (take) =>
      view.visits.listen((visit) => view.isIn(target) || take({ ...visit, show: () => showMove(visit) })),
    explain: () => [],
  };
  await expectSilence(session, departure, duration);
}

export async function expectPath(view: MachineView, written: string[]): Promise<void> {
  const path = written.map((name) => targetOf(view, name));
  await look(view.place.session);
  const visits = view.visits.kept.filter(
    ({ level, state, order }) =>
      order >= view.wentThroughTo && state !== undefined && path.some((one) => one.level === level),
  );
  const start = visits.findIndex((_, at) =>
    path.every((one, index) => visits[at + index] && same(visits[at + index], one)),
  );
  if (start >= 0) return void (view.wentThroughTo = visits[start + path.length - 1].order);
  const since = view.wentThroughTo > 0 ? 'From where the last such step ended, it' : 'It';
  throw failure(
    `Expected ${view.subject} to have gone through ${path.map(show).join(', ')}, with nothing between.`,
    visits.length > 0
      ? `${since} went through ${showVisits(visits)}.`
      : `${since} has entered none of those levels' states.`,
  );
}
