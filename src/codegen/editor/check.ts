// The configuration check on a diagram. Unlike the engine's, it finds every fault at once and says where each is drawn.
import { UserError } from '../../support/errors.js';
import { isFwProfileName, isKeyword } from '../c/reserved.js';
import { baseNameOf } from '../naming.js';
import { lineOf, linesOfItems } from './json-lines.js';
import type { ModelFile } from './model-file.js';
import { slotsOf, transitionsOf, verticesOf, type Machine, type Model, type Transition, type Vertex } from './model.js';
import { isIdentifier } from './names.js';
import { clean } from './slots.js';

export interface Problem {
  /** An error makes the model ill-formed. A warning is likely a mistake. A hint may well be intended. */
  severity: 'error' | 'warning' | 'hint';
  code: string;
  /** The name of the vertex concerned, or else of the model. */
  at: string;
  message: string;
  source: ModelFile;
  /** The id of the faulty element, or the index of the faulty connection or variable, in `source`. */
  element?: number;
  connection?: number;
  variable?: number;
}

type Finding = [severity: Problem['severity'], code: string, where: Vertex | Transition | Machine, message: string];

const WORDS = {
  stateMachine: { state: 'state', choice: 'choice', transition: 'transition' },
  procedure: { state: 'action node', choice: 'decision', transition: 'flow' },
};
const C_NAME = 'use letters, digits and "_", and no digit first';

function describe({ kind }: Model, what: Vertex | Transition): string {
  if ('from' in what) return `the ${WORDS[kind].transition} from ${what.from.name} to ${what.to.name}`;
  if (what.type === 'initial' || what.type === 'final') return `the ${what.type} node`;
  return what.name ? `${WORDS[kind][what.type]} ${what.name}` : `an unnamed ${WORDS[kind][what.type]}`;
}

function* initialFaults(machine: Machine): Generator<Finding> {
  const subject = machine.host ? `the machine inside ${machine.host.name}` : 'the model';
  if (machine.initials.length === 0) yield ['error', 'no-initial', machine, `${subject} has no initial node`];
  for (const extra of machine.initials.slice(1)) {
    yield ['error', 'several-initials', extra, `${subject} has more than one initial node`];
  }
}

function* vertexFaults(model: Model, vertex: Vertex): Generator<Finding> {
  const { type, name, outgoing, link } = vertex;
  const isProcedure = model.kind === 'procedure';
  const subject = describe(model, vertex);
  const needs = (code: string, number: string): Finding => [
    'error',
    code,
    vertex,
    `${subject} needs ${number} outgoing ${WORDS[model.kind].transition}${number.endsWith('one') ? '' : 's'}, but has ${outgoing.length || 'none'}`,
  ];

  if (type === 'initial' && outgoing.length !== 1) yield needs('initial-outgoing', 'exactly one');
  if (type === 'choice' && !isProcedure && outgoing.length < 1) yield needs('choice-outgoing', 'at least one');
  if (type === 'choice' && isProcedure && outgoing.length < 2) yield needs('decision-outgoing', 'at least two');
  if (type === 'state') {
    if (isProcedure && outgoing.length !== 1) yield needs('node-outgoing', 'exactly one');
    if (isProcedure && !vertex.entry) yield ['error', 'node-without-action', vertex, `${subject} has no action`];
    if (!isIdentifier(name)) yield ['error', 'bad-name', vertex, `${subject} needs a name that suits C: ${C_NAME}`];
  }
  if (link?.problem) {
    const target = link.path ?? `the editor's diagram number ${link.id}`;
    yield ['error', 'unresolved-link', vertex, `${subject} cannot embed ${target}: ${link.problem}`];
  }
}

function* branchFaults(model: Model, vertex: Vertex): Generator<Finding> {
  const { outgoing } = vertex;
  const subject = describe(model, vertex);
  const hidesLater = (branch: Transition, i: number): boolean =>
    outgoing.slice(i + 1).some(({ trigger }) => trigger === branch.trigger);

  if (outgoing.some((branch, i) => branch.guard?.isElse && hidesLater(branch, i))) {
    yield ['warning', 'else-not-last', vertex, `the Else branch of ${subject} is not last, so it hides those after it`];
  }
  if (vertex.type === 'choice' && outgoing.some(({ guard }) => !guard)) {
    yield ['warning', 'unguarded-branch', vertex, `${subject} has a branch with no guard`];
  }
  if (vertex.type === 'state' && model.kind === 'stateMachine') {
    const first = outgoing.find((branch, i) => branch.trigger && !branch.guard && hidesLater(branch, i));
    if (first) {
      const message = `${describe(model, first)} has no guard, so it hides later transitions on ${first.trigger}`;
      yield ['hint', 'hidden-transition', first, message];
    }
  }
}

