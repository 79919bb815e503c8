import type { Diagram, ModelKind } from '../../../codegen/editor/format.js';
import { Sketch } from '../../../codegen/editor/sketch.js';
import { ELSE, waitCycles } from './templates.js';

export interface Preset {
  title: string;
  kind: ModelKind;
  draw?(sketch: Sketch): void;
}

export const PRESETS: Preset[] = [
  { title: 'Empty state machine', kind: 'stateMachine' },
  {
    title: 'Two states',
    kind: 'stateMachine',
    draw(sketch: Sketch): void {
      const off = sketch.add('state', [160, 100], { identifier: 'OFF' });
      const on = sketch.add('state', [400, 100], { identifier: 'ON', entryFunc: 'PowerUp', exitFunc: 'PowerDown' });
      sketch.join(sketch.add('init', [30, 100]), off);
      sketch.join(off, on, { identifier: 'SwitchOn' });
      sketch.join(on, off, { identifier: 'SwitchOff' });
    },
  },
  {
    title: 'Nested modes',
    kind: 'stateMachine',
    draw(sketch: Sketch): void {
      const safe = sketch.add('state', [160, 50], { identifier: 'SAFE', entryFunc: 'ShedLoads' });
      const nominal = sketch.add('state', [250, 240, 460, 140], { identifier: 'NOMINAL' });
      const idle = sketch.add('state', [170, 250, 100, 50], { identifier: 'IDLE' });
      const busy = sketch.add('state', [400, 250, 100, 50], { identifier: 'BUSY', doFunc: 'Work' });
      sketch.join(sketch.add('init', [30, 50]), safe);
      sketch.join(safe, nominal, { identifier: 'Recover' });
      sketch.join(nominal, safe, { identifier: 'Fault' });
      sketch.join(sketch.add('init', [60, 250]), idle);
      sketch.join(idle, busy, { identifier: 'Begin' });
      sketch.join(busy, idle, { identifier: 'Execute', guardFunc: 'IsDone' });
    },
  },
  { title: 'Empty procedure', kind: 'procedure' },
  {
    title: 'Two steps',
    kind: 'procedure',
    draw(sketch: Sketch): void {
      const first = sketch.add('state', [100, 100], { entryFunc: 'Prepare' });
      const second = sketch.add('state', [100, 190], { entryFunc: 'Perform' });
      sketch.join(sketch.add('init', [100, 20]), first);
      sketch.join(first, second);
      sketch.join(second, sketch.add('final', [100, 270]));
    },
  },
  {
    title: 'Wait and retry',
    kind: 'procedure',
    draw(sketch: Sketch): void {
      const send = sketch.add('state', [160, 100], { entryFunc: 'SendRequest' });
      const decision = sketch.add('choice', [160, 200]);
      const handle = sketch.add('state', [160, 290], { entryFunc: 'HandleReply' });
      sketch.join(sketch.add('init', [160, 20]), send);
      sketch.join(send, decision, waitCycles(3)).shiftx = 40;
      sketch.join(decision, handle, { guardFunc: 'HasReply' }).shiftx = 36;
      sketch.join(decision, send, ELSE, [30, 200], [30, 100]).shiftx = -24;
      sketch.join(handle, sketch.add('final', [160, 370]));
    },
  },
];

export function fromPreset({ kind, draw }: Preset, name: string, project: string): Diagram {
  const sketch = new Sketch(kind, name, { smTags: project });
  draw?.(sketch);
  return sketch.diagram;
}
