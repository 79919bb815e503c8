import type { Machine, Transition, Vertex } from '../editor/model.js';
import { fileOf, indent, lines, paragraphs } from '../generated.js';
import { inIdOrder, type CFunction, type Plan } from './plan.js';
import { comment, creatorSignature, fileComment, signature } from './text.js';

const ENDS = {
  FwSm: { initial: 'Ips', state: 'Sta', choice: 'Cps', final: 'Fps' },
  FwPr: { initial: 'Ini', state: 'Act', choice: 'Dec', final: 'Fin' },
};

const call = (name: string, ...values: (string | number | undefined)[]): string =>
  `${name}(${values.filter((value) => value !== undefined).join(', ')});`;

function definition(plan: Plan, fn: CFunction): string[] {
  const body = fn.body.split('\n').map((line) => line.trimEnd());
  // A guard may be written as a bare expression. After a line comment or a directive, the semicolon needs its own line.
  if (/\/\/|^\s*#/.test(body.at(-1)!)) body.push(';');
  else if (!/[;}]$/.test(fn.body)) body.push(`${body.pop()};`);
  // Code of several statements may begin with declarations, which C89 wants at the start of a block.
  const block = /;[^]*[;}]/.test(body.join('\n')) ? ['{', indent(body), '}'] : body;
  return lines(
    fn.fileLocal && comment(...fn.about),
    `${fn.fileLocal ? 'static ' : ''}${signature(plan, fn)} {`,
    indent(`(void)${plan.stem}Desc;`, block),
    '}',
  );
}

function addVertex(plan: Plan, descriptor: string, vertex: Vertex, embedded = 'NULL'): string {
  const start = [descriptor, plan.ids.get(vertex)];
  const out = vertex.outgoing.length;
  const [entry, exit, during] = [vertex.entry, vertex.exit, vertex.do].map((slot) => plan.nameOf(slot));
  const isChoice = vertex.type === 'choice';
  if (plan.api === 'FwPr') {
    return isChoice ? call('FwPrAddDecisionNode', ...start, out) : call('FwPrAddActionNode', ...start, entry);
  }
  if (isChoice) return call('FwSmAddChoicePseudoState', ...start, out);
  return call('FwSmAddState', ...start, out, entry, exit, during, embedded);
}

function addTransition(plan: Plan, descriptor: string, { from, to, trigger, action, guard }: Transition): string {
  const kind = `${ENDS[plan.api][from.type]}To${ENDS[plan.api][to.type]}`;
  const ends = [plan.ids.get(from), plan.ids.get(to)];
  if (plan.api === 'FwPr') return call(`FwPrAddFlow${kind}`, descriptor, ...ends, plan.nameOf(guard));
  const functions = [plan.nameOf(action), from.type === 'initial' ? undefined : plan.nameOf(guard)];
  return call(`FwSmAddTrans${kind}`, descriptor, plan.triggers.get(trigger)?.macro, ...ends, ...functions);
}

/** Declares the descriptor and makes it ready for use. With static memory, the library's macro comes last, for C89. */
function allocate(plan: Plan, machine: Machine, instance: string, embedded: string[]): string[] {
  const { api, stem } = plan;
  const descriptor = `${stem}Desc`;
  const { states, choices, transitions, actions, guards } = plan.sizesOf(machine);
  if (plan.model.memory === 'dynamic') {
    return [
      `${api}Desc_t ${descriptor} = ${call(`${api}Create`, states, choices, transitions, actions, guards)}`,
      '',
      `if (${[descriptor, ...embedded].map((name) => `${name} == NULL`).join(' || ')}) return NULL;`,
    ];
  }
  // The general macro would declare an array of no choices, which ISO C forbids.
  const macro = `FW_${stem.toUpperCase()}_INST${choices > 0 ? '' : stem === 'sm' ? '_NOCPS' : '_NODEC'}`;
  return [
    `${api}Desc_t ${descriptor};`,
    call(macro, instance, states, choices || undefined, transitions, actions, guards),
    '',
    `${descriptor} = &${instance};`,
    call(`${api}Init`, descriptor),
  ];
}

/** The function that builds one machine, after those that build the machines inside it. */
function creators(plan: Plan, machine: Machine, name: string): string[] {
  const { api, stem, model } = plan;
  const { host } = machine;
  const descriptor = `${stem}Desc`;
  const vertices = [...inIdOrder(machine.states), ...inIdOrder(machine.choices)];
  const inner = vertices
    .filter((state) => state.embedded)
    .map((state) => ({ state, creator: plan.claim(`create_${state.name}`), local: plan.claim(`in_${state.name}`) }));
  const locals = new Map(inner.map(({ state, local }) => [state, local]));
  const body = paragraphs(
    [
      inner.map(({ creator, local }) => `${api}Desc_t ${local} = ${call(creator, `${stem}Data`)}`),
      allocate(plan, machine, plan.claim(host ? `instance_${host.name}` : 'instance'), [...locals.values()]),
      call(`${api}SetData`, descriptor, `${stem}Data`),
    ],
    vertices.map((vertex) => addVertex(plan, descriptor, vertex, locals.get(vertex))),
    [...machine.initials, ...vertices]
      .flatMap(({ outgoing }) => outgoing)
      .map((transition) => [comment(transition.note), addTransition(plan, descriptor, transition)]),
    // Compilers warn of a variable that the model's code does not use.
    [!host && model.variables.map((variable) => `(void)${variable.name};`), `return ${descriptor};`],
  );
  return paragraphs(...inner.map(({ state, creator }) => creators(plan, state.embedded!, creator)), [
    host && comment(`Builds the machine inside ${host.name}.`),
    `${host ? 'static ' : ''}${creatorSignature(plan, name)} {`,
    indent(body),
    '}',
  ]);
}

/** N.c: the variables, the functions whose code is in the model, and NCreate. */
export function source(plan: Plan): string {
  const { base, api, model } = plan;
  const library = ['Config', 'Core', model.memory === 'static' ? 'SCreate' : 'DCreate'];
  const defined = plan.functions.filter(({ origin }) => origin === 'model');
  return fileOf(
    fileComment(plan, `${base}.c`),
    // The model's header comes last, because its trigger macros have no prefix and could rewrite the others.
    ['#include <stddef.h>', library.map((part) => `#include "${api}${part}.h"`), `#include "${base}.h"`],
    ...model.machines.map(({ choices }) =>
      inIdOrder(choices).map((choice, index) => [comment(choice.note), `#define ${plan.ids.get(choice)} ${index + 1}`]),
    ),
    model.variables.map(({ type, name, value }) => `static ${type} ${name} = ${value};`),
    paragraphs(...defined.map((fn) => definition(plan, fn))),
    creators(plan, model.root, `${base}Create`),
  );
}
