import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

test('a misspelt state, trigger or action is a compile error, and right names compile', () => {
  const file = join(import.meta.dirname, 'fixtures/spelling.ts');
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    types: [],
    lib: ['lib.es2023.d.ts'],
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
  };
  const host = ts.createCompilerHost(options);
  const lines = host.readFile(file).split('\n');
  const marked = lines.flatMap((line, index) => (line.includes('// @ts-expect-error') ? [index + 1] : []));
  const unmarked = lines.join('\n').replaceAll('@ts-expect-error', '');
  const { readFile } = host;
  host.readFile = (name) => (name === file ? unmarked : readFile(name));

  const program = ts.createProgram([file], options, host);
  const source = program.getSourceFile(file);
  const refused = program
    .getSemanticDiagnostics(source)
    .map(({ start }) => source.getLineAndCharacterOfPosition(start).line);

  expect(marked.length).toBeGreaterThan(10);
  expect([...new Set(refused)]).toEqual(marked);
});
