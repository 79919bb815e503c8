import { expect, test } from 'vitest';
import { procedureDefinition } from '../../src/codegen/editor/definition.js';
import { eventually, openStudio } from '../studio-page.testkit.js';
import { modelFiles } from '../studio.testkit.js';

const boxOf = (model, name) => model.source.diagram.states.find(({ fwprop }) => fwprop.identifier === name).attrs;
const namesIn = (machine) => machine.states.map(({ name }) => name);

test('boxes are moved with snapping, embedded, resized, selected together, copied, deleted and brought back', async () => {
  const { tab } = await openStudio();
  await tab.create('Boxes', 'Empty state machine');
  await tab.add('State', [100, 150], 'A');
  await tab.add('State', [300, 150], 'B');
  await tab.add('State', [500, 300], 'C');
  await tab.drag([100, 150], [133, 296]);
  expect(boxOf(await tab.save('Boxes.json'), 'A')).toMatchObject({ x: 70, y: 270 });

  await tab.drag([300, 150], [520, 320]);
  let model = await tab.save('Boxes.json');
  expect(namesIn(model.root.states[1].embedded)).toEqual(['B']);
  const inner = boxOf(model, 'B');
  await tab.drag([450, 260], [450, 360]);
  expect(boxOf(await tab.save('Boxes.json'), 'B')).toMatchObject({ x: inner.x, y: inner.y + 100 });

  await tab.click([130, 300]);
  await tab.drag([190, 330], [243, 368]);
  expect(boxOf(await tab.save('Boxes.json'), 'A')).toMatchObject({ x: 70, y: 270, width: 170, height: 100 });

  await tab.drag([40, 220], [280, 400]);
  expect(await tab.page.locator('.react-flow__node.selected').count()).toBe(1);
  await tab.drag([40, 220], [660, 520]);
  await tab.section('3 elements').waitFor();
  await tab.key('ControlOrMeta+c');
  await tab.key('ControlOrMeta+v');
  model = await tab.save('Boxes.json');
  expect(model.machines.map(namesIn)).toEqual([['A', 'C', 'A_2', 'C_2'], ['B'], ['B_2']]);

  await tab.key('Delete');
  await tab.drawn().toEqual(['A', 'C', 'B']);
  await tab.key('ControlOrMeta+z');
  await tab.output('Status').toBe('Saved');
  await tab.press('Redo');
  await tab.drawn().toEqual(['A', 'C', 'B']);
});

test('connections are made, bent, reconnected, looped, ordered and refused', async () => {
  const { tab } = await openStudio();
  await tab.create('Lines', 'Empty state machine');
  await tab.add('Initial', [40, 200]);
  await tab.add('State', [160, 200], 'A');
  await tab.add('State', [480, 200], 'B');
  await tab.verdict().toBe('3 errors');
  expect(await tab.page.locator('.canvas .has-error').count()).toBe(3);
  await tab.connect([40, 200], [160, 200]);
  await tab.connect([160, 200], [480, 200], 'Go');
  await tab.verdict().toBe('No problems');
  await tab.connect([160, 200], [150, 200], 'Again');
  await tab.press('Try earlier', tab.page.locator('.order [aria-current=true]'));
  await tab.connect([480, 200], [480, 450], 'C');

  await tab.drag([270, 200], [320, 320]);
  await tab.drag([320, 320], [300, 360]);
  let model = await tab.save('Lines.json');
  const outgoing = () => model.root.states[0].outgoing.map(({ trigger, to }) => `${trigger} ${to.name}`);
  expect(outgoing()).toEqual(['Again A', 'Go B']);
  expect(model.source.diagram.connections[1].vertexes).toMatchObject([{ x: 300, y: 360 }]);
  await tab.click([300, 360], { clickCount: 2 });
  await tab.drag([420, 200], [480, 450]);
  model = await tab.save('Lines.json');
  expect(outgoing()).toEqual(['Again A', 'Go C']);
  expect(model.source.diagram.connections[1].vertexes).toEqual([]);

  await tab.drag([160, 130], [190, 110]);
  expect((await tab.save('Lines.json')).source.diagram.connections[2]).toMatchObject({ shiftx: 30, shifty: -20 });

  await tab.page.locator('.verdict').click();
  await tab.page.getByRole('button', { name: 'from B to C has no trigger' }).click();
  await tab.field('Trigger').fill('Next');
  await tab.connect([160, 200], [40, 200]);
  const refusal = tab.page.getByRole('alert');
  expect(await refusal.textContent()).toBe('Nothing may lead into an initial node.');
  await tab.save('Lines.json');
  await tab.page.getByText('Saved Lines.json').waitFor({ state: 'detached' });
  await tab.press('Dismiss', refusal);
  await refusal.waitFor({ state: 'detached' });
});

