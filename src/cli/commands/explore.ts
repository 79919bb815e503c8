import type { Argv, CommandModule } from 'yargs';
import { parseDuration } from '../../time/duration.js';
import type { ExploreOptions } from '../explore/explore.js';
import { flag, suiteOptions, wholeNumber } from '../run/options.js';

const TEXT = { type: 'string', requiresArg: true } as const;

export default {
  command: 'explore [paths..]',
  describe: 'Run scenarios over many seeds, and shrink each failure to plain steps',
  builder: (yargs) =>
    suiteOptions(yargs)
      .options({
        seeds: {
          ...TEXT,
          describe: 'How many seeds to try, from --seed on',
          defaultDescription: '100, or as many as fit the time budget',
          coerce: flag('seeds', wholeNumber(1, 1e9)),
        },
        'time-budget': {
          ...TEXT,
          describe: 'Try no more seeds after this much real time, as in 10min',
          coerce: flag('time-budget', parseDuration),
        },
        'shrink-time': {
          ...TEXT,
          default: '2min',
          describe: 'The real time allowed for shrinking each kind of failure',
          coerce: flag('shrink-time', parseDuration),
        },
      })
      .example('$0 explore --seeds 1000', 'Every scenario in features/, with seeds 1 to 1000')
      .example('$0 explore --time-budget 10min --parallel 4', 'As many seeds as four processes manage')
      .example('$0 explore --seeds 100000 --shard 2/8', 'Every eighth seed') as Argv<object> as Argv<ExploreOptions>,
  async handler(options) {
    process.exitCode = await (await import('../explore/explore.js')).explore(options);
  },
} satisfies CommandModule<object, ExploreOptions>;
