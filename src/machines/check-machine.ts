import { suggest } from '../support/errors.js';
import { Checklist, describeEdge, edgesBySource, isLegalName } from './graph.js';
import { EXECUTE, FINAL, INITIAL, type MachineModel } from './model.js';
import { ConfigurationError, type Findings, type MachineCode, type Problem } from './problems.js';

const MOST_LEVELS = 64;

/** Every problem of a model, those of its embedded machines first. Empty if it is well-formed. */
export function checkMachine(model: MachineModel): Problem<MachineCode>[] {
  const checkTree = (model: MachineModel, within: string[]): Problem<MachineCode>[] => {
    const own = checkOneMachine(model, within).problems;
    const inner = model.states.flatMap(({ name, embedded }) =>
      embedded ? checkTree(embedded, [...within, name]) : [],
    );
    return [...inner, ...own];
  };
  return checkTree(model, []);
}

/** Finds problems in the order in which the C library would meet them: while building, then in its check. */
export function checkOneMachine(model: MachineModel, within: readonly string[]): Findings<MachineCode> {
  const list = new Checklist<MachineCode>(`Machine "${model.name}"`, within);
  if (within.length >= MOST_LEVELS) {
    throw new ConfigurationError([list.report('smConfigErr', `it is nested more than ${MOST_LEVELS} machines deep.`)]);
  }
  const { transitions, choices = [] } = model;
  const states = model.states.map(({ name }) => name);
  const leaving = edgesBySource(transitions);
  const kinds = new Map<string, 'state' | 'choice'>();

  for (const [index, name] of states.entries()) {
    const element = { list: 'states', index } as const;
    if (!isLegalName(name)) list.report('illegalName', `"${name}" cannot be the name of a state.`, element);
    else if (kinds.has(name)) list.refuse('smStateIdInUse', `two states are named "${name}".`, element);
    else kinds.set(name, 'state');
  }
  for (const [index, name] of choices.entries()) {
    const element = { list: 'choices', index } as const;
    if (!isLegalName(name)) list.report('illegalName', `"${name}" cannot be the name of a choice.`, element);
    // The C library does not add a choice that nothing leaves, so that one's name stays free.
    else if (kinds.get(name) === 'state' || (kinds.has(name) && leaving.has(name))) {
      list.refuse('smChoiceIdInUse', `choice "${name}" has the name of another ${kinds.get(name)}.`, element);
    } else {
      kinds.set(name, 'choice');
      if (!leaving.has(name)) list.refuse('smIllNOfOutTrans', `no transition leaves choice "${name}".`, element);
    }
  }
  for (const [index, transition] of transitions.entries()) {
    const { from } = transition;
    const element = { list: 'transitions', index } as const;
    const it = describeEdge('transition', transition);
    if (from === INITIAL && index !== leaving.get(INITIAL)![0]) {
      list.refuse('smTooManyTrans', `${it} is a second initial transition.`, element);
    } else if (from !== INITIAL && !kinds.has(from)) {
      list.refuse('smIllTransSrc', `${it} leaves no known state or choice. ${suggest(from, kinds.keys())}`, element);
    }
  }

  if (!leaving.has(INITIAL)) list.report('smNullTrans', 'it has no initial transition.');
  for (const index of [INITIAL, ...kinds.keys()].flatMap((source) => leaving.get(source) ?? [])) {
    const { to } = transitions[index];
    if (to === FINAL || kinds.has(to)) continue;
    const text = `${describeEdge('transition', transitions[index])} leads to no known state or choice.`;
    list.report('smIllegalPDest', `${text} ${suggest(to, kinds.keys())}`, { list: 'transitions', index });
  }
  const destinations = new Set(transitions.map(({ to }) => to));
  for (const [name, kind] of kinds) {
    if (destinations.has(name)) continue;
    const text = `no transition leads to ${kind} "${name}".`;
    if (kind === 'state') list.report('smUnreachablePState', text, { list: 'states', index: states.indexOf(name) });
    else list.report('smUnreachableCState', text, { list: 'choices', index: choices.indexOf(name) });
  }

  checkShapes(model, kinds, list);
  return list;
}

/** Finds the transitions that the C API has no call for. */
function checkShapes(
  { transitions, triggers }: MachineModel,
  kinds: Map<string, 'state' | 'choice'>,
  list: Checklist<MachineCode>,
): void {
  for (const [index, transition] of transitions.entries()) {
    const { from, to, trigger, guard } = transition;
    const report = (code: MachineCode, fault: string) =>
      list.report(code, `${describeEdge('transition', transition)} ${fault}`, { list: 'transitions', index });

    if (kinds.get(from) === 'choice' && kinds.get(to) === 'choice') report('illegalTransition', 'joins two choices.');
    if (from === INITIAL && to === FINAL) report('illegalTransition', 'ends the machine before it has begun.');
    if (from === INITIAL && guard) report('illegalGuard', 'has a guard, which the initial transition cannot have.');
    if (from === INITIAL || kinds.get(from) === 'choice') {
      if (trigger) report('illegalTrigger', 'has a trigger, which only a transition out of a state can have.');
    } else if (!trigger) {
      if (kinds.has(from)) report('illegalTrigger', 'has no trigger.');
    } else if (triggers && trigger !== EXECUTE && !triggers.includes(trigger)) {
      report('illegalTrigger', `has the unlisted trigger "${trigger}". ${suggest(trigger, [...triggers, EXECUTE])}`);
    }
  }
}
