// Gives machines, with those embedded in them, and procedures one shape.
import type { Procedure, StateMachine } from '../../machines/index.js';
import { FINAL, INITIAL } from '../../machines/model.js';
import { suggest, UserError } from '../../support/errors.js';
import type { TracedTransition } from '../../trace/format.js';
import { sameWord } from './words.js';

export type Runnable = StateMachine | Procedure;

export interface Level {
  /** The states that lead down to it. */
  readonly within: readonly string[];
  readonly states: string[];
  readonly choices: string[];
  readonly transitions: readonly { from: string; to: string; trigger?: string }[];
  /** Undefined when it is stopped, or is a procedure that has yet to reach a node. */
  readonly current: string | undefined;
  readonly error: string | undefined;
}

/** A state, and the level that it belongs to. */
export interface StateRef {
  /** The level's `within`, joined by slashes. */
  readonly level: string;
  readonly state: string;
}

export const isMachine = (runnable: Runnable): runnable is StateMachine => 'send' in runnable;

export const showState = ({ level, state }: StateRef): string => (level ? `${level}/${state}` : state);

/** Outermost first. */
export function levelsOf(runnable: Runnable, within: readonly string[] = []): Level[] {
  const { error } = runnable;
  if (!isMachine(runnable)) {
    const { nodes, decisions = [], flows } = runnable.model;
    const current = runnable.node === INITIAL ? undefined : runnable.node;
    return [
      { within, states: nodes.map(({ name }) => name), choices: [...decisions], transitions: flows, current, error },
    ];
  }
  const { choices = [], transitions } = runnable.model;
  const states = runnable.model.states.map(({ name }) => name);
  const inner = states.flatMap((state) => {
    const embedded = runnable.embedded(state);
    return embedded ? levelsOf(embedded, [...within, state]) : [];
  });
  return [{ within, states, choices: [...choices], transitions, current: runnable.state, error }, ...inner];
}

export const tracedTransition = ({ from, to, trigger }: Level['transitions'][number]): TracedTransition => ({
  from: from === INITIAL ? null : from,
  to: to === FINAL ? null : to,
  trigger: trigger || undefined,
});

/** Finds a state by its whole path, or else by as much of the path's end as tells it from the others. */
export function findState(runnable: Runnable, subject: string, written: string): StateRef {
  const all = levelsOf(runnable).flatMap(({ within, states }) =>
    states.map((state) => ({ level: within.join('/'), state })),
  );
  const tests = [
    (path: string) => path === written,
    (path: string) => path.endsWith(`/${written}`),
    (path: string) => sameWord(path, written),
    (path: string) => sameWord(path.slice(-written.length - 1), `/${written}`),
  ];
  const found = tests.map((test) => all.filter((ref) => test(showState(ref)))).find((refs) => refs.length > 0) ?? [];
  if (found.length === 1) return found[0];
  if (found.length > 1) throw new UserError(`Say which state of ${subject}: ${found.map(showState).join(' or ')}.`);
  if (levelsOf(runnable).some(({ choices }) => choices.includes(written)))
    throw new UserError(`${written} is only a branch of ${subject}, which never rests there. Name what it leads to.`);
  const names = new Set(all.map(written.includes('/') ? showState : ({ state }) => state));
  throw new UserError(
    `${written || 'An empty name'} is no ${isMachine(runnable) ? 'state' : 'node'} of ${subject}. ${suggest(written, names)}`,
  );
}
