import { expect, test } from 'vitest';
import { generateC } from '../../src/codegen/c/generate.js';
import { drawn, fixture, hostile, named, namesakes, slot } from '../../src/codegen/models.testkit.js';
import { compiler } from '../fwprofile.testkit.js';

test.each(['dynamic', 'static'])('with %s memory, the fixtures are clean C89 of exact sizes', (memory) => {
  const run = compiler();
  for (const model of [...['Nested', 'Outer', 'Inner', 'Variables'].map(fixture), hostile(), namesakes()]) {
    expect(run(generateC({ ...model, memory }).files)).toMatch(/SUCCESS\n/);
  }
});

test('hostile names are safe where the compiler has extensions too', () => {
  expect(compiler()(generateC(hostile()).files, 'gnu17')).toMatch(/SUCCESS\n/);
});

test("names that are, or only look like, a library's compile and link", () => {
  const calls = ['FwSmMyOwn', 'FwPrStop', 'FwSmCheck', 'floorf'].map((Func) =>
    slot('action', 'call function', { Func }),
  );
  const loops = [...calls, named('action', 'on_exit')].map((fields) => ['A', 'A', { identifier: 'Go', ...fields }]);
  const { files } = generateC(drawn('stateMachine', [['init', 'A'], ...loops]));
  expect(files['M.h']).toContain('void FwSmMyOwn(');
  expect(compiler()(files, 'gnu17')).toMatch(/SUCCESS\n/);
});

test('a called function may come from an include, or from the library', () => {
  const model = drawn('stateMachine', [['init', 'A']], {
    smIncludes: '#include "board.h"',
    states: {
      A: {
        ...slot('entry', 'call function', { Func: 'LedOn' }),
        ...slot('do', 'call function', { Func: 'FwSmStop' }),
        ...slot('exit', 'run code', { Code: 'LedOn(smDesc) // with no semicolon' }),
      },
    },
  });
  const board = {
    'board.h': '#include "FwSmConstants.h"\nvoid LedOn(FwSmDesc_t d);\n',
    'board.c': '#include "board.h"\nvoid LedOn(FwSmDesc_t d) { (void)d; }\n',
  };
  expect(compiler()({ ...generateC(model).files, ...board }, 'c99')).toMatch(/SUCCESS\n/);
});

test('the smoke test fails when a size is wrong', () => {
  const { files } = generateC(fixture('Nested'));
  files['Heater.c'] = files['Heater.c'].replace('FwSmCreate(2, 0, 2, 1, 0)', 'FwSmCreate(2, 0, 2, 2, 0)');
  expect(() => compiler()(files)).toThrow(expect.objectContaining({ stdout: expect.stringMatching(/FAILURE\n/) }));
});
