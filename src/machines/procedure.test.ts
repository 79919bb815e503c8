import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createProcedure, FINAL, INITIAL } from './index.js';
import { logging, SEED } from './models.testkit.js';

const boot = {
  name: 'boot',
  nodes: [
    { name: 'Load', action: 'load' },
    { name: 'Jump', action: 'jump' },
  ],
  decisions: ['Valid'],
  flows: [
    { from: INITIAL, to: 'Load' },
    { from: 'Load', to: 'Valid', guard: 'loaded' },
    { from: 'Valid', to: 'Jump', guard: 'good' },
    { from: 'Valid', to: 'Load', guard: 'bad' },
    { from: 'Jump', to: FINAL },
  ],
};

function started(answers) {
  const log = [];
  const procedure = createProcedure(boot, logging(boot, log, answers));
  procedure.start();
  return { procedure, log };
}

test('it waits at a false guard without repeating the action, then runs to the end in one execution', () => {
  const answers = { good: true };
  const { procedure, log } = started(answers);
  expect([procedure.node, log]).toEqual([INITIAL, []]);
  procedure.execute();
  procedure.execute();
  expect([procedure.node, procedure.execCount, procedure.nodeExecCount]).toEqual(['Load', 2, 1]);
  answers.loaded = true;
  procedure.execute();
  expect([procedure.running, log]).toEqual([false, ['load', 'jump']]);
});

test('a decision with no true guard sets the error, and the procedure stays at its last node', () => {
  const { procedure } = started({ loaded: true });
  const told = [];
  procedure.observe({ transition: ({ to }) => told.push(to), error: ({ message }) => told.push(message) });
  procedure.execute();
  expect([procedure.node, procedure.error]).toEqual(['Load', 'prFlowErr']);
  expect(told).toEqual(['Load', 'Valid', 'Procedure "boot": no guard of decision "Valid" was true.']);
});

test('run stops a procedure that is left waiting', () => {
  const { procedure, log } = started({});
  procedure.run();
  expect([procedure.running, log]).toEqual([false, ['load']]);
});

test('a loop whose guards stay true is an error, not a hang', () => {
  const behaviour = { ...logging(boot, [], { loaded: true, bad: true }), actions: { load() {}, jump() {} } };
  expect(() => createProcedure(boot, behaviour).run()).toThrow(/10,000,000 flows, and is still looping/);
});

test('only a derived procedure can be overridden, and its base is untouched', () => {
  const { procedure: base, log } = started({});
  base
    .derive()
    .overrideAction('load', () => log.push('fetch'))
    .run();
  base.run();
  expect(log).toEqual(['fetch', 'load']);
  expect(() => base.overrideGuard('good', () => true)).toThrow('Call derive() first');
  expect(base.error).toBe('prNotDerivedPr');
});

test('for any chain of waits, each action runs once and in order, and the waits add up', () => {
  const chain = (waits) => {
    const names = waits.map((_, index) => `N${index}`);
    const flows = names.map((from, index) => ({ from, to: names[index + 1] ?? FINAL, guard: from }));
    const model = {
      name: 'chain',
      nodes: names.map((name) => ({ name, action: name })),
      flows: [{ from: INITIAL, to: 'N0' }, ...flows],
    };
    const log = [];
    const guards = Object.fromEntries(names.map((name, index) => [name, (p) => p.nodeExecCount === waits[index]]));
    const procedure = createProcedure(model, { ...logging(model, log), guards });
    procedure.start();
    for (let i = 0; i < 100; i++) procedure.execute();
    expect([log, procedure.execCount]).toEqual([names, waits.reduce((sum, wait) => sum + wait, 1)]);
  };
  fc.assert(fc.property(fc.array(fc.nat(5), { minLength: 1, maxLength: 8 }), chain), SEED);
});
