// A new bench starts as a copy of one of the example devices, so that what it starts from is always tested.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse, stringify } from 'yaml';
import { UserError } from '../support/errors.js';
import { packagePath } from '../support/package.js';
import { fileError } from '../support/text-file.js';

const read = (...path: string[]): string => readFileSync(packagePath(...path), 'utf8');

/** `example` names a folder of sim/, and its feature file. */
export function init(folder: string, example: string): void {
  const feature = read('features', `${example}.feature`);
  const [tag, device] = /@device:(\S+)\s+/.exec(feature)!;
  const files = new Map([
    ['bench.yaml', benchFile(device)],
    [`features/${example}.feature`, feature.replace(tag, '')],
    ...readdirSync(packagePath('sim', example)).map(
      (file) =>
        [
          file === 'steps.ts' ? `steps/${example}.ts` : `sim/${example}/${file}`,
          read('sim', example, file).replaceAll(
            "from './",
            file === 'steps.ts' ? `from '../sim/${example}/` : "from './",
          ),
        ] as const,
    ),
    ['.github/workflows/hilbench.yml', read('templates/workflow.yml')],
  ]);
  const taken = [...files.keys()].filter((file) => existsSync(join(folder, file)));
  if (taken.length > 0)
    throw new UserError(`${folder} already has ${taken.join(', ')}. Nothing was written: name another folder.`);

  // A project that has these keeps its own.
  const extras = {
    'package.json': `${JSON.stringify({ private: true, type: 'module', scripts: { test: 'hilbench run' } }, undefined, 2)}\n`,
    '.gitignore': 'node_modules/\nreports/\n',
  };
  for (const [file, content] of Object.entries(extras)) if (!existsSync(join(folder, file))) files.set(file, content);

  const paths = [...files.keys()].map((file) => join(folder, file));
  for (const [file, content] of files) {
    const path = join(folder, file);
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content, { flag: 'wx' });
    } catch (error) {
      // None of these was there before, and half a bench would stand in the way of another try.
      for (const made of paths.filter(existsSync)) rmSync(made);
      throw fileError(path, error);
    }
  }
  for (const path of paths) console.log(`  ${path}`);
  console.log(`\nRun it with: ${folder === '.' ? '' : `cd ${folder} && `}hilbench run`);
  if (files.has('package.json'))
    console.log("For the workflow and your editor's types, add hilbench to package.json with npm install --save-dev.");
}

function benchFile(device: string): string {
  const { devices } = parse(read('bench.yaml')) as { devices: Record<string, unknown> };
  return [
    '# yaml-language-server: $schema=node_modules/hilbench/dist/schemas/bench.json',
    stringify({ devices: { [device]: devices[device] } }),
    '# hilbench run --target lab',
    stringify({ targets: { lab: { tolerance: '20 ms', devices: { [device]: { link: 'serial:///dev/ttyUSB0' } } } } }),
  ].join('\n');
}
