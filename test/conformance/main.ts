// Runs files of vectors, one JSON case to a line. A file's name gives its kind: kinds/NAME.ts checks its cases.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';

const folder = join(import.meta.dirname, 'kinds');
const kinds = readdirSync(folder).map((file) => basename(file, '.ts'));
const tally = { passed: 0, failed: 0, skipped: 0 };

function refuse(message) {
  console.error(message);
  process.exit(2);
}

if (process.argv.length < 3) refuse('Usage: npm run -s conformance -- FILE...');
for (const file of process.argv.slice(2)) {
  const kind = kinds.find((name) => basename(file).includes(name));
  if (!kind) refuse(`${file}: its name must hold one of: ${kinds.join(', ')}`);
  if (!existsSync(file)) refuse(`${file}: there is no such file`);
  // A kind's default export throws if the case fails, and returns 'skipped' for an optional case that it leaves out.
  const { default: check } = await import(pathToFileURL(join(folder, `${kind}.ts`)).href);
  const lines = readFileSync(file, 'utf8').split('\n');
  for (const [index, line] of lines.entries()) {
    if (!line.trim()) continue;
    let vector;
    try {
      vector = JSON.parse(line.trim());
      tally[(await check(vector)) === 'skipped' ? 'skipped' : 'passed']++;
    } catch (error) {
      tally.failed++;
      console.log(`${file}:${index + 1}: ${vector?.id ?? 'case'} failed: ${error.message}`);
    }
  }
}
console.log(`${tally.passed} passed, ${tally.failed} failed${tally.skipped ? `, ${tally.skipped} skipped` : ''}`);
process.exitCode = tally.failed > 0 || tally.passed === 0 ? 1 : 0;
