// A process of `explore --parallel`. It is sent the options, and then one batch of trials after another.
import type { Trial } from '../../bench/explore/causes.js';
import { messageOf } from '../../support/errors.js';
import type { SuiteOptions } from '../run/options.js';
import { Trials, type Tally } from './trials.js';

let loaded: Promise<Trials> | undefined;

process.on('disconnect', () => process.exit());
process.on('message', ({ options, batch }: { options: SuiteOptions; batch: Trial[] }) => {
  void (loaded ??= Trials.load(options))
    .then((trials) => trials.tally(batch))
    .catch((error: unknown): Tally => ({ runs: 0, skipped: [], sightings: [], halted: messageOf(error) }))
    .then((tally) => process.send?.(tally, () => {}));
});
