// Plays a model on the real engine, so that what a generated scenario expects is what the engine does.
import { createMachine, createProcedure, type Observer } from '../../machines/index.js';
import { EXECUTE } from '../../machines/model.js';
import { machineDefinition, machineWithin, procedureDefinition } from '../editor/definition.js';
import { transitionsOf, type Model, type Transition } from '../editor/model.js';
import { boundFunctionsOf, isElse, type ModelFunction } from '../functions.js';

/** Starts the model. No trigger has this name. */
export const START = '(start)';

/** A command, or the answer to the next guard that is asked. */
export type Move = string | boolean;

/** One command, and what came of it. */
export interface Turn {
  command: string;
  /** What each guard answered, call by call. */
  answers: Map<string, boolean[]>;
  taken: Transition[];
  /** The current states afterwards, outermost first. */
  path: string[];
}

export interface Outcome {
  turns: Turn[];
  /** Two outcomes with one key have the same future. */
  key: string;
  /** Whether the last command is complete, rather than waiting for a guard's answer. */
  atRest: boolean;
  next: Move[];
}

/** Thrown through the engine to leave it in mid-command: at a guard with no answer, or at a dead end. */
class Halt {
  constructor(readonly question?: string) {}
}

interface Engine {
  start(): void;
  stop(): void;
  observe(observer: Observer): unknown;
  send(trigger: string): void;
  path(): string[];
}

export class Player {
  private readonly engine: Engine;
  private moves: Move[] = [];
  private turn!: Turn;
  /** A guard that is used in several places keeps its answer until an action runs or the command ends. */
  private readonly known = new Map<string, boolean>();
  private readonly sinceLastMove = new Set<Transition>();

  constructor(private readonly model: Model) {
    this.engine = this.build();
    const transitions = new Map(model.machines.map((machine) => [machine, transitionsOf(machine)]));
    this.engine.observe({
      transition: ({ within, index }) => this.take(transitions.get(machineWithin(model, within)!)![index]),
      error: () => {
        throw new Halt();
      },
    });
  }

  /** Plays from the beginning. Gives nothing if a choice has no true guard, or a procedure loops for ever. */
  play(moves: readonly Move[]): Outcome | undefined {
    const turns: Turn[] = [];
    this.engine.stop();
    this.moves = moves.toReversed();
    try {
      while (this.moves.length > 0) {
        const command = this.nextMove() as string;
        turns.push((this.turn = { command, answers: new Map(), taken: [], path: [] }));
        this.known.clear();
        if (command === START) this.engine.start();
        else this.engine.send(command);
        this.turn.path = this.engine.path();
      }
    } catch (halt) {
      if (!(halt instanceof Halt)) throw halt;
      if (halt.question === undefined) return undefined;
      const { command, taken } = this.turn;
      const last = taken.at(-1);
      const place = [halt.question, command, this.engine.path(), last?.from.machine.host?.name, last?.index];
      return { turns, key: JSON.stringify([place, [...this.known].sort()]), atRest: false, next: [true, false] };
    }
    const { path } = this.turn;
    return { turns, key: path.join(), atRest: true, next: this.commandsIn(path) };
  }

  private commandsIn(path: string[]): string[] {
    if (this.model.kind === 'procedure') return path.length > 0 ? [EXECUTE] : [];
    const states = path.map((name, depth) =>
      machineWithin(this.model, path.slice(0, depth))!.states.find((state) => state.name === name),
    );
    return [...new Set(states.flatMap((state) => state!.outgoing.map(({ trigger }) => trigger)))];
  }

  private nextMove(): Move | undefined {
    this.sinceLastMove.clear();
    return this.moves.pop();
  }

  private take(transition: Transition): void {
    // An embedded machine may finish and be restarted by one command, but only a procedure can loop.
    if (this.model.kind === 'procedure' && this.sinceLastMove.has(transition)) throw new Halt();
    this.sinceLastMove.add(transition);
    this.turn.taken.push(transition);
  }

  private ask({ name: guard, uses }: ModelFunction, asker: string): boolean {
    const answer = this.known.get(guard) ?? (this.nextMove() as boolean | undefined);
    if (answer === undefined) throw new Halt(`${asker} ${guard}`);
    if (uses.length > 1) this.known.set(guard, answer);
    this.turn.answers.set(guard, [...(this.turn.answers.get(guard) ?? []), answer]);
    return answer;
  }

  private build(): Engine {
    const { model } = this;
    const functions = boundFunctionsOf(model);
    const actions = Object.fromEntries(
      functions.filter(({ isGuard }) => !isGuard).map(({ name }) => [name, () => this.known.clear()]),
    );
    const guards = Object.fromEntries(
      functions
        .filter(({ isGuard }) => isGuard)
        .map((fn) => [fn.name, isElse(fn) ? () => true : (asker: { name: string }) => this.ask(fn, asker.name)]),
    );
    const isProcedure = model.kind === 'procedure';
    const instance = isProcedure
      ? createProcedure(procedureDefinition(model), { actions, guards })
      : createMachine(machineDefinition(model), { actions, guards });
    return {
      start: () => instance.start(),
      stop: () => instance.stop(),
      observe: (observer) => instance.observe(observer),
      send: (trigger) => ('send' in instance ? instance.send(trigger) : instance.execute()),
      path: () => ('path' in instance ? instance.path : instance.node === undefined ? [] : [instance.node]),
    };
  }
}
