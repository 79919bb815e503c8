import { join } from 'node:path';
import { parseModelFile } from './editor/model-file.js';
import { readModel } from './editor/read.js';
import { Sketch } from './editor/sketch.js';
import { viewModel } from './editor/view.js';

export const fixturePath = (name) => join(import.meta.dirname, 'editor/fixtures', `${name}.json`);
export const fixture = (name) => readModel(fixturePath(name));

/** The fields of one action or guard: `slot('entry', 'define function', { Func: 'Go' })`. */
export const slot = (key, type, fields) =>
  Object.fromEntries(Object.entries({ Type: type, ...fields }).map(([field, value]) => [key + field, value]));
export const named = (key, Func, Desc = '') => slot(key, 'define function', { Func, Desc });
export const prose = (key, Desc) => slot(key, 'function', { Desc });

/**
 * A flat model from its connections, each `[from, to, fields]`. `init` and `final` are those nodes, and a name that
 * starts with `?` is a choice. `states` has the fields of states by name.
 */
export function drawn(kind, connections, { name = 'M', states = {}, ...properties } = {}) {
  const sketch = new Sketch(kind, name, properties);
  const elements = new Map();
  for (const identifier of new Set(connections.flatMap(([from, to]) => [from, to]))) {
    const type = ['init', 'final'].includes(identifier) ? identifier : identifier[0] === '?' ? 'choice' : 'state';
    const action = kind === 'procedure' && prose('entry', 'Work');
    const fields = { identifier: identifier.replace(/^\?/, ''), ...action, ...states[identifier] };
    elements.set(identifier, sketch.add(type, [elements.size * 300, 0], fields));
  }
  for (const [from, to, fields] of connections) sketch.join(elements.get(from), elements.get(to), fields);
  return viewModel(parseModelFile(JSON.stringify(sketch.diagram, undefined, 5), 'M.json'));
}

const TEXT = [
  '*/ #error escaped /* ??/',
  'a back\\slash at the end\\',
  '"double" \'single\' `${x}` %s <script>&amp; @code \\endcode',
  'Scenario: injected\u2028@tag # ü 日本 \u202e\0 direction LR %% --> end; }',
].join('\n');

/** Text that would break out of a comment or a string, and names that C or JavaScript has a use for. */
export const hostile = (properties = {}) =>
  drawn(
    'stateMachine',
    [
      ['init', 'int', { ...prose('action', TEXT), note: TEXT }],
      ['int', `?${TEXT}`, { identifier: 'while', ...named('guard', '__proto__', TEXT) }],
      [`?${TEXT}`, 'end', prose('guard', TEXT)],
      [`?${TEXT}`, 'int_exit', slot('guard', 'run code', { Code: 'left > 0' })],
      ['end', 'int', { identifier: 'Start', ...named('action', 'Start'), ...named('guard', 'constructor') }],
      ['end', 'end', { identifier: 'EOF', ...named('action', 'main') }],
      ['int_exit', '?(final)', { identifier: 'left', ...named('action', 'exit') }],
      ['?(final)', 'final', slot('action', 'run code', { Code: 'int step = 1;\nleft -= step' })],
    ],
    {
      name: `3 é ${TEXT}`,
      smTags: TEXT,
      smNotes: TEXT,
      globalvar: [{ type: 'int', name: 'left', value: '1' }],
      states: { int: { note: TEXT, ...prose('exit', TEXT), ...named('do', 'log') }, [`?${TEXT}`]: { note: TEXT } },
      ...properties,
    },
  );

/** One name as an action with two bodies, as a call of that action, and as a guard. */
export function namesakes() {
  const body = (Code) => slot('action', 'run code', { Func: 'F', Code });
  return drawn(
    'stateMachine',
    [
      ['init', 'A'],
      ['A', 'A', { identifier: 'Go', ...body('n = 1;') }],
      ['A', 'A', { identifier: 'Halt', ...body('n = 2;'), ...named('guard', 'F') }],
      ['A', 'A', { identifier: 'Rest', ...slot('action', 'call function', { Func: 'F' }) }],
    ],
    { globalvar: [{ type: 'int', name: 'n', value: '0' }] },
  );
}
