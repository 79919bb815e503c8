import type { CommandModule } from 'yargs';
import { UserError } from '../../support/errors.js';

export default {
  command: 'studio [dir]',
  describe: 'Draw, run and generate state machines and procedures in a browser',
  builder: (yargs) =>
    yargs
      .positional('dir', { type: 'string', default: '.', describe: 'The folder of model files' })
      .option('port', { type: 'number', requiresArg: true, describe: 'By default 7420, or a free one if that is busy' })
      .option('host', { type: 'string', requiresArg: true, default: '127.0.0.1', describe: 'The address to listen on' })
      .example('hilbench studio models', 'Edit the models in models/')
      .example('hilbench studio --host 0.0.0.0', 'Let share links work from other computers'),
  async handler({ dir, host, port }) {
    if (port !== undefined && !(Number.isInteger(port) && port >= 0 && port <= 65535)) {
      throw new UserError('--port takes a whole number from 0 to 65535.');
    }
    // Node takes an empty host for every address.
    if (typeof host !== 'string' || host.trim() === '') throw new UserError('--host takes one address or name.');
    const { startStudio } = await import('../../studio/server.js');
    const { isLoopback } = await import('../../studio/origin.js');
    const studio = await startStudio(dir, host, port);
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, studio.close);
    console.log(`The studio is open at\n\n  ${studio.url}\n\nKeep that link to yourself. Ctrl-C stops the studio.`);
    if (!isLoopback(host)) console.log('Other computers can reach it, and the traffic is not encrypted.');
  },
} satisfies CommandModule<object, { dir: string; host: string; port: number | undefined }>;
