import type { CommandModule } from 'yargs';
import { UserError } from '../../support/errors.js';
import { flag, wholeNumber } from '../run/options.js';

/** Node takes an empty host for every address. */
function readHost(text: string): string {
  if (text.trim() === '') throw new UserError('name an address.');
  return text;
}

export default {
  command: 'studio [dir]',
  describe: 'Draw, run and generate state machines and procedures in a browser',
  builder: (yargs) =>
    yargs
      .positional('dir', { type: 'string', default: '.', describe: 'The folder of model files' })
      .option('port', {
        type: 'string',
        coerce: flag('port', wholeNumber(0, 65535)),
        describe: 'By default 7420, or a free one if that is busy',
      })
      .option('host', {
        type: 'string',
        default: '127.0.0.1',
        requiresArg: true,
        coerce: flag('host', readHost),
        describe: 'The address to listen on',
      })
      .example('hilbench studio models', 'Edit the models in models/')
      .example('hilbench studio --host 0.0.0.0', 'Let share links work from other computers'),
  async handler({ dir, host, port }) {
    const { startStudio } = await import('../../studio/server.js');
    const { isLoopback } = await import('../../studio/origin.js');
    const studio = await startStudio(dir, host, port);
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, studio.close);
    console.log(`The studio is open at\n\n  ${studio.url}\n\nKeep that link to yourself. Ctrl-C stops the studio.`);
    if (!isLoopback(host)) console.log('Other computers can reach it, and the traffic is not encrypted.');
  },
} satisfies CommandModule<object, { dir: string; host: string; port: number | undefined }>;
