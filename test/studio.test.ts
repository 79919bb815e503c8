import { chmodSync, existsSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fixtureText } from '../src/codegen/editor/fixtures.testkit.js';
import { hilbench, readJson, scratch } from './cli.testkit.js';
import { modelFiles, startStudio } from './studio.testkit.js';

const INNER = fixtureText('Inner');
const pathsIn = ({ models }) => models.map(({ path }) => path).sort();

test('it listens on loopback, answers only its token, host and origin, and stops cleanly', async () => {
  const folder = scratch(modelFiles());
  const { url, owner, send, child, done } = await startStudio(folder);
  expect(url.hostname).toBe('127.0.0.1');
  const statusOf = async (...args) => (await send(...args)).status;
  const list = (headers) => statusOf(`/api/list?token=${owner}`, { body: '{}', headers });

  for (const path of ['/', '/page.js', '/page.css']) {
    expect(await statusOf(`${path}?token=${owner}`)).toBe(200);
    expect(await statusOf(path)).toBe(401);
  }
  expect(await statusOf(`/api/list?token=${owner.slice(1)}`, { body: '{}' })).toBe(401);
  expect(await list({ origin: url.origin })).toBe(200);
  expect(await list({ host: 'localhost:9000', origin: 'http://localhost:9000' })).toBe(200);
  for (const host of ['elsewhere.example', `127.0.0.1.example:${url.port}`]) expect(await list({ host })).toBe(403);
  for (const origin of ['http://elsewhere.example', 'null', 'http://127.0.0.1:1'])
    expect(await list({ origin })).toBe(403);
  expect(await statusOf(`/Inner.json?token=${owner}`)).toBe(404);
  expect(await statusOf(`/api/constructor?token=${owner}`, { body: '{}' })).toBe(404);
  for (const body of ['{', '{"path": 1}']) expect(await statusOf(`/api/read?token=${owner}`, { body })).toBe(400);
  expect(await statusOf(`/api/read?token=${owner}`, { body: Buffer.alloc(41 * 2 ** 20) })).toBe(413);
  expect((await send(`/?token=${owner}`)).headers['content-security-policy']).toContain("default-src 'none'");

  const second = await hilbench(folder, 'studio', '--port', url.port);
  expect(second).toMatchObject({ status: 2, stderr: `Port ${url.port} is in use. Choose another with --port.\n` });
  child.kill('SIGINT');
  expect((await done).status).toBe(0);
});

test.each([
  [['nowhere'], 'nowhere: there is no such folder'],
  [['Inner.json'], 'Inner.json: this is a file; name its folder'],
  [['--port', 'x'], '--port: "x" is not a whole number'],
  [['--host', ' '], '--host: name an address'],
])('studio %j is refused', async (args, cause) => {
  expect(await hilbench(scratch(modelFiles()), 'studio', ...args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(cause),
  });
});

test('it reads and writes only models, and only inside its folder', async () => {
  const top = scratch({
    'outside/Secret.json': INNER,
    'in/Inner.json': INNER,
    'in/.hidden/Secret.json': INNER,
    'in/package.json': '{"name": "mine", "editorVersion": "5.29", "counts": {"states": 2}}',
    'in/notes.txt': INNER,
  });
  symlinkSync('../outside', join(top, 'in/door'));
  symlinkSync('../outside/Secret.json', join(top, 'in/Link.json'));
  symlinkSync('../outside/New.json', join(top, 'in/Dangling.json'));
  const { call } = await startStudio(top, 'in');

  expect(pathsIn(await call('list'))).toEqual(['Inner.json']);
  const outside = [
    '../outside/Secret.json',
    '..\\outside\\Secret.json',
    join(top, 'outside/Secret.json'),
    'door/Secret.json',
  ];
  for (const path of [
    ...outside,
    'door/a/New.json',
    'Link.json',
    'Dangling.json',
    '.hidden/Secret.json',
    'notes.txt',
  ]) {
    await expect(call('read', { path }), path).rejects.toThrow('403');
    await expect(call('save', { path, text: INNER, base: null }), path).rejects.toThrow('403');
    await expect(call('rename', { path: 'Inner.json', to: path }), path).rejects.toThrow('403');
    await expect(call('remove', { path, base: '' }), path).rejects.toThrow('403');
  }
  for (const name of ['addFolder', 'removeFolder', 'trace', 'history']) {
    await expect(call(name, { path: 'door/a' })).rejects.toThrow('403');
  }
  await expect(call('read', { path: 'package.json' })).rejects.toThrow('not a model file');
  await expect(call('save', { path: 'package.json', text: INNER, base: null })).rejects.toThrow('not a model file');
  expect(readdirSync(join(top, 'outside'))).toEqual(['Secret.json']);
});

