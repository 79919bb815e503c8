import type { CommandModule } from 'yargs';
import { DEFAULT_SETTINGS } from '../../bench/settings.js';
import { UserError } from '../../support/errors.js';
import { parseDuration } from '../../time/duration.js';
import type { ServeOptions } from '../lab/serve.js';
import { flag, wholeNumber } from '../run/options.js';

const TEXT = { type: 'string', requiresArg: true } as const;

export default {
  command: 'serve <device>',
  describe: "Offer a device's model to other programs, in real time, until stopped",
  builder: (yargs) =>
    yargs
      .positional('device', { type: 'string', demandOption: true, describe: 'Its name in the bench file' })
      .options({
        pty: { ...TEXT, describe: 'Make a pseudo-terminal at this path', coerce: flag('pty', String) },
        tcp: {
          ...TEXT,
          describe: 'Listen on this port. With 0, on any free one',
          coerce: flag('tcp', wholeNumber(0, 65_535)),
        },
        host: {
          ...TEXT,
          describe: 'Listen on this address',
          defaultDescription: '127.0.0.1',
          coerce: flag('host', String),
        },
        bench: { ...TEXT, default: DEFAULT_SETTINGS.bench, describe: 'The bench file', coerce: flag('bench', String) },
        seed: { ...TEXT, default: '1', describe: 'Of all randomness', coerce: flag('seed', wholeNumber(0)) },
        for: { ...TEXT, describe: 'Stop after this long, as in 10s', coerce: flag('for', parseDuration) },
      })
      .example('$0 serve thermostat --pty /tmp/thermostat', 'For software that opens a serial port')
      .example('$0 serve obc --tcp 5000', 'For software that connects to a socket'),
  async handler(options) {
    if ((options.pty === undefined) === (options.tcp === undefined))
      throw new UserError('Give one of --pty PATH and --tcp PORT.');
    if (options.pty !== undefined && options.host !== undefined) throw new UserError('--host goes with --tcp.');
    process.exitCode = await (await import('../lab/serve.js')).serve(options);
  },
} satisfies CommandModule<object, ServeOptions>;
