import { expect, test } from 'vitest';
import { createMachine } from '../../machines/index.js';
import { machineDefinition, machineWithin, procedureDefinition } from './definition.js';
import { fixture, fixturePath } from './fixtures.testkit.js';
import { modelInfo } from './info.js';
import { followLink, linkBetween } from './links.js';
import { hostsOf, machineSlots, transitionsOf } from './model.js';
import { Sketch } from './sketch.js';
import { readSlot } from './slots.js';
import { viewModel } from './view.js';

const view = ({ diagram }, open) => viewModel({ file: 'm.json', diagram }, open);
const levels = ({ machines }) => machines.map((each) => [hostsOf(each).join('/'), each.states.map(({ name }) => name)]);

test('a box belongs to the innermost state around it', () => {
  const model = fixture('Nested');
  expect(levels(model)).toEqual([
    ['', ['OFF', 'ON']],
    ['ON', ['IDLE', 'HEATING']],
    ['ON/HEATING', ['LOW', 'HIGH']],
  ]);
  expect(modelInfo(model)).toMatchObject({
    counts: { states: 6, choices: 1, transitions: 11, initials: 3, finals: 1 },
    nesting: { depth: 3, external: 0 },
    wellFormed: true,
  });
});

test('a box that touches an edge is outside, and a note embeds nothing', () => {
  const sketch = new Sketch('stateMachine', 'm');
  sketch.add('state', [100, 100, 200, 200], { identifier: 'BIG' });
  sketch.add('state', [25, 100, 50, 50], { identifier: 'TOUCHING' });
  sketch.add('notedot', [150, 150]);
  sketch.add('note', [100, 100, 400, 400]);
  expect(levels(view(sketch))).toEqual([['', ['BIG', 'TOUCHING']]]);
});

test('a linked model is embedded, and brings its variables and includes without duplicates', () => {
  const model = fixture('Outer');
  expect(levels(model)[1]).toEqual(['ACTIVE', ['SEARCHING', 'LOCKED']]);
  expect(model.includes).toEqual(['#include <stdint.h>', '#include <stddef.h>']);
  expect(model.variables.map(({ type, name }) => `${type} ${name}`)).toEqual([
    'unsigned int sessions',
    'int retries',
    'unsigned long frames',
  ]);
});

test("the editor's number for a linked diagram means nothing until the user matches it", () => {
  expect(modelInfo(fixture('Numbered')).reasons).toEqual([{ code: 'unresolved-link', at: 'ACTIVE' }]);
  for (const key of ['42', 'ACTIVE']) {
    expect(levels(fixture('Numbered', { embed: { [key]: fixturePath('Inner') } }))).toEqual(levels(fixture('Outer')));
  }
});

test('a model that links itself is reported, and links that multiply are refused', () => {
  const sketch = new Sketch('stateMachine', 'm');
  for (const x of [0, 200]) sketch.add('state', [x, 0], { embedFile: 'next.json' });
  expect(view(sketch, (_, from) => from).root.states[0].link.problem).toBe('m.json would then be inside itself');
  const chain =
    (length) =>
    (_, { file }) =>
      file.length < length ? { ...sketch, file: `${file}+` } : undefined;
  expect(() => view(sketch, chain(30))).toThrow('more than 10000 elements');
  expect(() => view(sketch, chain(100))).toThrow('nested more than 32 deep');
});

test.each([
  ['a.json', 'b.json', 'b.json'],
  ['p/a.json', 'p/q/b.json', 'q/b.json'],
  ['p/q/a.json', 'r/b.json', '../../r/b.json'],
])('%s refers to %s as %s', (from, to, link) => {
  expect(linkBetween(from, to)).toBe(link);
  expect(followLink(from, link)).toBe(to);
});

test.each([
  [{ guardType: 'call function', guardCode: 'stale' }, undefined],
  [
    { guardType: 'function', guardFunc: ' f ', guardCode: 'stale' },
    { kind: 'call', func: 'f', code: '' },
  ],
  [
    { guardType: 'Define Function', guardFunc: 'f' },
    { kind: 'define', func: 'f' },
  ],
  [
    { guardType: 'code', guardFunc: 'f', guardCode: 'x' },
    { kind: 'define', code: '' },
  ],
  [
    { guardType: 'code', guardCode: 'x > 1;' },
    { kind: 'code', code: 'return x > 1;' },
  ],
  [
    { guardType: 'run code', guardFunc: 'stale', guardDesc: ' ELSE ' },
    { kind: 'prose', func: '', isElse: true },
  ],
  [
    { guardType: 'run code', guardCode: 'return 1;', guardDesc: 'Esle' },
    { kind: 'code', isElse: false },
  ],
])("a slot's type decides which of its fields count (%#)", (fields, slot) => {
  expect(readSlot(fields, 'guard')).toEqual(slot && expect.objectContaining(slot));
});

test('order is compared as numbers, and position breaks a tie', () => {
  const sketch = new Sketch('stateMachine', 'm');
  const state = sketch.add('state', [0, 0]);
  for (const [identifier, order] of Object.entries({ D: '10', B: 9, C: '9', A: '2' })) {
    sketch.join(state, state, { identifier, order });
  }
  expect(view(sketch).root.states[0].outgoing.map(({ trigger }) => trigger)).toEqual(['A', 'B', 'C', 'D']);
});

test('slots with no function are named by their places, apart from each other and from functions', () => {
  const sketch = new Sketch('stateMachine', 'm');
  const state = sketch.add('state', [0, 0], { identifier: 'A', entryDesc: 'prose', exitFunc: 'A_entry' });
  for (const guardDesc of ['one', 'two']) sketch.join(state, state, { guardDesc });
  const names = machineSlots(view(sketch).root).map(({ name }) => name);
  expect(names).toEqual(['A_entry_2', 'A_entry', 'A_to_A_guard', 'A_to_A_guard_2']);
});

test("a procedure's definition has its flows in order, and no guard for a plain Else", () => {
  const model = fixture('Variables');
  expect(model.variables.map(({ name }) => name)).toEqual(['left', 'gain']);
  expect(procedureDefinition(model).flows.slice(-2)).toEqual([
    { from: 'DECISION1', to: 'N2', guard: 'DECISION1_to_N2_guard' },
    { from: 'DECISION1', to: 'N3' },
  ]);
});

test("the engine's events lead back to the connections that were drawn", () => {
  const model = fixture('Nested');
  const anything = Object.fromEntries(model.machines.flatMap(machineSlots).map(({ name }) => [name, () => true]));
  const machine = createMachine(machineDefinition(model), { actions: anything, guards: anything });
  const taken = [];
  machine.observe({
    transition: ({ within, index }) => taken.push(transitionsOf(machineWithin(model, within))[index].index),
  });
  machine.start();
  machine.send('SwitchOn');
  machine.send('Boost');
  expect(machine.path).toEqual(['ON', 'HEATING', 'HIGH']);
  expect(taken).toEqual([0, 1, 4, 5, 9, 10]);
});