function* transitionFaults(model: Model, transition: Transition): Generator<Finding> {
  const { from, to, trigger } = transition;
  const isMachine = model.kind === 'stateMachine';
  const rules: [code: string, broken: boolean, cause: string][] = [
    ['into-initial', to.type === 'initial', 'leads into an initial node'],
    ['out-of-final', from.type === 'final', 'leaves a final node'],
    ['initial-to-final', from.type === 'initial' && to.type === 'final', 'ends the model before it has begun'],
    ['choice-to-choice', isMachine && from.type === 'choice' && to.type === 'choice', 'joins two choices'],
    ['crosses-levels', from.machine !== to.machine, 'crosses from one level of nesting to another'],
    ['no-trigger', isMachine && from.type === 'state' && !trigger, 'has no trigger'],
    ['bad-name', !!trigger && !isIdentifier(trigger), `has a trigger, "${trigger}", that does not suit C: ${C_NAME}`],
  ];
  for (const [code, broken, cause] of rules) {
    if (broken) yield ['error', code, transition, `${describe(model, transition)} ${cause}`];
  }
}

function* reachFaults(model: Model, machine: Machine): Generator<Finding> {
  const entered = new Set(transitionsOf(machine).map(({ to }) => to));
  const reached = new Set(machine.initials);
  for (const vertex of reached) for (const { to } of vertex.outgoing) reached.add(to);
  for (const vertex of [...machine.states, ...machine.choices]) {
    const subject = describe(model, vertex);
    if (!entered.has(vertex)) yield ['error', 'unreachable', vertex, `nothing leads to ${subject}`];
    else if (!reached.has(vertex) && machine.initials.some(({ outgoing }) => outgoing.length > 0)) {
      yield ['hint', 'cut-off', vertex, `no path from the initial node reaches ${subject}`];
    }
  }
}

function* nameFaults(model: Model): Generator<Finding> {
  const states = new Set<string>();
  for (const state of model.machines.flatMap((machine) => machine.states)) {
    if (states.has(state.name)) yield ['error', 'duplicate-name', state, `the name ${state.name} is used twice`];
    if (state.name) states.add(state.name);
  }
}

function* functionFaults(model: Model): Generator<Finding> {
  const roles = new Map<string, boolean>();
  const bodies = new Map<string, string>();
  for (const owner of model.machines.flatMap((machine) => [...machine.states, ...transitionsOf(machine)])) {
    for (const { key, func, code } of slotsOf(owner).filter(({ func }) => func)) {
      const subject = describe(model, owner);
      if (!isIdentifier(func)) {
        yield ['error', 'bad-name', owner, `${subject} names a function, "${func}", that does not suit C: ${C_NAME}`];
      }
      if (!roles.has(func)) roles.set(func, key === 'guard');
      if (!bodies.get(func)) bodies.set(func, code);
      if (roles.get(func) !== (key === 'guard')) {
        yield ['hint', 'shared-name', owner, `${func} is both an action and a guard, so it is two functions`];
      } else if (code && code !== bodies.get(func)) {
        yield ['hint', 'shared-name', owner, `${subject} gives ${func} another body, so in C it is two functions`];
      }
    }
  }
}

