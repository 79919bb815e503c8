import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkModel } from '../../../codegen/editor/check.js';
import { machineDefinition, procedureDefinition } from '../../../codegen/editor/definition.js';
import { fixture } from '../../../codegen/editor/fixtures.testkit.js';
import { parseModelFile, serialiseModelFile } from '../../../codegen/editor/model-file.js';
import { outgoingOf, parentsOf } from '../../../codegen/editor/nesting.js';
import { viewModel } from '../../../codegen/editor/view.js';
import { UserError } from '../../../support/errors.js';
import { copy, paste } from './clipboard.js';
import { connect, reconnect, remove, reorder, setBends, setConnection } from './connections.js';
import { addElement, moveElements, setElement, settle, withContents } from './elements.js';
import { layOut } from './layout.js';
import { fromPreset, PRESETS } from './presets.js';

const NESTED = fixture('Nested').source.diagram;
const modelOf = (diagram) => viewModel({ file: 'm.json', diagram });
const named = (diagram, name) => diagram.states.find(({ fwprop }) => fwprop.identifier === name);
const parentName = (diagram, element) => parentsOf(diagram).get(element.id)?.fwprop.identifier;

test.each(PRESETS.filter(({ draw }) => draw))('the preset "$title" has no problem', (preset) => {
  expect(checkModel(modelOf(fromPreset(preset, 'm', '')))).toEqual([]);
});

test('a state grows around what is dropped on it, and so do those around it', () => {
  const diagram = addElement(NESTED, 'state', { x: 850, y: 370 });
  expect(parentName(diagram, diagram.states.at(-1))).toBe('HEATING');
  expect(parentName(diagram, named(diagram, 'HEATING'))).toBe('ON');
});

test('a box grows to hold its text where there is room, and never out of its parent', () => {
  const sizeWith = (name, entryDesc) => named(setElement(NESTED, named(NESTED, name).id, { entryDesc }), name).attrs;
  const long = 'a description that is a good deal wider than the box is, and goes on for some time yet';
  expect(sizeWith('OFF', 'a little too wide for it')).toMatchObject({ width: 140, height: 60 });
  expect(sizeWith('OFF', long)).toMatchObject({ width: 120, height: 100 });
  expect(sizeWith('HIGH', long.repeat(3))).toEqual(named(NESTED, 'HIGH').attrs);
});

test('deleting a state takes its contents and connections, and closes the gap in the order', () => {
  const diagram = remove(NESTED, [named(NESTED, 'ON').id]);
  expect(diagram.states.map(({ fwprop }) => fwprop.type)).toEqual(['init', 'state', 'final']);
  expect(diagram.connections.at(-1).fwprop).toMatchObject({ identifier: 'Retire', order: 1 });
});

test('a pasted state keeps its machine, under new names, in a free place', () => {
  const diagram = paste(NESTED, 'm.json', copy(NESTED, 'm.json', [named(NESTED, 'HEATING').id]));
  const pasted = modelOf(diagram).root.states.at(-1);
  expect([pasted.name, ...pasted.embedded.states.map(({ name }) => name)]).toEqual(['HEATING_2', 'LOW_2', 'HIGH_2']);
  expect(pasted.embedded.states[0].outgoing[0].trigger).toBe('Boost');
});

test('a pasted link leads to the same file from another folder', () => {
  const { diagram } = fixture('Outer').source;
  const text = copy(diagram, 'a/Outer.json', [named(diagram, 'ACTIVE').id]);
  expect(paste(NESTED, 'b/m.json', text).states.at(-1).fwprop.embedFile).toBe('../a/Inner.json');
  expect(() => paste(fixture('Variables').source.diagram, 'm.json', text)).toThrow('cannot be mixed');
});

test.each([
  ['Nested', machineDefinition],
  ['Variables', procedureDefinition],
])('laying out %s moves its boxes and keeps its behaviour', (name, definitionOf) => {
  const { diagram } = fixture(name).source;
  expect(layOut(diagram).states).not.toEqual(diagram.states);
  expect(definitionOf(modelOf(layOut(diagram)))).toEqual(definitionOf(modelOf(diagram)));
});

test('any edits leave a file that can be read, with its unknown keys and an order from 1', () => {
  const stamp = (thing) => ({
    ...thing,
    own: 1,
    attrs: { ...thing.attrs, own: 2 },
    fwprop: { ...thing.fwprop, own: 3 },
  });
  const start = { ...NESTED, own: 0, states: NESTED.states.map(stamp), connections: NESTED.connections.map(stamp) };
  const id = ({ states }, n) => states[n % states.length].id;
  const index = ({ connections }, n) => n % connections.length;
  const edits = [
    (d, a, b) => addElement(d, ['state', 'choice', 'init', 'note'][a % 4], { x: a, y: b }),
    (d, a, b, ids = withContents(d, [id(d, a)])) => settle(moveElements(d, ids, { x: a - 500, y: b - 500 }), ids),
    (d, a) => setElement(d, id(d, a), { note: 'text' }),
    (d, a) => setConnection(d, index(d, a), { guardDesc: 'text' }),
    (d, a, b) => connect(d, id(d, a), id(d, b)),
    (d, a, b) => reconnect(d, index(d, a), b % 2 ? 'stateFromID' : 'stateToID', id(d, b)),
    (d, a, b) => reorder(d, index(d, a), b % 2 ? 1 : -1),
    (d, a, b) => setBends(d, index(d, a), [{ x: a, y: b }]),
    (d, a) => remove(d, [], index(d, a)),
    (d, a) => paste(d, 'm.json', copy(d, 'm.json', [id(d, a)])),
    layOut,
  ];
  const steps = fc.array(fc.tuple(fc.constantFrom(...edits), fc.nat(1000), fc.nat(1000)), { maxLength: 8 });
  fc.assert(
    fc.property(steps, (sequence) => {
      const edited = sequence.reduce((diagram, [edit, a, b]) => {
        try {
          return edit(diagram, a, b);
        } catch (error) {
          if (error instanceof UserError) return diagram;
          throw error;
        }
      }, start);
      const { diagram } = parseModelFile(serialiseModelFile({ diagram: edited }), 'm.json');
      expect(diagram.own).toBe(0);
      for (const thing of [...diagram.states.slice(0, NESTED.states.length), ...diagram.connections.slice(0, 3)]) {
        expect(thing).toMatchObject({ own: 1, attrs: { own: 2 }, fwprop: { own: 3 } });
      }
      for (const indexes of outgoingOf(diagram).values()) {
        expect(indexes.map((i) => diagram.connections[i].fwprop.order)).toEqual(indexes.map((_, i) => i + 1));
      }
    }),
    { seed: 4, numRuns: 150 },
  );
});
