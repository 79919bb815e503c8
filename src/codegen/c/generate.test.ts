import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { drawn, fixture, hostile, named, namesakes, prose, slot } from '../models.testkit.js';
import { baseNameOf } from '../naming.js';
import { generateC } from './generate.js';

const machine = (connections, properties) => drawn('stateMachine', [['init', 'A'], ...connections], properties);
const macros = (header) =>
  Object.fromEntries([...header.matchAll(/^#define (\w+) (\d+)/gm)].map(([, k, n]) => [k, +n]));
const loop = (identifier, fields) => ['A', 'A', { identifier, ...fields }];

test.each([
  ['my test_sm', 'MyTestsm'],
  ['échauffeur à gaz', 'EchauffeurAGaz'],
  ['../3d scan', 'Model3dScan'],
  ['日本', 'Model'],
  ['Fw sm core', 'ModelFwSmCore'],
])('the files of "%s" are named %s', (name, base) => expect(baseNameOf({ name })).toBe(base));

test('states are numbered in natural order, and from 1 at each level', () => {
  const { files } = generateC(machine(['S10', 's9', 'b'].map((to) => ['A', to, { identifier: 'Execute' }])));
  expect(macros(files['M.h'])).toEqual({ M_A: 1, M_b: 2, M_s9: 3, M_S10: 4, Execute: 0 });
  expect(macros(generateC(fixture('Nested')).files['Heater.h'])).toMatchObject({ Heater_OFF: 1, Heater_HIGH: 1 });
});

test('transitions are added in their order, with each function in its place', () => {
  const states = { A: { ...named('entry', 'In'), ...named('do', 'Work'), ...named('exit', 'Out') } };
  const first = ['A', 'final', { identifier: 'Go', order: '9', ...named('guard', 'May'), ...named('action', 'Act') }];
  expect(generateC(machine([loop('Go', { order: 10 }), first], { states })).files['M.c']).toContain(`
  FwSmAddState(smDesc, M_A, 2, In, Out, Work, NULL);

  FwSmAddTransIpsToSta(smDesc, M_A, NULL);
  FwSmAddTransStaToFps(smDesc, Go, M_A, Act, May);
  FwSmAddTransStaToSta(smDesc, Go, M_A, M_A, NULL, NULL);
`);
});

test('prose becomes a declared function, and an Else in prose is true', () => {
  const { files } = generateC(machine([loop('Go', prose('guard', 'Tank full')), loop('Go', prose('guard', ' else '))]));
  expect(files['M.h']).toContain(' * Tank full\n */\nFwSmBool_t M_A_to_A_guard(FwSmDesc_t smDesc);');
  expect(files['M.c']).toMatch(/static FwSmBool_t M_A_to_A_guard_2\(FwSmDesc_t smDesc\) {\n.*\n {2}return 1;/);
});

describe('triggers', () => {
  const numbers = (names, triggers) =>
    macros(generateC(machine(names.map((name) => loop(name))), { triggers }).files['M.h']);

  test('have the same number in every model, and for ever', () => {
    expect([numbers(['Boost']).Boost, numbers(['Abort', 'Boost']).Boost]).toEqual([29105, 29105]);
  });

  test('can be given numbers, which others then avoid', () => {
    expect(numbers(['Abort', 'Boost'], { Abort: 29105 })).toMatchObject({ Abort: 29105, Boost: 29106 });
    expect(() => numbers(['Abort', 'Boost'], { Abort: 1, Boost: 1 })).toThrow('Abort and Boost are both 1');
    expect(() => numbers(['Abort'], { Abrot: 1 })).toThrow('Did you mean "Abort"?');
    expect(() => numbers(['Abort'], { Abort: 0 })).toThrow('from 1 to 65535');
  });
});

test('a name that C has a use for is changed, with a warning', () => {
  const renamed = generateC(hostile()).warnings.map(
    (warning) => /^M\.json:\d+: the (\w+ \w+) is named/.exec(warning)[1],
  );
  expect(renamed.sort()).toEqual([
    ...['__proto__', 'exit', 'log', 'main'].map((name) => `function ${name}`),
    ...['EOF', 'Start', 'left', 'while'].map((name) => `trigger ${name}`),
  ]);
});

test('a called function that nothing declares is reported', () => {
  const { warnings } = generateC(machine([loop('Go', slot('action', 'call function', { Func: 'Lost' }))]));
  expect(warnings).toEqual([expect.stringMatching(/^M\.json:\d+: Lost is called, but nothing in the model declares/)]);
});

test('a name with two meanings is two functions, and the second is renamed with a warning', () => {
  const { files, warnings } = generateC(namesakes());
  expect(warnings.map((warning) => /^M\.json:\d+: the function F is named (\w+)/.exec(warning)[1])).toEqual([
    'M_F',
    'M_F_2',
  ]);
  expect(files['M.c']).toMatch(/void F\(.*\n.*\n {2}n = 1;[^]*void M_F\(.*\n.*\n {2}n = 2;/);
  expect(files['M.c']).toContain(`
  FwSmAddTransStaToSta(smDesc, Go, M_A, M_A, F, NULL);
  FwSmAddTransStaToSta(smDesc, Halt, M_A, M_A, M_F, M_F_2);
  FwSmAddTransStaToSta(smDesc, Rest, M_A, M_A, F, NULL);
`);
});

test.each([
  ['allows 127 transitions', () => machine(Array.from({ length: 127 }, () => loop('Go')))],
  ['has no trigger', () => machine([loop('')])],
])('refused: %s', (cause, model) => expect(() => generateC(model())).toThrow(new RegExp(`^M\\.json.*${cause}`)));

test('the generator needs nothing of Node', () => {
  const entryPoints = [`${import.meta.dirname}/generate.ts`];
  expect(buildSync({ entryPoints, bundle: true, write: false, platform: 'browser' }).errors).toEqual([]);
});
