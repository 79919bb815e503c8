import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  checkMachine,
  checkProcedure,
  ConfigurationError,
  createMachine,
  createProcedure,
  FINAL,
  INITIAL,
} from './index.js';
import { SEED } from './models.testkit.js';

const summary = (problems) =>
  problems.map(({ code, element, message }) => [code, element && `${element.list} ${element.index}`, message]);

describe('a machine', () => {
  const door = {
    name: 'door',
    states: [{ name: 'SHUT' }, { name: 'OPEN' }],
    choices: ['Free'],
    triggers: ['Push'],
    transitions: [
      { from: INITIAL, to: 'SHUT' },
      { from: 'SHUT', to: 'Free', trigger: 'Push' },
      { from: 'Free', to: 'OPEN' },
    ],
  };
  const plus = (additions) =>
    Object.entries(additions).reduce((model, [list, item]) => ({ ...model, [list]: [...model[list], item] }), door);
  const from = (source, to, rest) => ({ transitions: { from: source, to, ...rest } });
  const push = { trigger: 'Push' };

  test('that is well-formed has no problem', () => expect(checkMachine(door)).toEqual([]));

  test.each([
    [{ states: { name: 'OPEN' } }, 'smStateIdInUse', 'states 2', 'two states are named "OPEN"'],
    [{ states: { name: FINAL } }, 'illegalName', 'states 2', '"(final)" cannot be the name of a state'],
    [{ states: { name: 'AJAR' } }, 'smUnreachablePState', 'states 2', 'no transition leads to state "AJAR"'],
    [{ choices: 'OPEN' }, 'smChoiceIdInUse', 'choices 1', 'choice "OPEN" has the name of another state'],
    [{ choices: 'X', ...from('OPEN', 'X', push) }, 'smIllNOfOutTrans', 'choices 1', 'no transition leaves choice "X"'],
    [{ choices: 'X', ...from('X', 'OPEN') }, 'smUnreachableCState', 'choices 1', 'no transition leads to choice "X"'],
    [from(INITIAL, 'OPEN'), 'smTooManyTrans', 'transitions 3', 'is a second initial transition'],
    [from('OPNE', 'SHUT', push), 'smIllTransSrc', 'transitions 3', 'Did you mean "OPEN"?'],
    [from('OPEN', 'SHUTT', push), 'smIllegalPDest', 'transitions 3', 'Did you mean "SHUT"?'],
    [from('Free', 'Free'), 'illegalTransition', 'transitions 3', 'joins two choices'],
    [from('OPEN', 'SHUT'), 'illegalTrigger', 'transitions 3', 'from "OPEN" to "SHUT" has no trigger'],
    [from('Free', 'SHUT', push), 'illegalTrigger', 'transitions 3', 'has a trigger'],
    [from('OPEN', 'SHUT', { trigger: 'Posh' }), 'illegalTrigger', 'transitions 3', 'Did you mean "Push"?'],
  ])('with %j has the one problem %s', (additions, code, element, text) => {
    expect(summary(checkMachine(plus(additions)))).toEqual([[code, element, expect.stringContaining(text)]]);
  });

  test('with a dead-end choice listed twice has the code that the C library ends on', () => {
    expect(createMachine({ ...door, choices: ['Free', 'X', 'X'] }).error).toBe('smIllNOfOutTrans');
  });

  test('is checked inside first, and each problem says where it is', () => {
    const inner = { name: 'latch', states: [], transitions: [] };
    expect(checkMachine(plus({ states: { name: 'LOCKED', embedded: inner } }))).toMatchObject([
      { code: 'smNullTrans', within: ['LOCKED'], message: 'Machine "latch": it has no initial transition.' },
      { code: 'smUnreachablePState', within: [] },
    ]);
  });

  test('that holds itself is refused', () => {
    const model = { ...door, states: [] };
    model.states.push({ name: 'SHUT', embedded: model });
    for (const use of [checkMachine, createMachine]) expect(() => use(model)).toThrow('more than 64 machines deep');
  });
});

describe('a procedure', () => {
  const node = (name) => ({ name, action: 'act' });
  const flows = (text) =>
    text.split(' ').map((flow) => ({ from: flow.split('>')[0] || INITIAL, to: flow.split('>')[1] || FINAL }));

  test.each([
    [[node('A')], [], '>A A>', undefined],
    [[{ name: 'A' }], [], '>A A>', ['prNullAction', 'nodes 0', 'node "A" has no action']],
    [[node('A'), node('A')], [], '>A A>', ['prActNodeIdInUse', 'nodes 1', 'two nodes are named "A"']],
    [[node('A')], ['D'], '>A A>D D>', ['prIllNOfOutFlows', 'decisions 0', 'fewer than two flows leave decision "D"']],
    [[node('A')], [], '>A A> A>A', ['prTooManyFlows', 'flows 2', 'is a second flow out of "A"']],
    [[node('A')], [], '>A A> B>', ['prIllFlowSrc', 'flows 2', 'leaves no known node or decision']],
    [[node('A')], [], '>A', ['prNullFlow', 'nodes 0', 'no flow leaves node "A"']],
    [[node('A')], [], 'A>A', ['prNullFlow', undefined, 'it has no initial flow']],
    [[node('A')], [], '>A A>B', ['prIllegalADest', 'flows 1', 'leads to no known node or decision']],
    [[node('A'), node('B')], [], '>A A> B>', ['prUnreachableANode', 'nodes 1', 'no flow leads to node "B"']],
    [[node('A')], ['D'], '>A A> D> D>', ['prUnreachableDNode', 'decisions 0', 'no flow leads to decision "D"']],
  ])('of %j and %j with flows %s', (nodes, decisions, text, expected) => {
    const problems = summary(checkProcedure({ name: 'p', nodes, decisions, flows: flows(text) }));
    expect(problems).toEqual(expected ? [[expected[0], expected[1], expect.stringContaining(expected[2])]] : []);
  });
});

test('any model at all is either refused at its start, with problems that point into it, or runs', () => {
  const name = fc.constantFrom('A', 'A', 'B', 'C', '', INITIAL, FINAL);
  const names = fc.array(name, { maxLength: 2 });
  const edge = fc.record({ from: name, to: name, trigger: fc.constantFrom(undefined, 'Execute') });
  let ran = 0;
  const attempt = (vertices, branches, rest) => {
    const edges = [{ from: INITIAL, to: 'A' }, ...rest];
    const states = vertices.map((name) => ({ name }));
    const nodes = vertices.map((name) => ({ name, action: 'act' }));
    const machine = { name: 'm', states, choices: branches, transitions: edges };
    const procedure = { name: 'p', nodes, decisions: branches, flows: edges.map((e) => ({ ...e, guard: 'twice' })) };
    let asked = 0;
    const behaviour = { actions: { act() {} }, guards: { twice: () => asked++ < 2 } };
    for (const instance of [createMachine(machine), createProcedure(procedure, behaviour)]) {
      for (const { element } of instance.check()) {
        if (element) expect(instance.model[element.list][element.index]).toBeDefined();
      }
      try {
        instance.start();
      } catch (error) {
        expect(error).toBeInstanceOf(ConfigurationError);
        continue;
      }
      instance.execute();
      ran++;
    }
  };
  fc.assert(fc.property(names, names, fc.array(edge, { maxLength: 3 }), attempt), { ...SEED, numRuns: 2000 });
  expect(ran).toBeGreaterThan(10);
});
