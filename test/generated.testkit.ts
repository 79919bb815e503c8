import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateGherkin } from '../src/codegen/gherkin/generate.js';
import { baseNameOf } from '../src/codegen/naming.js';
import { generateTypeScript } from '../src/codegen/typescript.js';
import { hilbench, readJson, scratch } from './cli.testkit.js';

/**
 * Runs the scenarios of all the models against their skeletons, after `edit` has changed each file. `untaken` names
 * the transitions that the traces declare but never show.
 */
export async function runGenerated(models, edit = (text) => text) {
  const files = { 'bench.yaml': 'devices:\n' };
  for (const [index, model] of models.entries()) {
    const generated = { ...generateTypeScript(model).files, ...generateGherkin(model).files };
    for (const [name, text] of Object.entries(generated)) {
      files[`features/${index}/${name}`] = edit(text.replace('\n@sim\n', `\n@sim @device:d${index}\n`));
    }
    files['bench.yaml'] += `  d${index}: { protocol: raw, model: features/${index}/${baseNameOf(model)}.ts }\n`;
  }
  const cwd = scratch(files);
  const result = await hilbench(cwd, 'run');
  if (result.status === 2) throw new Error(result.output);

  const key = (machine, { from, to, trigger = '' }) => `${machine}: ${from} to ${to} ${trigger}`.trim();
  const [declared, taken] = [new Set(), new Set()];
  for (const { trace } of readJson(cwd, 'reports/summary.json').scenarios) {
    const [{ machines }, ...records] = readFileSync(join(cwd, 'reports', trace), 'utf8')
      .trim()
      .split('\n')
      .map(JSON.parse);
    for (const { name, transitions } of machines) for (const each of transitions) declared.add(key(name, each));
    for (const record of records) if (record.type === 'state') taken.add(key(record.machine, record));
  }
  if (declared.size === 0) throw new Error('The traces declare no transition.');
  return { ...result, untaken: [...declared].filter((each) => !taken.has(each)) };
}
