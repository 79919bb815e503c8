import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Bench } from '../../bench/bench.js';
import { running } from '../../bench/cucumber/running.js';
import { causesOf, groupSightings, joinScenarios, type Cause, type Examiner } from '../../bench/explore/causes.js';
import { UserError } from '../../support/errors.js';
import { onFile, showPath } from '../../support/text-file.js';
import { plural } from '../../support/wording.js';
import type { Micros } from '../../time/duration.js';
import { Progress } from '../progress.js';
import { INTERRUPTED } from '../run/interrupt.js';
import { settingsOf, type SuiteOptions } from '../run/options.js';
import { paint } from '../style.js';
import { findingOf, showFinding } from './findings.js';
import { isSeeded } from './regression.js';
import { Sweep, type SweepPlan } from './sweep.js';
import { isFailure, Trials } from './trials.js';

export interface ExploreOptions extends SuiteOptions {
  seeds?: number;
  timeBudget?: Micros;
  shrinkTime: Micros;
}

const DEFAULT_SEEDS = 100;
const TICK_MS = 100;

/** Gives the exit status. Throws a UserError if the bench could not run. */
export async function explore(options: ExploreOptions): Promise<number> {
  const file = resolve(options.out, 'explore.json');
  // An older result must not outlive a run that cannot finish.
  onFile(file, () => {
    mkdirSync(options.out, { recursive: true });
    rmSync(file, { force: true });
  });
  const trials = await Trials.load(options);
  if (running.halted) throw new UserError(running.halted);
  if (trials.sources.length === 0) throw new UserError('No scenario ran: the paths, tags and names select none.');

  const sweep = new Sweep(trials, planOf(options, trials));
  const { total } = sweep;
  const startedAt = performance.now();
  let causes: Cause[];
  let seconds: number;
  try {
    const note = (): string => `${plural(total.runs, 'run')}, ${total.sightings.length} failed`;
    await showing('Exploring', () => [sweep.share, note()], sweep.run(options));
    seconds = (performance.now() - startedAt) / 1000;
    if (running.halted && running.halted !== INTERRUPTED) throw new UserError(running.halted);
    if (total.runs === 0 && total.skipped.length > 0) throw new UserError('No scenario ran: all were skipped.');
    causes = await findCauses(trials, sweep, options.shrinkTime);
  } finally {
    await Bench.closeAll();
  }

  const failures = causes.map((cause) => findingOf(cause, trials.sources, settingsOf(options)));
  const { runs, sightings } = total;
  const { target, shard } = options;
  const { seeds, complete } = sweep;
  const result = { format: 1, target, shard, seeds, complete, runs, failedRuns: sightings.length, failures };
  onFile(file, () => writeFileSync(file, `${JSON.stringify({ ...result, error: running.halted }, undefined, 2)}\n`));

  for (const finding of failures) console.log(showFinding(finding));
  const failed =
    sightings.length === 0 ? 'none failed' : `${sightings.length} failed, from ${plural(failures.length, 'cause')}`;
  const skipped = total.skipped.length > 0 ? `; ${plural(total.skipped.length, 'scenario')} skipped` : '';
  const summary = `${plural(runs, 'run')} over ${plural(seeds, 'seed')}: ${failed}${skipped}`;
  console.log(paint(failures.length > 0 ? 'red' : 'green', summary));
  if (!complete && !running.halted) console.log('The time budget ended the search.');
  if (!trials.sources.some(({ pickle }) => pickle.steps.some(isSeeded)))
    console.log(
      "No scenario has a seeded fault step, so only the models' own randomness varied. See `hilbench steps`.",
    );
  console.log(`${plural(Number((runs / seconds).toPrecision(3)), 'run')} a second. Result: ${showPath(file)}`);
  if (running.halted) console.error(running.halted);
  return running.halted && running.halted !== INTERRUPTED
    ? 2
    : Number(failures.length > 0 || running.halted !== undefined);
}

/** Shards take the seeds in turn, so each has every scenario and about the same work. */
function planOf({ seed, seeds, timeBudget, shard, parallel }: ExploreOptions, { suite }: Trials): SweepPlan {
  return {
    first: seed + (shard ? shard.index - 1 : 0),
    stride: shard?.total ?? 1,
    last: seed - 1 + (seeds ?? (timeBudget === undefined ? DEFAULT_SEEDS : Infinity)),
    budgetMs: (timeBudget ?? Infinity) / 1000,
    processes: suite.processesFor(parallel),
  };
}

function findCauses(trials: Trials, { total }: Sweep, shrinkTime: Micros): Promise<Cause[]> {
  let runs = 0;
  const examiner: Examiner = {
    async run(trial) {
      runs++;
      return running.halted ? undefined : (await trials.run([trial])).find(isFailure);
    },
    startTimer() {
      const deadline = performance.now() + shrinkTime / 1000;
      return () => running.halted !== undefined || performance.now() >= deadline;
    },
  };
  const groups = groupSightings(total.sightings);
  const found: Cause[][] = [];
  const work = async (): Promise<Cause[]> => {
    for (const group of groups) found.push(await causesOf(group, examiner));
    return joinScenarios(found.flat());
  };
  return showing('Shrinking', () => [found.length / groups.length, plural(runs, 'run')], work());
}

async function showing<T>(label: string, status: () => [share: number, note: string], work: Promise<T>): Promise<T> {
  const progress = new Progress(label, 1);
  const ticker = setInterval(() => progress.update(...status()), TICK_MS);
  try {
    return await work;
  } finally {
    clearInterval(ticker);
    progress.clear();
  }
}
