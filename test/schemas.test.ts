import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { readJson, ROOT } from './cli.testkit.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const filesIn = (folder, ending) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((file) => file.endsWith(ending))
    .map((file) => `${folder}/${file}`);

const [bench, protocol] = ['bench', 'protocol'].map((name) => {
  const validate = new Ajv().compile(readJson(ROOT, `dist/schemas/${name}.json`));
  return (text) => (validate(parse(text, { merge: true })) ? [] : validate.errors);
});

test('the JSON Schemas accept every bench and protocol file, those in the manual too', () => {
  const files = ['bench.yaml', ...filesIn('sim', '.yaml'), ...filesIn('examples', '.yaml')].map((file) => [
    file,
    read(file),
  ]);
  const inManual = filesIn('docs', '.md').flatMap((page) =>
    [...read(page).matchAll(/^```yaml file=(\S+\.yaml)\n(.*?)^```/gms)].map(([, file, text]) => [
      `${page}: ${file}`,
      text,
    ]),
  );
  expect(inManual.length).toBeGreaterThan(10);
  for (const [name, text] of [...files, ...inManual])
    expect.soft((/^devices:/m.test(text) ? bench : protocol)(text), name).toEqual([]);
});

test.each([
  ['bench.yaml', bench, ['wires', 'model', 'between']],
  ['examples/thermostat/bench.yaml', bench, ['tolerance', 'link', 'run']],
  ['sim/thermostat/protocol.yaml', protocol, ['framing', 'when', 'scale', 'role']],
  ['sim/gnss/ubx.yaml', protocol, ['bytes', 'direction', 'unit']],
  ['sim/obc/protocol.yaml', protocol, ['apid', 'coarse', 'aliases']],
])('they refuse %s with a misspelt key', (file, errorsOf, keys) => {
  for (const key of keys)
    expect
      .soft(errorsOf(read(file).replace(` ${key}:`, ` ${key}x:`).replace(`\n${key}:`, `\n${key}x:`)), key)
      .not.toEqual([]);
});
