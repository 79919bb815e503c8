import { expect, test } from 'vitest';
import { CLI, hilbench, scratch, start } from './cli.testkit.js';

test('every command has help with an example', async () => {
  const folder = scratch();
  async function check(words) {
    const { status, stdout } = await hilbench(folder, ...words, '--help');
    const name = ['hilbench', ...words].join(' ');
    expect.soft(status, name).toBe(0);
    expect.soft(stdout, name).toMatch(new RegExp(`Examples:.*${name}`, 's'));
    const list = /^Commands:\n(.*?)\n\n/ms.exec(stdout)?.[1] ?? '';
    const commands = [...list.matchAll(new RegExp(`^  ${name} ([a-z-]+)`, 'gm'))].map(([, command]) => command);
    await Promise.all(
      commands.filter((command) => command !== 'completion').map((command) => check([...words, command])),
    );
    return commands;
  }
  expect(await check([])).toContain('run');
});

test('a shell is offered commands and options', async () => {
  const offers = async (...words) =>
    (
      await start(process.execPath, [CLI, '--get-yargs-completions', 'hilbench', ...words], {
        env: { SHELL: '/bin/bash' },
      }).done
    ).stdout.split('\n');
  expect(await offers('')).toContain('studio');
  expect(await offers('run', '--tol')).toContain('--tolerance');
});

test('NO_COLOR wins over FORCE_COLOR', async () => {
  const cwd = scratch();
  await hilbench(cwd, 'init');
  const run = (env) => start(process.execPath, [CLI, 'run', '--name', 'burst'], { cwd, env }).done;
  expect((await run({ FORCE_COLOR: '1', NO_COLOR: '' })).stdout).toContain('\x1b[');
  expect((await run({ FORCE_COLOR: '1', NO_COLOR: '1' })).stdout).toMatch(/^[^\p{Cc}]*(\n[^\p{Cc}]*)*$/u);
});
