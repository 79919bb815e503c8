import { suggest } from '../support/errors.js';
import { Checklist, describeEdge, edgesBySource, isLegalName } from './graph.js';
import { FINAL, INITIAL, type ProcedureModel } from './model.js';
import type { Findings, Problem, ProcedureCode } from './problems.js';

/** Every problem of a model. Empty if it is well-formed. */
export function checkProcedure(model: ProcedureModel): Problem<ProcedureCode>[] {
  return examineProcedure(model).problems;
}

/** Finds problems in the order in which the C library would meet them: while building, then in its check. */
export function examineProcedure(model: ProcedureModel): Findings<ProcedureCode> {
  const list = new Checklist<ProcedureCode>(`Procedure "${model.name}"`);
  const { flows, decisions = [] } = model;
  const nodes = model.nodes.map(({ name }) => name);
  const leaving = edgesBySource(flows);
  const kinds = new Map<string, 'node' | 'decision'>();
  const refused = new Map<string, Problem<ProcedureCode>>();
  const elementOf = (name: string) =>
    kinds.get(name) === 'node'
      ? ({ list: 'nodes', index: nodes.indexOf(name) } as const)
      : ({ list: 'decisions', index: decisions.indexOf(name) } as const);

  for (const [index, { name, action }] of model.nodes.entries()) {
    const element = { list: 'nodes', index } as const;
    if (!isLegalName(name)) list.report('illegalName', `"${name}" cannot be the name of a node.`, element);
    else if (!action) refused.set(name, list.refuse('prNullAction', `node "${name}" has no action.`, element));
    else if (kinds.has(name)) list.refuse('prActNodeIdInUse', `two nodes are named "${name}".`, element);
    else kinds.set(name, 'node');
  }
  for (const [index, name] of decisions.entries()) {
    const element = { list: 'decisions', index } as const;
    if (!isLegalName(name)) list.report('illegalName', `"${name}" cannot be the name of a decision.`, element);
    else if (kinds.has(name)) {
      list.refuse('prDecNodeIdInUse', `decision "${name}" has the name of another ${kinds.get(name)}.`, element);
    } else if ((leaving.get(name)?.length ?? 0) < 2) {
      refused.set(name, list.refuse('prIllNOfOutFlows', `fewer than two flows leave decision "${name}".`, element));
    } else kinds.set(name, 'decision');
  }
  const names = new Set([...kinds.keys(), ...refused.keys()]);
  for (const [index, flow] of flows.entries()) {
    const { from } = flow;
    const element = { list: 'flows', index } as const;
    const it = describeEdge('flow', flow);
    if (from === INITIAL || kinds.get(from) === 'node') {
      if (index === leaving.get(from)![0]) continue;
      list.refuse('prTooManyFlows', `${it} is a second flow out of "${from}". Only a decision can branch.`, element);
    } else if (!names.has(from)) {
      list.refuse('prIllFlowSrc', `${it} leaves no known node or decision. ${suggest(from, names)}`, element);
    } else if (!kinds.has(from)) {
      // The C library also refuses the flows of a node that it refused. That is a new code, but no new problem.
      list.error = { ...refused.get(from)!, code: 'prUndefinedFlowSrc' };
    }
  }

  if (!leaving.has(INITIAL)) list.report('prNullFlow', 'it has no initial flow.');
  for (const name of kinds.keys()) {
    if (!leaving.has(name)) list.report('prNullFlow', `no flow leaves node "${name}".`, elementOf(name));
  }
  for (const index of [INITIAL, ...names].flatMap((source) => leaving.get(source) ?? [])) {
    const { to } = flows[index];
    if (to === FINAL || names.has(to)) continue;
    const text = `${describeEdge('flow', flows[index])} leads to no known node or decision. ${suggest(to, names)}`;
    list.report('prIllegalADest', text, { list: 'flows', index });
  }
  const destinations = new Set(flows.map(({ to }) => to));
  for (const [name, kind] of kinds) {
    if (destinations.has(name)) continue;
    const code = kind === 'node' ? 'prUnreachableANode' : 'prUnreachableDNode';
    list.report(code, `no flow leads to ${kind} "${name}".`, elementOf(name));
  }

  const index = flows.findIndex(({ from, to }) => from === INITIAL && to === FINAL);
  if (index >= 0) list.report('illegalFlow', 'its initial flow leads straight to the end.', { list: 'flows', index });
  return list;
}