test('a procedure is given actions, templates, a note and variables, and its C follows', async () => {
  const { tab } = await openStudio();
  await tab.create('Poll', 'Empty procedure');
  await tab.field('Project').fill('Ground');
  await tab.field('Includes').fill('#include "bus.h"');
  await tab.field('Memory').selectOption('static');
  await tab.field('Name', tab.section('Variables')).fill('tries');
  await tab.field('Value').fill('5');
  await tab.add('Initial', [200, 100]);
  await tab.add('Action', [200, 200], 'ASK');
  await tab.field('Kind').selectOption('Run code');
  await tab.field('Code').fill('tries--;');
  await tab.add('Decision', [200, 320]);
  await tab.add('Final', [200, 440]);
  await tab.add('Note', [520, 200], 'Asks <b>twice</b>');
  await tab.connect([520, 200], [270, 210]);
  await tab.connect([200, 100], [200, 200]);
  await tab.connect([200, 200], [200, 320]);
  await tab.field('Cycles to wait').fill('2');
  await tab.press('Wait');
  await tab.connect([200, 320], [200, 440], 'HasAnswer');
  await tab.field('Kind').selectOption('Call function');
  await tab.connect([200, 320], [200, 200]);
  await tab.press('Else');
  await tab.verdict().toBe('No problems');
  await tab.drawn().toEqual(['Asks <b>twice</b>', 'ASK: tries--;', '[Wait 2 cycles]', '1: [HasAnswer]', '2: [Else]']);

  const model = await tab.save('Poll.json');
  expect(model).toMatchObject({ project: 'Ground', memory: 'static', variables: [{ name: 'tries', value: '5' }] });
  expect(model.root.choices[0].outgoing[0].guard.kind).toBe('call');
  expect(procedureDefinition(model).flows).toHaveLength(4);
  await tab.panel('Code');
  await tab.panel('Poll.c');
  const code = () => eventually(() => tab.page.locator('pre').textContent());
  for (const part of ['tries--;', 'FwPrGetNodeExecCnt(prDesc) == 2', 'FW_PR_INST']) await code().toContain(part);
  await tab.key('ControlOrMeta+z');
  await code().not.toContain('return 1;');
  await tab.key('ControlOrMeta+Shift+z');

  await tab.panel('Run');
  await tab.press('Start');
  await tab.press('Execute');
  await tab.output('Active').toBe('ASK');
  await tab.page.getByRole('checkbox', { name: 'Wait 2 cycles' }).check();
  await tab.press('Execute');
  expect(await tab.section('Position').textContent()).toContain('this loop never ends');
  await tab.press('Start');
  await tab.page.getByRole('checkbox', { name: 'HasAnswer' }).check();
  await tab.press('Execute');
  await tab.output('Active').toBe('Stopped');
});

test('a linked model opens by double click, and edits to it show in its parent', async () => {
  const { tab } = await openStudio(modelFiles());
  await tab.open('Numbered');
  await tab.verdict().toBe('1 error');
  await tab.node('ACTIVE').click();
  await tab.field('Linked model').selectOption('Inner.json');
  await tab.verdict().toBe('No problems');
  await tab.node('ACTIVE').dblclick();
  await tab.rename('LOCKED', 'TRACKING');
  await tab.page.getByTitle('Back to Numbered.json').click();
  await tab.drawn().toEqual(expect.arrayContaining(['ACTIVE', 'TRACKING']));
  expect(namesIn((await tab.save('Numbered.json')).machines[1])).toEqual(['SEARCHING', 'LOCKED']);
});

test('the view zooms and pans, and a layout keeps the nesting and is undone in one step', async () => {
  const { tab } = await openStudio(modelFiles());
  await tab.open('Nested');
  const [left] = await tab.onScreen([0, 0]);
  await tab.drag([100, 400], [200, 400], { button: 'middle' });
  expect((await tab.onScreen([0, 0]))[0]).toBeGreaterThan(left + 50);
  const { width } = await tab.node('ON').boundingBox();
  await tab.press('Zoom in');
  await eventually(async () => (await tab.node('ON').boundingBox()).width).toBeGreaterThan(width * 1.1);

  await tab.press('Auto layout');
  await tab.output('Status').toBe('Unsaved changes');
  await tab.verdict().toBe('No problems');
  await tab.press('Undo');
  await tab.output('Status').toBe('Saved');
});
