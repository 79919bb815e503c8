import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fixture, fixturePath, hostile } from '../src/codegen/models.testkit.js';
import { CLI, hilbench, scratch } from './cli.testkit.js';
import { runGenerated } from './generated.testkit.js';

const [nested, numbered, inner] = ['Nested', 'Numbered', 'Inner'].map(fixturePath);

test('info and check follow a link that the user supplies', async () => {
  const cwd = scratch();
  const [alone, linked, stray] = await Promise.all([
    hilbench(cwd, 'model', 'check', nested, numbered),
    hilbench(cwd, 'model', 'info', '--embed', `42=${inner}`, numbered, '--json'),
    hilbench(cwd, 'model', 'info', numbered, '--embed', `43=${inner}`),
  ]);
  expect(alone.stdout).toMatch(/Nested\.json is well-formed\.\n.*Numbered\.json:\d+: error: state ACTIVE cannot embed/);
  expect(JSON.parse(linked.stdout)).toMatchObject({ kind: 'stateMachine', wellFormed: true, nesting: { depth: 2 } });
  expect(stray.stderr).toContain('Did you mean "42"?');
  expect([alone.status, linked.status, stray.status]).toEqual([1, 0, 2]);
});

test("generate replaces none of the user's files", async () => {
  const cwd = scratch({ 'out/Heater.c': 'mine', 'out/Heater.ts': 'mine' });
  const generate = (...flags) => hilbench(cwd, 'model', 'generate', nested, '--out', 'out', ...flags);
  expect(await generate()).toMatchObject({ status: 2, stderr: expect.stringContaining('add --force') });
  expect(existsSync(join(cwd, 'out/Heater.h'))).toBe(false);
  await generate('--force');
  expect((await generate('--trigger', 'Boost=7')).stdout).toMatch(/^Wrote out\/Heater\.h\nUnchanged out\/Heater\.c\n/);
  expect(readFileSync(join(cwd, 'out/Heater.h'), 'utf8')).toContain('#define Boost 7\n');
  await generate('--lang', 'ts', '--force');
  expect(readFileSync(join(cwd, 'out/Heater.ts'), 'utf8')).toBe('mine');
});

test('export takes its format from the flag or the name, and spares the model', async () => {
  const cwd = scratch({ 'm.json': readFileSync(nested) });
  const draw = (...flags) => hilbench(cwd, 'model', 'export', 'm.json', ...flags);
  const [svg, , over] = await Promise.all([
    draw(),
    draw('--out', 'a/m.mmd'),
    draw('--format', 'svg', '--out', 'm.json'),
  ]);
  expect(svg.stdout).toContain('<svg');
  expect(readFileSync(join(cwd, 'a/m.mmd'), 'utf8')).toMatch(/^stateDiagram-v2\n/);
  expect(over).toMatchObject({ status: 2, stderr: 'm.json: that would write over the model itself\n' });
});

test.runIf(existsSync('/dev/full'))('output that a full disk lost is an error', () => {
  const full = openSync('/dev/full', 'w');
  const args = [CLI, 'model', 'export', nested];
  const { status, stderr } = spawnSync(process.execPath, args, { stdio: ['ignore', full, 'pipe'], encoding: 'utf8' });
  closeSync(full);
  expect([status, stderr]).toEqual([2, 'standard output: the disk is full\n']);
});

test('generated scenarios pass against the skeleton, and its trace shows every transition', async () => {
  const models = [...['Nested', 'Outer', 'Variables'].map(fixture), hostile()];
  expect(await runGenerated(models)).toMatchObject({ status: 0, untaken: [] });
});

test('they fail once a transition leads elsewhere', async () => {
  const misroute = (text) => text.replace("from: 'CHOICE1', to: 'IDLE'", "from: 'CHOICE1', to: 'HEATING'");
  const { status, output } = await runGenerated([fixture('Nested')], misroute);
  expect([status, output]).toEqual([1, expect.stringContaining('to be in ON/IDLE')]);
});
