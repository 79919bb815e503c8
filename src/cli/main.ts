#!/usr/bin/env node
import yargs, { type CommandModule } from 'yargs';
import { UserError } from '../support/errors.js';
import { versionOf } from '../support/package.js';
import { fileError } from '../support/text-file.js';
import decode from './commands/decode.js';
import diff from './commands/diff.js';
import explore from './commands/explore.js';
import includeDir from './commands/include-dir.js';
import init from './commands/init.js';
import model from './commands/model.js';
import monitor from './commands/monitor.js';
import ports from './commands/ports.js';
import report from './commands/report.js';
import run from './commands/run.js';
import serve from './commands/serve.js';
import steps from './commands/steps.js';
import studio from './commands/studio.js';
import { printable } from './style.js';

// Each of these loads its work only when it is chosen, which keeps the start quick.
const COMMANDS = [run, init, steps, ports, monitor, serve, decode, explore, diff, report, model, studio, includeDir];
const WIDEST_HELP = 120;
/** How long something that a user's step left open, such as a socket, may keep a finished run alive. */
const EXIT_GRACE_MS = 500;

// A reader that has gone, as in `hilbench run | head`, is no reason to leave a run half done.
process.stderr.on('error', () => {});
let lostOutput: UserError | undefined;
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'ENOSPC' || error.code === 'EFBIG') lostOutput = fileError('standard output', error);
});

let runsUsersCode = false;
let finished = false;
process.on('exit', (status) => {
  const cause =
    runsUsersCode && !finished
      ? 'The run did not reach its end: a step or a hook ended the process.'
      : lostOutput?.message;
  if (cause === undefined || status !== 0) return;
  console.error(cause);
  process.exitCode = 2;
});

try {
  await yargs(process.argv.slice(2))
    .scriptName('hilbench')
    .usage('$0 <command>\n\nRuns Gherkin scenarios against a model, firmware or a board.')
    .command(COMMANDS as unknown as CommandModule[])
    .completion('completion', 'Print a script for bash or zsh that completes commands and options')
    .middleware(({ _: [command] }) => void (runsUsersCode = command === 'run' || command === 'explore'))
    .demandCommand(1, 'Name a command.')
    .recommendCommands()
    .strict()
    .example('$0 init my-bench', 'Make a working bench to start from')
    .example('$0 run --help', "A command's options and examples")
    .epilogue('Exit status: 0 all passed, 1 something failed, 2 the bench could not run.')
    .version(versionOf('hilbench'))
    .locale('en')
    .alias('h', 'help')
    .wrap(Math.min(process.stdout.columns || WIDEST_HELP, WIDEST_HELP))
    .fail((message, error) => {
      // What an option's reader throws comes wrapped.
      throw error && error.name !== 'YError' ? error : new UserError(`${message}\nSee hilbench --help.`);
    })
    .parseAsync();
} catch (error) {
  // What the system refuses to do with a file is no fault of this program's, wherever that came to light.
  const { path, syscall } = (error ?? {}) as NodeJS.ErrnoException;
  const known = path && syscall ? fileError(path, error) : error;
  console.error(known instanceof UserError ? printable(known.message) : known);
  process.exitCode = 2;
}
finished = true;
if (runsUsersCode || process.exitCode === 2)
  setTimeout(() => process.stdout.write('', () => process.exit()), EXIT_GRACE_MS).unref();
