import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { fixtureText } from '../../src/codegen/editor/fixtures.testkit.js';
import { hilbench, scratch } from '../cli.testkit.js';
import { eventually, openStudio } from '../studio-page.testkit.js';
import { modelFiles, startStudio } from '../studio.testkit.js';

const INNER = fixtureText('Inner');
const textOf = (...path) => readFileSync(join(...path), 'utf8');

function repositoryIn(folder) {
  const git = (...args) => execFileSync('git', args, { cwd: folder, encoding: 'utf8' }).trim();
  git('config', 'user.name', 'Test');
  git('config', 'user.email', 'test@example.invalid');
  git('config', 'commit.gpgsign', 'false');
  return git;
}

test('files are imported, exported, copied, renamed and deleted, with a warning before any is overwritten', async () => {
  const { tab, folder } = await openStudio(modelFiles());
  const windows = `\uFEFF${fixtureText('Nested').replaceAll('\n', '\r\n')}`;
  await tab.upload('Import files', { 'Broken.json': INNER.slice(0, 99), 'Heater.json': windows });
  expect(await tab.page.getByRole('alert').textContent()).toContain('Broken.json:6: not valid JSON');
  await tab.node('HEATING').waitFor();
  await tab.save('Heater.json');
  expect(textOf(folder, 'Heater.json')).toBe(windows);

  expect((await tab.download(() => tab.menu('Export as JSON'))).bytes.toString()).toBe(windows);
  expect((await tab.download(() => tab.menu('Export as SVG'))).bytes.toString()).toContain('>HEATING</text>');
  const png = await tab.download(() => tab.menu('Export as PNG'));
  expect([png.name, png.bytes.toString('latin1', 1, 4)]).toEqual(['Heater.png', 'PNG']);
  expect(png.bytes.readUInt32BE(16)).toBeGreaterThan(1500);
  await tab.panel('Code');
  const zip = unzipSync((await tab.download(() => tab.press('Zip'))).bytes);
  expect(Object.keys(zip).sort()).toEqual(['Heater.c', 'Heater.h', 'Heater.json', 'Heater.png', 'HeaterMain.c']);
  await hilbench(folder, 'model', 'generate', 'Heater.json', '--lang', 'c', '--out', 'c');
  expect(strFromU8(zip['Heater.c'])).toBe(textOf(folder, 'c/Heater.c'));

  const dialog = tab.page.getByRole('dialog');
  await tab.menu('Save a copy');
  await tab.field('Name', dialog).fill('Inner');
  await tab.press('Save', dialog);
  await tab.press('Cancel', dialog.filter({ hasText: 'Inner.json exists already' }));
  expect(textOf(folder, 'Inner.json')).toBe(INNER);
  await tab.press('Save', dialog);
  await tab.press('Overwrite');
  await dialog.first().waitFor({ state: 'detached' });
  expect(textOf(folder, 'Inner.json')).toBe(windows);

  await tab.press('New project');
  await tab.field('Folder name').fill('payload');
  await tab.press('Create');
  await tab.page.getByTitle('payload', { exact: true }).waitFor();
  await tab.menu('Rename or move');
  await tab.field('Project folder').fill('payload');
  await tab.key('Enter');
  await dialog.waitFor({ state: 'detached' });
  expect(['Inner.json', 'payload/Inner.json'].map((path) => existsSync(join(folder, path)))).toEqual([false, true]);
  await tab.menu('Delete');
  await tab.press('Delete', dialog);
  await eventually(() => existsSync(join(folder, 'payload/Inner.json'))).toBe(false);
});

test('unsaved work survives a reload, and two tabs never overwrite each other unasked', async () => {
  const { tab, newTab, folder } = await openStudio(modelFiles());
  const other = await newTab();
  for (const each of [tab, other]) await each.open('Inner');
  await tab.rename('LOCKED', 'MINE');
  await other.rename('LOCKED', 'THEIRS');
  await tab.page.reload();
  await tab.node('MINE').waitFor();
  await other.save('Inner.json');

  await tab.press('Save');
  await tab.press('Cancel', tab.page.getByRole('dialog', { name: 'Overwrite the file?' }));
  expect(textOf(folder, 'Inner.json')).toContain('THEIRS');
  await tab.press('Load theirs');
  await tab.node('THEIRS').waitFor();
  await tab.press('Undo');
  await tab.save('Inner.json');
  await other.node('MINE').waitFor();

  await other.rename('MINE', 'KEPT');
  rmSync(join(folder, 'Inner.json'));
  await other.press('Keep mine…');
  await other.press('Save', other.page.getByRole('dialog'));
  await other.output('Status').toBe('Saved');
  writeFileSync(join(folder, 'Inner.json'), textOf(folder, 'Inner.json').replace('"KEPT",', '"KEPT"'));
  await other.page.getByText(/^Inner\.json:\d+: not valid JSON/).waitFor();
});

