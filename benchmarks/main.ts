// Measures each row beside its peer. `npm run bench -- WORD` runs only the files in rows/ whose name holds the word.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';

const folder = join(import.meta.dirname, 'rows');
const words = process.argv.slice(2);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}\n`);
console.log('| Work | hilbench | Peer | Result | Target |\n|---|---|---|---|---|');
for (const file of readdirSync(folder)) {
  if (words.length > 0 && !words.some((word) => file.includes(word))) continue;
  // A process to a file, so that no row warms up or pollutes another.
  execFileSync(process.execPath, ['--expose-gc', '--import', 'tsx', join(folder, file)], { stdio: 'inherit' });
}
