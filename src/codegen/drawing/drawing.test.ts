import { parseXml } from '@rgrove/parse-xml';
import { expect, test } from 'vitest';
import { fixture } from '../editor/fixtures.testkit.js';
import { Sketch } from '../editor/sketch.js';
import { viewModel } from '../editor/view.js';
import { sceneOf } from './scene.js';
import { modelSvg } from './svg.js';
import { fitText } from './text.js';

const modelOf = ({ diagram }) => viewModel({ file: 'm.json', diagram });
const textsOf = (node) => (node.name === 'text' ? [node.text] : (node.children ?? []).flatMap(textsOf));
const wordsOf = (model) => textsOf(parseXml(modelSvg(model)).root);
const courses = (sketch) =>
  sceneOf(modelOf(sketch)).lines.map(({ points }) => points.map(({ x, y }) => [x, y].map(Math.round).join()).join(' '));

test('a line runs from edge to edge, squarely where a box is wide enough', () => {
  const sketch = new Sketch('stateMachine', 'm');
  const initial = sketch.add('init', [20, 110]);
  const state = sketch.add('state', [200, 100, 100, 60]);
  const choice = sketch.add('choice', [400, 300]);
  sketch.join(initial, state);
  sketch.join(state, choice, {}, [220, 300]);
  sketch.join(state, state);
  expect(courses(sketch)).toEqual(['35,110 150,110', '220,130 220,300 379,300', '180,70 180,40 220,40 220,70']);
});

test('connections between the same two states run side by side, with their labels outside', () => {
  const sketch = new Sketch('stateMachine', 'm');
  const [small, wide] = [sketch.add('state', [200, 30]), sketch.add('state', [400, 300, 600, 200])];
  sketch.join(small, wide, { identifier: 'Down' });
  sketch.join(wide, small, { identifier: 'Up' });
  expect(courses(sketch)).toEqual(['211,60 211,200', '189,200 189,60']);
  const [down, up] = sceneOf(modelOf(sketch)).lines.map(({ label }) => label.box);
  expect(down.x).toBeGreaterThan(211);
  expect(up.x + up.width).toBeLessThan(189);
});

test.each([
  [{}, ['1: Go [ready] / «AP» act', '2: Stop']],
  [{ displayInfo: 1, displayOrder: 0 }, ['Go [isReady] / «AP» act', 'Stop']],
  [{ displayInfo: '2' }, ['1: Go [ready]', '2: Stop']],
])('labels follow the display options %j', (options, labels) => {
  const sketch = new Sketch('stateMachine', 'm', options);
  const state = sketch.add('state', [0, 0]);
  sketch.join(state, state, {
    identifier: 'Go',
    guardFunc: 'isReady',
    guardDesc: 'ready',
    actionFunc: 'act',
    actionAp: true,
  });
  sketch.join(state, state, { identifier: 'Stop' });
  expect(wordsOf(modelOf(sketch))).toEqual(['STATE1', ...labels]);
});

test("a user's text stays text", () => {
  const sketch = new Sketch('procedure', '</title><script>');
  sketch.add('note', [0, 0, 400, 60], { note: '<b onload="x"> && ]]> \u0001\ud800' });
  expect(wordsOf(modelOf(sketch))).toEqual(['<b onload="x"> && ]]> \ufffd\ufffd']);
});

test('a state shows the model that it links', () => {
  expect(wordsOf(fixture('Outer'))).toEqual(expect.arrayContaining(['ACTIVE', 'SEARCHING', '» Inner']));
});

test('text that does not fit is made smaller, then wrapped, and at last cut short', () => {
  const lines = ['one two three four'];
  expect(fitText(lines, 76, 12)).toEqual({ lines, size: 9 });
  expect(fitText(lines, 50, 24)).toEqual({ lines: ['one two', 'three four'], size: 10 });
  expect(fitText(lines, 35, 9)).toEqual({ lines: ['one two…'], size: 7 });
});
