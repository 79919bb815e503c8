import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { hilbench, readJson, ROOT, scratch, startHilbench } from './cli.testkit.js';
import { wheelBench } from './report.testkit.js';
import { writeReports } from '../src/report/output.js';
import { makeRun } from '../src/report/runs.testkit.js';

const tracesIn = (folder) =>
  Object.fromEntries(
    readdirSync(join(folder, 'traces')).map((file) => [file, readFileSync(join(folder, 'traces', file), 'utf8')]),
  );

test('shards and workers give the verdicts and the traces of a serial run', async () => {
  const folder = wheelBench();
  const run = (...flags) => hilbench(folder, 'run', '--seed', '5', ...flags);
  const runs = await Promise.all([
    run('--out', 'serial'),
    run('--out', 'workers', '--parallel', '2'),
    run('--out', 'shards/1', '--shard', '1/2'),
    run('--out', 'shards/2', '--shard', '2/2'),
  ]);
  expect(runs.map(({ status }) => status)).toEqual([1, 1, 1, 0]);

  const merge = await hilbench(folder, 'report', 'shards', '--requirements', 'requirements.csv');
  expect(merge).toMatchObject({ status: 1, stdout: '1 failed, 4 passed, 0 skipped\nReport: reports/index.html\n' });
  for (const other of ['workers', 'reports']) {
    expect(readJson(folder, other, 'summary.json')).toEqual(readJson(folder, 'serial/summary.json'));
    expect(tracesIn(join(folder, other))).toEqual(tracesIn(join(folder, 'serial')));
  }
  expect(readFileSync(join(folder, 'reports/requirements-matrix.csv'), 'utf8')).toMatch(
    /^RW-12,.*,features\/wheel.feature:4,sim,failed,failed,\r\nRW-13,A stall .*,,,,untested,untested,\r\n/m,
  );

  const lone = await hilbench(folder, 'report', 'shards/2', '--out', 'reports');
  expect(lone).toMatchObject({ status: 2, stderr: expect.stringMatching(/^Shard 1\/2 .* is missing/) });
  expect(existsSync(join(folder, 'reports/summary.json'))).toBe(false);

  await run('--out', 'shards/2', '--shard', '2/2', '--name', 'no such name');
  const holed = await hilbench(folder, 'report', 'shards');
  expect(holed).toMatchObject({ status: 2, stderr: expect.stringContaining('of different selections') });
});

test('a run that is killed leaves nothing of the one before, and its own remains are no pass', async () => {
  const folder = wheelBench({
    'features/quick.feature': 'Feature: Quick\n  Scenario: Quick\n    When I wait 1 ms\n',
    'features/stuck.feature': 'Feature: Stuck\n  Scenario: Stuck\n    When I hang\n',
    'steps/hang.js': `import { When } from '@cucumber/cucumber';
      When('I hang', () => new Promise(() => console.log('hanging', setInterval(() => {}, 1000).hasRef())));`,
    'package.json': '{ "type": "module" }',
  });
  const formats = ['--format', 'json:reports/more/cucumber.json', '--format', 'json:elsewhere.json'];
  expect((await hilbench(folder, 'run', 'features/quick.feature', ...formats)).status).toBe(0);
  await writeReports([join(folder, 'reports')], join(folder, 'reports'));
  expect(readJson(folder, 'reports/more/cucumber.json')).toEqual(readJson(folder, 'elsewhere.json'));
  writeFileSync(join(folder, 'reports/notes.txt'), 'mine');

  const stuck = startHilbench(folder, 'run', 'features/stuck.feature');
  await stuck.shows(/hanging/);
  stuck.child.kill('SIGKILL');
  await stuck.done;
  expect(existsSync(join(folder, 'elsewhere.json'))).toBe(true);
  expect(readdirSync(join(folder, 'reports'), { recursive: true }).sort()).toEqual([
    'notes.txt',
    'run.json',
    'traces',
    expect.stringContaining('stuck-'),
  ]);
  expect(await hilbench(folder, 'report', 'reports')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/killed/),
  });
  expect(readJson(folder, 'reports/summary.json').scenarios[0].message).toMatch(/did not finish/);
});

test('a single run is reported in its own folder, and mistakes are named', async () => {
  const folder = scratch({ 'empty/notes.txt': '' });
  makeRun(join(folder, 'lab'), [{}]);
  const [good, ...bad] = await Promise.all(
    [['--export', 'vcd', 'lab'], ['nowhere'], ['empty'], ['lab', '--requirements', 'list.csv']].map((args) =>
      hilbench(folder, 'report', ...args),
    ),
  );
  expect(good.status).toBe(0);
  expect(readdirSync(join(folder, 'lab/vcd'))).toHaveLength(1);
  expect(bad.map(({ status, stderr }) => `${status} ${stderr}`)).toEqual([
    '2 nowhere: there is no such folder\n',
    '2 empty holds no run: there is no run.json in or below it.\n',
    '2 list.csv: there is no such file\n',
  ]);
});

test("the workflow's commands merge the shards of its matrix into the summary that it shows", async () => {
  const { scenarios, report } = parse(readFileSync(join(ROOT, 'templates/workflow.yml'), 'utf8')).jobs;
  const NPX = 'npx --no hilbench ';
  const argumentsOf = ({ steps }) => steps.find(({ run }) => run?.startsWith(NPX)).run.slice(NPX.length);
  const artefact = ({ steps }, action) => steps.find(({ uses }) => uses?.includes(action)).with;
  const { shard: shards } = scenarios.strategy.matrix;
  const folder = wheelBench();
  for (const shard of shards) {
    const fill = (text) =>
      text.replace('${{ matrix.shard }}', shard).replace('${{ strategy.job-total }}', shards.length);
    await hilbench(folder, ...fill(argumentsOf(scenarios)).split(' '));
    const { name, path } = artefact(scenarios, 'upload');
    cpSync(join(folder, path), join(folder, artefact(report, 'download').path, fill(name)), { recursive: true });
  }
  expect((await hilbench(folder, ...argumentsOf(report).split(' '))).status).toBe(1);
  const shown = /^cat (\S+)/.exec(report.steps.find(({ run }) => run?.includes('STEP_SUMMARY')).run)[1];
  expect(readFileSync(join(folder, shown), 'utf8')).toMatch(/^## ❌ hilbench: 1 failed, 4 passed/);
});
