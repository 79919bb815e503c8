#!/usr/bin/env node
import { readdirSync } from 'node:fs';
import yargs, { type CommandModule } from 'yargs';
import { UserError } from '../support/errors.js';

const folder = new URL('commands/', import.meta.url);
const commands = await Promise.all(
  readdirSync(folder)
    .filter((file) => file.endsWith('.js'))
    .map(async (file) => ((await import(new URL(file, folder).href)) as { default: CommandModule }).default),
);

try {
  await yargs(process.argv.slice(2))
    .scriptName('hilbench')
    .command(commands)
    .demandCommand(1, 'Name a command.')
    .recommendCommands()
    .strict()
    .fail((message, error) => {
      throw error ?? new UserError(`${message}\nSee hilbench --help.`);
    })
    .parseAsync();
} catch (error) {
  console.error(error instanceof UserError ? error.message : error);
  process.exitCode = 2;
}
