import type { CommandModule } from 'yargs';
import { flag, list, suiteOptions } from '../run/options.js';
import type { RunOptions } from '../run/run.js';

export default {
  command: 'run [paths..]',
  describe: 'Run scenarios',
  builder: (yargs) =>
    suiteOptions(yargs)
      .options({
        replay: {
          type: 'string',
          requiresArg: true,
          describe: "Play back the devices' side of the run in this folder",
          coerce: flag('replay', String),
        },
        format: {
          type: 'string',
          requiresArg: true,
          describe: "One of cucumber's formatters too, as NAME or NAME:FILE",
          coerce: list,
        },
        requirements: {
          type: 'string',
          requiresArg: true,
          describe: 'A CSV list of requirements, for the matrix',
          coerce: flag('requirements', String),
        },
      })
      .example('$0 run', 'Everything in features/, on the simulated clock')
      .example('$0 run features/boot.feature:12 --seed 7', 'One scenario')
      .example('$0 run --attach obc=serial:///dev/ttyUSB0 --tolerance 20ms', 'Against a board')
      .example('$0 run --replay lab-run', 'A recorded run again, with no hardware'),
  async handler(options) {
    process.exitCode = await (await import('../run/run.js')).run(options);
  },
} satisfies CommandModule<object, RunOptions>;
