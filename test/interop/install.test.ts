import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { readJson, ROOT, scratch, start } from '../cli.testkit.js';

const PARTS = Object.keys(readJson(ROOT, 'tsconfig.json').compilerOptions.paths);

const PROJECT = {
  'package.json': '{ "private": true, "type": "commonjs" }',
  'steps/ping.ts': `import { When } from '@cucumber/cucumber';
    import { expect } from 'chai';
    import { ms, type BenchWorld } from 'hilbench';
    When('I ping it', async function (this: BenchWorld) {
      await this.send('PING', { token: 7 });
      expect((await this.expect('PONG', { within: ms(20) })).fields.token).to.equal(7);
    });`,
  'features/own.feature': 'Feature: Own\nScenario: A step of my own\nWhen I ping it',
  'parts.ts': `${PARTS.map((name, index) => `export * as part${index} from '${name}';`).join('\n')}
    import { SimClock } from 'hilbench';
    // @ts-expect-error: the types are not \`any\`.
    new SimClock().after('soon', () => {});`,
  'main.c': '#include "hilbench.h"\nint main(void) { return hil_now_us() > 0; }\n',
};

async function succeed(cwd, command, ...args) {
  const { status, stdout, output } = await start(command, args, { cwd }).done;
  expect(status, output).toBe(0);
  return stdout;
}

test('the tarball works in a CommonJS project', { timeout: 300_000 }, async () => {
  // Packing builds, which must not disturb the checkout.
  const source = scratch();
  const filter = (path) => !/^(\.git|node_modules|dist|reports)$/.test(relative(ROOT, path));
  cpSync(ROOT, source, { recursive: true, filter });
  symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'));
  const [{ filename, files }] = JSON.parse(await succeed(source, 'npm', 'pack', '--json'));
  const stray = /\.test\.|testkit|fixtures|(^|\/)(\.|build\/|reports\/)|^(src|test|scripts|benchmarks)\//;
  expect(files.map(({ path }) => path).filter((path) => stray.test(path))).toEqual([]);

  const project = scratch(PROJECT);
  await succeed(project, 'npm', 'install', '--prefer-offline', '--no-audit', join(source, filename));
  const hilbench = join(project, 'node_modules/.bin/hilbench');
  await succeed(project, hilbench, 'init');
  expect(await succeed(project, hilbench, 'run')).toMatch(/A step of my own.* 0 failed/s);

  const include = (await succeed(project, hilbench, 'include-dir')).trim();
  await succeed(project, 'cc', '-Wall', '-Werror', `-I${include}`, 'main.c');

  const libraries = JSON.stringify(PARTS.filter((name) => name !== 'hilbench/steps'));
  await succeed(project, 'node', '-e', `${libraries}.forEach(require); require('hilbench/schemas/bench.json')`);

  const strictly = ['--strict', '--noEmit', '--module', 'nodenext', '--lib', 'es2023'];
  const typed = ['parts.ts', 'steps/ping.ts', 'sim/thermostat/model.ts'];
  await succeed(project, join(ROOT, 'node_modules/.bin/tsc'), ...strictly, ...typed);

  const studio = start(hilbench, ['studio', '--port', '0'], { cwd: project });
  const url = new URL((await studio.shows(/(http\S+)\n/))[1]);
  const page = await (await fetch(new URL(`/page.js${url.search}`, url))).text();
  for (const name of ['react', 'react-dom', '@xyflow/react', '@dagrejs/dagre', 'fflate']) {
    const folder = join(ROOT, 'node_modules', name);
    const licence = readFileSync(
      join(
        folder,
        readdirSync(folder).find((file) => /^licen/i.test(file)),
      ),
      'utf8',
    );
    expect(page.includes(licence.trim()), `the licence of ${name}`).toBe(true);
  }
});
