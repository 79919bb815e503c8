// Runs the examples of the manual. In a page, a block marked `file=PATH` is written to a scratch folder, a block
// marked `sh run` is run there (`sh run interop` if it needs an outside program), and a block marked `text output`
// must be part of what the one before it printed.
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect } from 'vitest';
import { CLI, ROOT, scratch, start } from './cli.testkit.js';

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];

export const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

export function blocksOf(page) {
  return [...textOf(page).matchAll(/^```(.*)\n([^]*?)^```$/gm)].map(([, info, body]) => ({
    words: info.split(' '),
    body,
  }));
}

const has = (page, word) => blocksOf(page).some(({ words }) => words.includes(word));
export const runnablePages = (interop) => PAGES.filter((page) => has(page, 'run') && has(page, 'interop') === interop);

export async function runPage(page) {
  const folder = scratch({ 'package.json': '{ "type": "module" }' });
  const bin = join(folder, 'node_modules/.bin');
  mkdirSync(bin, { recursive: true });
  symlinkSync(ROOT, join(folder, 'node_modules/hilbench'));
  for (const name of ['serialport', '@serialport'])
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  symlinkSync(CLI, join(bin, 'hilbench'));
  symlinkSync(join(ROOT, 'node_modules/.bin/tsx'), join(bin, 'tsx'));

  let printed = '';
  for (const { words, body } of blocksOf(page)) {
    const file = words.find((word) => word.startsWith('file='))?.slice('file='.length);
    if (file) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(join(folder, file), body);
    } else if (words.includes('run')) {
      // npx would find the same programs, only more slowly.
      const script = `npx() { "$@"; }\n${body}`;
      const { status, output } = await start('bash', ['-ec', script], {
        cwd: folder,
        env: { PATH: bin + delimiter + process.env.PATH },
      }).done;
      expect(status, `${body}\n${output}`).toBe(0);
      printed = output;
    } else if (words.includes('output')) {
      const unindented = (text) => text.replace(/^ +| +$/gm, '');
      expect(unindented(printed)).toContain(unindented(body).trim());
    }
  }
}
