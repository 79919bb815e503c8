// The work of `hilbench model`.
import { extname, join, resolve } from 'node:path';
import { generateC } from '../codegen/c/generate.js';
import { modelSvg } from '../codegen/drawing/svg.js';
import { checkModel, showProblem } from '../codegen/editor/check.js';
import { modelInfo } from '../codegen/editor/info.js';
import type { Model } from '../codegen/editor/model.js';
import { readModel } from '../codegen/editor/read.js';
import { generateGherkin } from '../codegen/gherkin/generate.js';
import { modelMermaid } from '../codegen/mermaid.js';
import { baseNameOf } from '../codegen/naming.js';
import { modelSummary } from '../codegen/summary.js';
import { generateTypeScript } from '../codegen/typescript.js';
import { writeGenerated, writeText } from '../codegen/write.js';
import { suggest, UserError } from '../support/errors.js';
import { isFolder } from '../support/folders.js';
import { showPath } from '../support/text-file.js';

const GENERATORS = { c: generateC, ts: generateTypeScript, gherkin: generateGherkin };
const PICTURES = { svg: { draw: modelSvg, extension: '.svg' }, mermaid: { draw: modelMermaid, extension: '.mmd' } };

interface Source {
  file: string;
  embed?: string[];
}

function pairs(flag: string, example: string, given: string[] = []): [string, string][] {
  return given.map((pair) => {
    const [, key, value] = /^([^=]+)=(.+)$/s.exec(pair) ?? [];
    if (!key) throw new UserError(`--${flag} "${pair}" should be written as in --${flag} ${example}`);
    return [key.trim(), value.trim()];
  });
}

function read(files: string[], embed: string[] | undefined): Model[] {
  const linked = pairs('embed', '42=Inner.json', embed);
  const models = files.map((file) => readModel(file, { embed: Object.fromEntries(linked) }));
  const states = models.flatMap(({ machines }) => machines).flatMap((machine) => machine.states);
  const links = states.flatMap(({ name, link }) => (link ? [name, ...(link.id ? [link.id] : [])] : []));
  const [stray] = linked.find(([key]) => !links.includes(key)) ?? [];
  if (stray) throw new UserError(`--embed: "${stray}" is not a link, nor a state with one. ${suggest(stray, links)}`);
  return models;
}

export function info({ file, embed, json }: Source & { json?: boolean }): void {
  const [model] = read([file], embed);
  console.log(json ? JSON.stringify(modelInfo(model), undefined, 2) : modelSummary(model));
}

export function check({ files, embed, strict }: { files: string[]; embed?: string[]; strict?: boolean }): void {
  for (const model of read(files, embed)) {
    const problems = checkModel(model);
    for (const { severity, message, ...problem } of problems) {
      console.log(showProblem({ ...problem, severity, message: `${severity}: ${message}` }));
    }
    const has = (wanted: string): boolean => problems.some(({ severity }) => severity === wanted);
    console.log(`${model.source.file} is ${has('error') ? 'not ' : ''}well-formed.`);
    if (has('error') || (strict && has('warning'))) process.exitCode = 1;
  }
}

export function generate(
  options: Source & { lang: keyof typeof GENERATORS; out: string; force?: boolean; trigger?: string[] },
): void {
  const { file, embed, lang, out, force = false, trigger } = options;
  if (trigger && lang !== 'c') throw new UserError('--trigger numbers the triggers of C, so it needs --lang c.');
  const numbers = pairs('trigger', 'Reset=3', trigger).map(([name, number]) => [name, Number(number)] as const);
  const generated = GENERATORS[lang](read([file], embed)[0], { triggers: Object.fromEntries(numbers) });
  for (const line of writeGenerated(generated, out, force)) console.log(line);
  for (const warning of generated.warnings) console.error(warning);
}

export function draw({ file, embed, format, out }: Source & { format?: keyof typeof PICTURES; out?: string }): void {
  const [model] = read([file], embed);
  const toFolder = out !== undefined && (/[\\/]$/.test(out) || isFolder(out));
  const ending = out === undefined || toFolder ? '.svg' : extname(out).toLowerCase();
  const picture = format ? PICTURES[format] : Object.values(PICTURES).find(({ extension }) => extension === ending);
  if (!picture) throw new UserError(`${out}: name it .svg or .mmd, or give --format svg or --format mermaid`);
  if (out === undefined) return void process.stdout.write(picture.draw(model));
  const path = toFolder ? join(out, baseNameOf(model) + picture.extension) : out;
  if (model.machines.some(({ source }) => resolve(source.file) === resolve(path))) {
    throw UserError.at(showPath(path), undefined, 'that would write over the model itself');
  }
  writeText(path, picture.draw(model));
  console.log(`Wrote ${showPath(path)}`);
}
