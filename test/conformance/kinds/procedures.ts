import { createProcedure, INITIAL } from 'hilbench/machines';
import { compare } from '../compare.js';
import { edgeOf, isOptional, recorder, tryChange } from '../fw-profile.js';

const nodeOf = ({ node }) => (node === INITIAL ? 'initial' : (node ?? null));

/** A name does not say whether it was meant for a node or a decision, so one code of ours stands for two. */
function resultOf(procedure) {
  const [problem] = procedure.check();
  if (problem?.code !== 'prIllegalADest') return problem?.code ?? 'prSuccess';
  return procedure.model.flows[problem.element.index].toKind === 'decision' ? 'prIllegalDDest' : problem.code;
}

export default function check(vector) {
  if (isOptional(vector)) return 'skipped';
  const { model, script } = vector;
  const calls = recorder((p) => `${nodeOf(p) ?? '-'} ${p.execCount} ${p.nodeExecCount}`);
  const base = createProcedure({ ...model, flows: model.flows.map(edgeOf) }, calls.behaviour(model));
  let last = base;
  for (const generation of model.derive ?? []) {
    last = last.derive();
    for (const { op, on, old, new: replacement } of generation) {
      const make = op === 'overrideAction' ? calls.action : calls.guard;
      tryChange(() => (on === 'base' ? base : last)[op](make(old), make(replacement)));
    }
  }

  for (const [index, { cmd, on, guards }] of script.entries()) {
    const procedure = on === 'base' ? base : last;
    const recorded = calls.begin(guards);
    const result = cmd === 'check' ? resultOf(procedure) : procedure[cmd]();
    const counters = [procedure.execCount, procedure.nodeExecCount];
    compare({ ...recorded, node: nodeOf(procedure), counters, error: procedure.error ?? null, result }, vector, index);
  }
}
