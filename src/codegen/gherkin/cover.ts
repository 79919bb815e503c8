// Finds runs that, between them, take every transition that any commands and any answers of the guards can reach.
import { UserError } from '../../support/errors.js';
import { transitionsOf, type Model, type Transition } from '../editor/model.js';
import { Player, START, type Move, type Turn } from './player.js';

/** Each situation is reached by playing from the start, so this bounds both the time and the scenarios' length. */
const MOST_MOVES = 1_000_000;

/** A point at which the model waits for a command, or for a guard's answer. */
interface Situation {
  /** The fewest that lead here. */
  moves: Move[];
  /** The fewest that lead on to the end of the command. Undefined if the model can never get there. */
  toRest?: Move[];
  arrivals: Edge[];
}

interface Edge {
  from: Situation;
  move: Move;
  to: Situation;
  /** The transitions of the command, up to `to`. */
  taken: Transition[];
}

export interface Cover {
  /** `goal` is a transition that no earlier run takes. */
  runs: { goal: Transition; turns: Turn[] }[];
  unreachable: Transition[];
}

/** Every move in every situation, nearest first. */
function explore(model: Model, player: Player): Edge[] {
  const situations = new Map<string, Situation>();
  const edges: Edge[] = [];
  const pending: [Situation, Move][] = [[{ moves: [], arrivals: [] }, START]];
  let played = 0;
  for (const [from, move] of pending) {
    const moves = [...from.moves, move];
    if ((played += moves.length) > MOST_MOVES) {
      const cause = `the search for scenarios passed its limit of ${MOST_MOVES.toLocaleString('en')} commands and answers`;
      throw UserError.at(model.source.file, undefined, cause);
    }
    const outcome = player.play(moves);
    if (!outcome) continue;
    let to = situations.get(outcome.key);
    if (!to) {
      situations.set(outcome.key, (to = { moves, toRest: outcome.atRest ? [] : undefined, arrivals: [] }));
      for (const next of outcome.next) pending.push([to, next]);
    }
    edges.push({ from, move, to, taken: outcome.turns.at(-1)!.taken });
    to.arrivals.push(edges.at(-1)!);
  }

  const settled = [...situations.values()].filter(({ toRest }) => toRest);
  for (const { arrivals, toRest } of settled) {
    for (const { from, move } of arrivals.filter(({ from }) => !from.toRest)) {
      from.toRest = [move, ...toRest!];
      settled.push(from);
    }
  }
  return edges;
}

/** The model must be well-formed. */
export function coverTransitions(model: Model): Cover {
  const player = new Player(model);
  const nearest = new Map<Transition, Edge>();
  for (const edge of explore(model, player).filter(({ to }) => to.toRest)) {
    for (const transition of edge.taken) if (!nearest.has(transition)) nearest.set(transition, edge);
  }

  // The furthest go first, because a run to them takes many others on its way.
  const covered = new Set<Transition>();
  const runs: Cover['runs'] = [];
  for (const [goal, { from, move, to }] of [...nearest].reverse()) {
    if (covered.has(goal)) continue;
    const { turns } = player.play([...from.moves, move, ...to.toRest!])!;
    for (const transition of turns.flatMap(({ taken }) => taken)) covered.add(transition);
    runs.unshift({ goal, turns });
  }
  return { runs, unreachable: model.machines.flatMap(transitionsOf).filter((transition) => !covered.has(transition)) };
}
