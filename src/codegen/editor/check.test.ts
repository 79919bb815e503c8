import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkMachine, checkProcedure } from '../../machines/index.js';
import { assertWellFormed, checkModel } from './check.js';
import { machineDefinition, procedureDefinition } from './definition.js';
import { fixtureText } from './fixtures.testkit.js';
import { parseModelFile } from './model-file.js';
import { Sketch } from './sketch.js';
import { viewModel } from './view.js';

/** initial -> A -> final, which is well-formed until `change` has drawn on it. */
function problemsAfter(kind, change) {
  const sketch = new Sketch(kind, 'm');
  const initial = sketch.add('init', [0, 0]);
  const a = sketch.add('state', [400, 0, 400, 200], { identifier: 'A', entryFunc: 'f' });
  const final = sketch.add('final', [800, 0]);
  sketch.join(initial, a);
  sketch.join(a, final, { identifier: 'End', guardFunc: 'g' });
  let y = 0;
  const add = (type, properties) => sketch.add(type, [0, (y += 200)], properties);
  const join = (from, to, properties) => (
    sketch.join(from, to, { identifier: 'Go', guardFunc: 'g', ...properties }),
    to
  );
  change({ sketch, initial, a, final, add, join });
  return checkModel(viewModel({ file: 'm.json', diagram: sketch.diagram })).map(({ code, at }) => `${code} ${at}`);
}

const declaring =
  (...names) =>
  ({ sketch }) =>
    (sketch.diagram.globals.fwprop.globalvar = names.map((name, value) => ({ type: 'int', name, value })));

test.each([
  [[], () => {}],
  [['several-initials initial'], ({ add, join, a }) => join(add('init'), a)],
  [['initial-outgoing initial'], ({ join, initial, a }) => join(initial, a)],
  [['into-initial A'], ({ join, initial, a }) => join(a, initial)],
  [['out-of-final final'], ({ join, final, a }) => join(final, a)],
  [['no-trigger A'], ({ join, a }) => join(a, a, { identifier: ' ' })],
  [['bad-name A'], ({ join, a }) => join(a, a, { identifier: 'Go on' })],
  [['bad-name A'], ({ join, a }) => join(a, a, { actionFunc: 'f()' })],
  [['bad-name 2B'], ({ add, join, a }) => join(a, add('state', { identifier: '2B' }))],
  [['duplicate-name A'], ({ add, join, a }) => join(a, add('state', { identifier: 'A' }))],
  [['unreachable STATE2'], ({ add }) => add('state')],
  [['cut-off STATE2'], ({ add, join }, state = add('state')) => join(state, state)],
  [['choice-outgoing CHOICE1'], ({ add, join, a }) => join(a, add('choice'))],
  [['choice-to-choice CHOICE1'], ({ add, join, a }) => join(join(join(a, add('choice')), add('choice')), a)],
  [['unguarded-branch CHOICE1'], ({ add, join, a }) => join(join(a, add('choice')), a, { guardFunc: '' })],
  [['else-not-last A'], ({ join, a }) => join(join(a, a, { guardDesc: 'else' }), a)],
  [['hidden-transition A'], ({ join, a }) => join(join(a, a, { guardFunc: '' }), a)],
  [['shared-name A'], ({ join, a }) => join(a, a, { guardFunc: 'f' })],
  [['shared-name A'], ({ join, a }) => ['1', '0'].map((guardCode) => join(a, a, { guardType: 'run code', guardCode }))],
  [['bad-name m', 'bad-name m', 'bad-name m'], declaring('a b', 'int', 'MCreate')],
  [['duplicate-name m'], declaring('n', 'n')],
  [['into-note m'], ({ add, join, a }) => join(a, add('note'))],
  [['no-initial A', 'unreachable STATE2'], ({ sketch }) => sketch.add('state', [400, 0])],
  [['crosses-levels initial'], ({ sketch, join, a }) => join(sketch.add('init', [400, 0]), a)],
])('a state machine: %j', (expected, change) => {
  expect(problemsAfter('stateMachine', change)).toEqual(expected);
});

test.each([
  [[], () => {}],
  [['decision-outgoing A', 'no-action-node m'], ({ a }) => (a.fwprop.type = 'choice')],
  [['node-outgoing A'], ({ join, a }) => join(a, a)],
  [['node-without-action A'], ({ a }) => (a.fwprop.entryFunc = '')],
  [['decision-outgoing DECISION1', 'unreachable DECISION1'], ({ add, join, a }) => join(add('choice'), a)],
])('a procedure: %j', (expected, change) => {
  expect(problemsAfter('procedure', change)).toEqual(expected);
});

test('an error names the line on which its connection begins', () => {
  const text = fixtureText('Inner').replace('"identifier": "Lose"', '"identifier": ""');
  const line = text.slice(0, text.lastIndexOf('\n          {\n')).split('\n').length + 1;
  expect(() => assertWellFormed(viewModel(parseModelFile(text, 'm.json')))).toThrow(
    `m.json:${line}: the transition from LOCKED to SEARCHING has no trigger`,
  );
});

test("an error names the line of a variable's name", () => {
  const text = fixtureText('Variables').replace('"name": "left"', '"name": "le ft"');
  const line = text.slice(0, text.indexOf('le ft')).split('\n').length;
  expect(() => assertWellFormed(viewModel(parseModelFile(text, 'm.json')))).toThrow(
    `m.json:${line}: the variable "le ft"`,
  );
});

test.each([
  ['stateMachine', (model) => checkMachine(machineDefinition(model))],
  ['procedure', (model) => checkProcedure(procedureDefinition(model))],
])("a %s that passes this check passes the engine's", (kind, engineCheck) => {
  const types = fc.array(fc.constantFrom('state', 'state', 'choice', 'final'), { maxLength: 3 });
  const targets = fc.array(fc.array(fc.nat(), { minLength: 1, maxLength: 2 }), { minLength: 4, maxLength: 4 });
  let passed = 0;
  fc.assert(
    fc.property(types, targets, (kinds, ends) => {
      const sketch = new Sketch(kind, 'm');
      const all = ['init', ...kinds].map((type, i) => sketch.add(type, [0, 200 * i], { entryFunc: 'f' }));
      all.forEach((from, i) => ends[i].forEach((n) => sketch.join(from, all[n % all.length], { identifier: 'Go' })));
      const model = viewModel({ file: 'm.json', diagram: sketch.diagram });
      if (checkModel(model).some(({ severity }) => severity === 'error')) return;
      passed++;
      expect(engineCheck(model)).toEqual([]);
    }),
    { seed: 3, numRuns: 3000 },
  );
  expect(passed).toBeGreaterThan(10);
});
