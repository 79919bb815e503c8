import type { Machine } from '../editor/model.js';
import { docComment, fileOf, lines, paragraphs } from '../generated.js';
import { inIdOrder, type Plan } from './plan.js';
import { comment, creatorSignature, fileComment, signature } from './text.js';

function stateIds(plan: Plan, { states, host }: Machine): string[] {
  const what = plan.model.kind === 'procedure' ? 'Action node' : 'State';
  return inIdOrder(states).flatMap((state, index) => [
    ...comment(`${what} ${state.name}${host ? `, inside ${host.name}` : ''}.`, state.note),
    `#define ${plan.ids.get(state)} ${index + 1}`,
  ]);
}

function creator(plan: Plan): string[] {
  const { base, stem, model } = plan;
  const isStatic = model.memory === 'static';
  return lines(
    docComment([
      isStatic ? 'Sets up the one instance, which uses no heap. Call it once.' : 'Makes a new instance on the heap.',
      'The instance is neither checked nor started.',
      `@param ${stem}Data what ${plan.api}GetData gives to every action and guard; may be NULL`,
      `@return the descriptor${isStatic ? '' : ', or NULL if there is no memory for it'}`,
    ]),
    `${creatorSignature(plan, `${base}Create`)};`,
  );
}

/** N.h: the ids, the triggers and every function that is not local to N.c. */
export function header(plan: Plan): string {
  const { base, api, model, includeGuard } = plan;
  const declared = plan.functions.filter(({ origin, fileLocal }) => origin !== 'library' && !fileLocal);
  return fileOf(
    fileComment(plan, `${base}.h`, model.notes),
    [`#ifndef ${includeGuard}`, `#define ${includeGuard}`],
    [`#include "${api}Constants.h"`, model.includes],
    ['#ifdef __cplusplus', 'extern "C" {', '#endif'],
    ...model.machines.map((machine) => stateIds(plan, machine)),
    [...plan.triggers].map(([name, { macro, number }]) => [comment(`Trigger ${name}.`), `#define ${macro} ${number}`]),
    creator(plan),
    paragraphs(...declared.map((fn) => [comment(...fn.about), `${signature(plan, fn)};`])),
    ['#ifdef __cplusplus', '}', '#endif'],
    '#endif',
  );
}
