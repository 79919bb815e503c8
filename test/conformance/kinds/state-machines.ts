import { createMachine } from 'hilbench/machines';
import { compare } from '../compare.js';
import { edgeOf, isOptional, recorder, tryChange } from '../fw-profile.js';

const modelOf = ({ name, states, choices, transitions }) => ({
  name,
  states: states.map((state) => ({ ...state, embedded: state.embedded && modelOf(state.embedded) })),
  choices,
  transitions: transitions.map(edgeOf),
});

const treeOf = (machine) =>
  machine ? [machine, ...machine.model.states.flatMap(({ name }) => treeOf(machine.embedded(name)))] : [];

/** A name does not say whether it was meant for a state or a choice, so one code of ours stands for two. */
function resultOf(machine, [problem]) {
  if (problem?.code !== 'smIllegalPDest') return problem?.code ?? 'smSuccess';
  const { model } = problem.within.reduce((outer, state) => outer.embedded(state), machine);
  return model.transitions[problem.element.index].toKind === 'choice' ? 'smIllegalCDest' : problem.code;
}

export default function check(vector) {
  if (isOptional(vector)) return 'skipped';
  const calls = recorder((m) => `${m.name} ${m.state ?? '-'} ${m.execCount} ${m.stateExecCount}`);
  const create = (model) => createMachine(modelOf(model), calls.behaviour(model));
  const base = create(vector.model);
  let last = base;
  for (const generation of vector.model.derive ?? []) {
    last = last.derive();
    for (const { op, on, machine: name, old, new: replacement, state, embedded } of generation) {
      const machine = treeOf(on === 'base' ? base : last).find((candidate) => candidate.name === name);
      tryChange(() => {
        if (op === 'overrideAction') machine.overrideAction(calls.action(old), calls.action(replacement));
        else if (op === 'overrideGuard') machine.overrideGuard(calls.guard(old), calls.guard(replacement));
        else machine.embed(state, create(embedded));
      });
    }
  }

  for (const [index, { cmd, trigger, on, guards }] of vector.script.entries()) {
    const machine = on === 'base' ? base : last;
    const recorded = calls.begin(guards);
    let result;
    if (cmd.startsWith('check')) result = resultOf(machine, machine.check({ embedded: cmd === 'checkRec' }));
    else machine[cmd](trigger);
    const tree = treeOf(machine);
    const counters = Object.fromEntries(tree.map((m) => [m.name, [m.execCount, m.stateExecCount]]));
    const errors = Object.fromEntries(tree.filter((m) => m.error).map((m) => [m.name, m.error]));
    compare({ ...recorded, path: machine.path, counters, errors, result }, vector, index);
  }
}