test('a link shares a model read-only or read-write until it is revoked', async () => {
  const { tab, newTab } = await openStudio(modelFiles());
  await tab.open('Outer');
  await tab.press('Share');
  await tab.press('New read-only link');
  await tab.press('New read-write link');
  const reader = await newTab(await tab.field('Read-only link').inputValue());
  const writer = await newTab(await tab.field('Read-write link').inputValue());

  await reader.output('Status').toBe('Read-only');
  expect(await reader.page.locator('.file').allTextContents()).toEqual(['Inner', 'Outer']);
  await reader.node('STANDBY').click();
  expect(await reader.field('Name').isDisabled()).toBe(true);
  await reader.key('Delete');
  expect(await reader.node('STANDBY').count()).toBe(1);
  await writer.rename('STANDBY', 'DOZING');
  await writer.save('Outer.json');
  await reader.node('DOZING').waitFor();

  await tab.button('Revoke').first().click();
  await reader.page.getByRole('alert').getByText('revoked').waitFor();
  expect((await reader.page.reload()).status()).toBe(401);
});

test('models are committed, and an old version is looked at and restored', async () => {
  const { tab, folder } = await openStudio({ 'Inner.json': INNER, 'package.json': '{}' });
  await tab.open('Inner');
  await tab.panel('History');
  await tab.press('Start a repository here');
  await tab.field('Message').waitFor();
  const git = repositoryIn(folder);
  async function commit(message) {
    await tab.panel('History');
    await tab.field('Message').fill(message);
    await tab.press('Commit');
    await tab.page.getByRole('button', { name: message }).waitFor();
  }
  await commit('First drawing');
  await tab.panel('Properties');
  await tab.rename('LOCKED', 'TRACKING');
  await tab.save('Inner.json');
  await commit('--amend; $(rename)');
  expect(git('log', '--format=%s')).toBe('--amend; $(rename)\nFirst drawing');
  expect(git('ls-files')).toBe('Inner.json');

  await tab.page.getByRole('button', { name: 'First drawing' }).click();
  await tab.node('LOCKED').waitFor();
  await tab.output('Status').toBe('Read-only');
  await tab.press('Restore this version');
  await tab.save('Inner.json');
  expect(textOf(folder, 'Inner.json')).toBe(INNER);
});

test('deep in a repository, history follows a rename and a commit leaves other work alone', async () => {
  const folder = scratch({ 'models/Inner.json': INNER, 'Elsewhere.json': fixtureText('Nested') });
  execFileSync('git', ['init', '--quiet'], { cwd: folder });
  const git = repositoryIn(folder);
  git('add', 'Elsewhere.json');
  const { call } = await startStudio(folder, 'models');
  await call('commit', { paths: ['Inner.json'], message: 'Add' });
  await call('rename', { path: 'Inner.json', to: 'Lünk [1].json' });
  const { changed } = await call('history', { path: 'Lünk [1].json' });
  expect(changed).toEqual(['Inner.json', 'Lünk [1].json']);
  await call('commit', { paths: changed, message: 'Rename' });

  const { revisions } = await call('history', { path: 'Lünk [1].json' });
  expect(revisions.map(({ subject, path }) => `${subject} ${path}`)).toEqual([
    'Rename Lünk [1].json',
    'Add Inner.json',
  ]);
  expect((await call('revision', { path: 'Lünk [1].json', hash: revisions[1].hash })).text).toBe(INNER);
  await expect(call('commit', { paths: ['../Elsewhere.json'], message: 'No' })).rejects.toThrow(
    'not a model with changes',
  );
  expect(git('status', '--short')).toBe('A  Elsewhere.json');
});
