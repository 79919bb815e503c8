// What steps ask of a machine, a procedure or a stream, and do to it.
import { EXECUTE } from '../../machines/model.js';
import { messageOf, suggest, UserError } from '../../support/errors.js';
import { formatDuration, type Micros } from '../../time/duration.js';
import type { Timing } from '../expect/expect.js';
import { failure } from '../expect/seek.js';
import { expectSilence } from '../expect/silence.js';
import type { Sought } from '../expect/sought.js';
import { sameWord } from './inside.js';
import { look, type Entry } from './journal.js';
import { findState, isMachine, levelsOf, showState, type Runnable } from './levels.js';
import type { MachineView, Visit } from './machine-view.js';

const VISITS_SHOWN = 12;
const MOST_EXECUTIONS = 1_000_000;
const STOPPED: Visit = { level: '', state: undefined };

/** With no name, the state of being stopped. */
const targetOf = ({ runnable, subject }: MachineView, written: string | undefined): Visit =>
  written === undefined ? STOPPED : findState(runnable, subject, written);
const same = (a: Visit, b: Visit): boolean => a.level === b.level && a.state === b.state;
const show = ({ level, state }: Visit): string => (state === undefined ? 'its end' : showState({ level, state }));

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

export async function expectToStay(view: MachineView, written: string, duration: Micros): Promise<void> {
  await expectState(view, written);
  const target = targetOf(view, written);
  const departure: Sought = {
    what: `exit of ${view.subject} from ${show(target)}`,
    watch: (take) => view.visits.listen((visit) => view.isIn(target) || take(visit)),
    explain: () => [],
  };
  await expectSilence(view.place.session, departure, duration);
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

/** Does something to it, which moves the mark and the window as a send does. */
async function command(view: MachineView, what: string, act: (runnable: Runnable) => void): Promise<void> {
  const { session, device } = view.place;
  const now = await session.act();
  await session.timeline.until(now);
  if (!session.sending) session.openWindow(now);
  session.sending = true;
  session.setMark(now, `${what} ${view.subject}`);
  try {
    act(view.runnable);
  } catch (error) {
    if (error instanceof UserError) throw error;
    session.crash(device, `The model ${device} failed on ${what} ${view.subject}: ${messageOf(error)}`);
    session.checkHealth();
  }
}

export async function sendTrigger(view: MachineView, written: string): Promise<void> {
  const used = levelsOf(view.runnable).flatMap(({ transitions }) =>
    transitions.flatMap(({ trigger }) => trigger || []),
  );
  const triggers = [...new Set([...used, EXECUTE])];
  const trigger = triggers.find((one) => one === written) ?? triggers.find((one) => sameWord(one, written));
  if (!trigger) throw new UserError(`${written} is no trigger of ${view.subject}. ${suggest(written, triggers)}`);
  await command(view, `sending ${trigger} to`, (runnable) =>
    isMachine(runnable) ? runnable.send(trigger) : runnable.execute(),
  );
}

export async function startOrStop(view: MachineView, verb: 'start' | 'stop'): Promise<void> {
  await command(view, verb === 'start' ? 'starting' : 'stopping', (runnable) => runnable[verb]());
}

export async function execute(view: MachineView, times: number): Promise<void> {
  if (times > MOST_EXECUTIONS) throw new UserError(`One step can execute it ${MOST_EXECUTIONS} times at most.`);
  await command(view, 'executing', (runnable) => {
    for (let done = 0; done < times; done++) runnable.execute();
  });
}
