import { checkModel, type Problem } from './check.js';
import type { ModelKind } from './format.js';
import { hostsOf, machineSlots, transitionsOf, verticesOf, type Machine, type Model } from './model.js';

export interface ModelInfo {
  name: string;
  kind: ModelKind;
  editorVersion: string;
  /** Of this file alone, at every level of nesting. */
  counts: Record<string, number>;
  /** `depth` is 1 for a flat model. `external` counts this file's links to others. */
  nesting: { depth: number; external: number };
  triggers?: string[];
  /** The destinations, in the order that they are tried, of each vertex that has several. */
  outgoingOrder: Record<string, string[]>;
  wellFormed: boolean;
  reasons: Pick<Problem, 'code' | 'at'>[];
  warnings: Pick<Problem, 'code' | 'at'>[];
  /** How many actions and guards are given only in prose. */
  descriptionOnly: number;
}

const COUNT_NAMES = { stateMachine: ['states', 'choices', 'transitions'], procedure: ['nodes', 'decisions', 'flows'] };

export function modelInfo(model: Model): ModelInfo {
  const { diagram } = model.source;
  const own = model.machines.filter(({ source }) => source === model.source);
  const total = (list: (machine: Machine) => unknown[]): number => own.flatMap(list).length;
  const notes = new Set(diagram.states.filter(({ fwprop }) => fwprop.type === 'note').map(({ id }) => id));
  const [states, choices, transitions] = COUNT_NAMES[model.kind];
  const problems = checkModel(model);
  const listed = (wanted: Problem['severity']): ModelInfo['reasons'] =>
    problems.filter(({ severity }) => severity === wanted).map(({ code, at }) => ({ code, at }));

  return {
    name: model.name,
    kind: model.kind,
    editorVersion: String(diagram.editorVersion ?? ''),
    counts: {
      [states]: total((machine) => machine.states),
      [choices]: total((machine) => machine.choices),
      [transitions]: total(transitionsOf),
      initials: total((machine) => machine.initials),
      finals: total((machine) => machine.finals),
      notes: notes.size,
      noteLinks: diagram.connections.filter(({ stateFromID }) => notes.has(stateFromID)).length,
    },
    nesting: {
      depth: 1 + Math.max(...model.machines.map((machine) => hostsOf(machine).length)),
      external: total((machine) => machine.states.filter(({ link }) => link)),
    },
    ...(model.kind === 'stateMachine' && { triggers: model.triggers }),
    outgoingOrder: Object.fromEntries(
      own
        .flatMap(verticesOf)
        .filter(({ outgoing }) => outgoing.length > 1)
        .map(({ name, outgoing }) => [name, outgoing.map(({ to }) => to.name)]),
    ),
    wellFormed: listed('error').length === 0,
    reasons: listed('error'),
    warnings: listed('warning'),
    descriptionOnly: total((machine) => machineSlots(machine).filter(({ kind }) => kind === 'prose')),
  };
}
