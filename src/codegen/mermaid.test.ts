import { expect, test } from 'vitest';
import { modelMermaid } from './mermaid.js';
import { fixture, hostile } from './models.testkit.js';

test('an embedded machine is drawn inside its state', () => {
  expect(modelMermaid(fixture('Nested'))).toContain(`
    state "HEATING (entry / HeaterOn, exit / HeaterOff)" as v7 {
      state "LOW" as v10
      state "HIGH" as v11
      v11 : entry / Double the power
      [*] --> v10
      v10 --> v11 : Boost
    }
    state v8 <<choice>>
`);
});

test('a procedure is a flowchart', () => {
  expect(modelMermaid(fixture('Variables'))).toMatch(/^flowchart TD\n.*-->\|"\[Wait 2 cycles\]"\| v\d/s);
});

test('text stays text', () => {
  const labels = [...modelMermaid(hostile()).matchAll(/ : (.*)/g)].map(([, label]) => label.replace(/#\d+;/g, '_'));
  expect(labels.filter((label) => label.includes('script'))).toHaveLength(4);
  expect(labels.join()).not.toMatch(/["<>{};%#`:]|direction LR/);
});
