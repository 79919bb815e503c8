// Writes the type declarations of the package's exports, and of no module that they do not reach.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';

process.chdir(join(import.meta.dirname, '..'));

const { options } = ts.parseJsonConfigFileContent(JSON.parse(readFileSync('tsconfig.json', 'utf8')), ts.sys, '.');
const entries = Object.values(options.paths).map(([path]) => resolve(path));
const program = ts.createProgram(entries, {
  ...options,
  noEmit: false,
  incremental: false,
  noCheck: true,
  stripInternal: true,
  declaration: true,
  emitDeclarationOnly: true,
  outDir: 'dist',
});

for (const file of readdirSync('dist', { recursive: true })) if (file.endsWith('.d.ts')) rmSync(join('dist', file));

// A set's iterator also visits what is added on the way.
const sources = new Set(entries);
for (const source of sources) {
  const { diagnostics } = program.emit(program.getSourceFile(source), (path, text) => {
    mkdirSync(dirname(path), { recursive: true });
    // TypeScript loads Node's types only when asked, and a user's project may not ask.
    writeFileSync(path, entries.includes(source) ? `/// <reference types="node" />\n${text}` : text);
    for (const { fileName } of ts.preProcessFile(text).importedFiles)
      if (fileName.startsWith('.')) sources.add(resolve(dirname(source), fileName.replace(/\.js$/, '.ts')));
  });
  if (diagnostics.length > 0)
    throw new Error(`${relative('.', source)}: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n')}`);
}
