import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { fixture, hostile } from '../../src/codegen/models.testkit.js';
import { generateTypeScript } from '../../src/codegen/typescript.js';
import { ROOT, scratch } from '../cli.testkit.js';

test('the skeleton is typed: it compiles, and no longer does when it lacks a function', () => {
  const files = Object.assign(
    {},
    ...[fixture('Nested'), fixture('Variables'), hostile()].map((model) => generateTypeScript(model).files),
  );
  const cwd = scratch({ ...files, 'package.json': '{ "type": "module" }' });
  writeFileSync(join(cwd, 'Lacking.ts'), files['Heater.ts'].replace('IsCold: () => false,', ''));
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => {} };
  const { options } = ts.getParsedCommandLineOfConfigFile(
    join(ROOT, 'tsconfig.json'),
    { incremental: false, rootDir: '/' },
    host,
  );
  const roots = [...Object.keys(files), 'Lacking.ts'];
  const program = ts.createProgram(
    roots.map((file) => join(cwd, file)),
    options,
  );
  const errorsIn = (file) =>
    program
      .getSemanticDiagnostics(program.getSourceFile(join(cwd, file)))
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
  expect(program.getSyntacticDiagnostics()).toEqual([]);
  expect(Object.keys(files).flatMap(errorsIn)).toEqual([]);
  expect(errorsIn('Lacking.ts').join()).toContain("'IsCold' is missing");
});