/** The model's code refers to a variable by its name, so C cannot give it another. */
function variableProblems(model: Model): Problem[] {
  const isTaken = (name: string): boolean =>
    isKeyword(name) || isFwProfileName(name) || name === `${baseNameOf(model)}Create`;
  const rows = [...new Set(model.machines.map(({ source }) => source))].flatMap((source) =>
    (source.diagram.globals.fwprop.globalvar ?? []).map((row, variable) => ({
      source,
      variable,
      name: clean(row.name),
    })),
  );
  return model.variables.flatMap(({ name }, index): Problem[] => {
    const rules: [code: string, broken: boolean, cause: string][] = [
      ['bad-name', !isIdentifier(name), `needs a name that suits C: ${C_NAME}`],
      ['bad-name', isTaken(name), 'has a name that is taken in C'],
      [
        'duplicate-name',
        model.variables.findIndex((other) => other.name === name) < index,
        'is declared twice, in different ways',
      ],
    ];
    const [code, , cause] = rules.find(([, broken]) => broken) ?? [];
    if (!code) return [];
    const { source, variable } = rows.findLast((row) => row.name === name)!;
    return [
      {
        severity: 'error',
        code,
        at: model.name,
        message: `the variable ${JSON.stringify(name)} ${cause}`,
        source,
        variable,
      },
    ];
  });
}

function* findings(model: Model): Generator<Finding> {
  for (const machine of model.machines) {
    yield* initialFaults(machine);
    for (const vertex of verticesOf(machine)) {
      yield* vertexFaults(model, vertex);
      yield* branchFaults(model, vertex);
      for (const transition of vertex.outgoing) yield* transitionFaults(model, transition);
    }
    yield* reachFaults(model, machine);
  }
  if (model.kind === 'procedure' && model.root.states.length === 0) {
    yield ['error', 'no-action-node', model.root, 'the procedure has no action node'];
  }
  yield* nameFaults(model);
  yield* functionFaults(model);
}

/** A connection from a vertex to a note is neither a transition nor a note's link. */
function strayConnections(model: Model): Problem[] {
  return [...new Set(model.machines.map(({ source }) => source))].flatMap((source) => {
    const { states, connections } = source.diagram;
    const notes = new Set(states.filter(({ fwprop }) => fwprop.type.startsWith('note')).map(({ id }) => id));
    const message = 'a connection ends at a note, and is ignored';
    return [...connections.entries()]
      .filter(([, { stateFromID, stateToID }]) => !notes.has(stateFromID) && notes.has(stateToID))
      .map(([connection]): Problem => ({
        severity: 'hint',
        code: 'into-note',
        at: model.name,
        message,
        source,
        connection,
      }));
  });
}

function placeOf(model: Model, where: Finding[2]): Pick<Problem, 'at' | 'source' | 'element' | 'connection'> {
  if ('from' in where) return { at: where.from.name, source: where.from.machine.source, connection: where.index };
  if ('id' in where) return { at: where.name, source: where.machine.source, element: where.id };
  return where.host ? placeOf(model, where.host) : { at: model.name, source: where.source };
}

const SEVERITIES = ['error', 'warning', 'hint'];

/** Everything that is wrong with a model and the models that it links, worst first. */
export function checkModel(model: Model): Problem[] {
  return [...findings(model)]
    .map(([severity, code, where, message]): Problem => ({ severity, code, message, ...placeOf(model, where) }))
    .concat(variableProblems(model), strayConnections(model))
    .sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
}

const itemLines = new WeakMap<ModelFile, Map<string, number>>();

/** As `FILE:LINE: message`. */
export function showProblem({ source, element, connection, variable, message }: Problem): string {
  const { file, text, diagram } = source;
  if (text !== undefined && variable !== undefined) {
    return UserError.at(file, lineOf(text, ['globals', 'fwprop', 'globalvar', variable, 'name']), message).message;
  }
  if (text !== undefined && !itemLines.has(source)) itemLines.set(source, linesOfItems(text));
  const item =
    connection === undefined
      ? `states ${diagram.states.findIndex(({ id }) => id === element)}`
      : `connections ${connection}`;
  const lines = itemLines.get(source);
  return UserError.at(file, lines && (lines.get(item) ?? 1), message).message;
}

const MOST_ERRORS_SHOWN = 20;

/** Throws a `UserError` that lists the model's errors, if it has any. */
export function assertWellFormed(model: Model): void {
  const errors = checkModel(model).filter(({ severity }) => severity === 'error');
  if (errors.length === 0) return;
  const more = errors.length > MOST_ERRORS_SHOWN ? [`and ${errors.length - MOST_ERRORS_SHOWN} more errors`] : [];
  throw new UserError([...errors.slice(0, MOST_ERRORS_SHOWN).map(showProblem), ...more].join('\n'));
}