test('a save replaces only the version that it was based on, whole, and keeps the permissions', async () => {
  const utf16 = Buffer.from(`\uFEFF${INNER}`, 'utf16le');
  const folder = scratch({ 'A.json': INNER, 'Wide.json': utf16 });
  const file = join(folder, 'A.json');
  chmodSync(file, 0o640);
  const { call } = await startStudio(folder);
  const { version: base } = await call('read', { path: 'A.json' });
  const before = statSync(file);

  const texts = ['One', 'Two'].map((name) => INNER.replace('"Link"', `"${name}"`));
  const results = await Promise.allSettled(texts.map((text) => call('save', { path: 'A.json', text, base })));
  expect(results.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  expect(readFileSync(file, 'utf8')).toBe(texts[results.findIndex(({ value }) => value)]);
  expect(statSync(file).mode).toBe(before.mode);
  expect(statSync(file).ino).not.toBe(before.ino);
  await expect(call('save', { path: 'A.json', text: INNER, base: null })).rejects.toThrow('409 A.json exists');
  await expect(call('remove', { path: 'A.json', base })).rejects.toThrow('409');
  await expect(call('save', { path: 'B.json', text: INNER.slice(0, 99), base: null })).rejects.toThrow('400 B.json:6:');

  const wide = await call('read', { path: 'Wide.json' });
  await call('save', { path: 'Wide.json', text: wide.text, base: wide.version });
  expect(readFileSync(join(folder, 'Wide.json'))).toEqual(utf16);
  expect(readdirSync(folder)).toEqual(['A.json', 'Wide.json']);
});

test('links follow a model that is renamed or moved', async () => {
  const folder = scratch(modelFiles());
  const { call } = await startStudio(folder);
  const linkIn = (path) => readJson(folder, path).states[2].fwprop.embedFile;
  await call('rename', { path: 'Inner.json', to: 'parts/Link.json' });
  expect(linkIn('Outer.json')).toBe('parts/Link.json');
  await call('rename', { path: 'Outer.json', to: 'top/Radio.json' });
  expect(linkIn('top/Radio.json')).toBe('../parts/Link.json');
  await expect(call('rename', { path: 'Nested.json', to: 'Variables.json' })).rejects.toThrow('409');
});

test('a share link opens one model and what it links, outlasts a restart, and can be revoked', async () => {
  const folder = scratch(modelFiles());
  const first = await startStudio(folder);
  const { token: reader } = await first.call('share', { path: 'Outer.json', access: 'read' });
  const { token: writer } = await first.call('share', { path: 'Outer.json', access: 'write' });
  first.child.kill();
  const { call } = await startStudio(folder);
  await expect(call('list', {}, first.owner)).rejects.toThrow('401');

  expect(pathsIn(await call('list', {}, reader))).toEqual(['Inner.json', 'Outer.json']);
  await expect(call('read', { path: 'Nested.json' }, writer)).rejects.toThrow('403');
  const change = async (path, token, from, to) => {
    const { text, version } = await call('read', { path }, token);
    return call('save', { path, text: text.replace(from, to), base: version }, token);
  };
  await expect(change('Outer.json', reader, 'Wake', 'Rise')).rejects.toThrow('403');
  await expect(change('Inner.json', writer, 'Lose', 'Drop')).rejects.toThrow('403');
  await expect(change('Outer.json', writer, 'Inner.json', 'Nested.json')).rejects.toThrow('does not cover Nested.json');
  await change('Outer.json', writer, 'Wake', 'Rise');
  expect(readFileSync(join(folder, 'Outer.json'), 'utf8')).toContain('Rise');
  for (const name of ['shares', 'share', 'remove', 'rename', 'history', 'traces', 'revoke']) {
    const request = { path: 'Outer.json', to: 'X.json', access: 'write', base: '', token: reader };
    await expect(call(name, request, writer)).rejects.toThrow('403');
  }

  await call('revoke', { token: writer });
  await expect(call('list', {}, writer)).rejects.toThrow('401');
  await call('rename', { path: 'Outer.json', to: 'Radio.json' });
  expect((await call('list', {}, reader)).shared).toBe('Radio.json');
  await call('remove', { path: 'Radio.json', base: (await call('read', { path: 'Radio.json' })).version });
  writeFileSync(join(folder, 'Radio.json'), INNER);
  await expect(call('list', {}, reader)).rejects.toThrow('401');
  expect(existsSync(join(folder, '.hilbench-studio/.gitignore'))).toBe(true);
});
