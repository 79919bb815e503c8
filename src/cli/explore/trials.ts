// Runs any list of trials in one run of cucumber, which costs more to start than a short scenario does to run.
import { running, type ScenarioObserver } from '../../bench/cucumber/running.js';
import { sightingOf, type Failure, type Sighting, type Trial } from '../../bench/explore/causes.js';
import { drawnIn } from '../../bench/faults/draws.js';
import type { RunSettings } from '../../bench/settings.js';
import { UserError } from '../../support/errors.js';
import { Features, type Source } from '../run/features.js';
import { settingsOf, type SuiteOptions } from '../run/options.js';
import { Suite } from '../run/suite.js';
import { withFaults } from './regression.js';

export type Verdict = 'passed' | 'skipped' | Failure;

/** What came of a batch. Plain data, since a worker sends it. */
export interface Tally {
  runs: number;
  /** Scenarios that are skipped on this target. */
  skipped: number[];
  sightings: Sighting[];
  /** Why no more can run. */
  halted?: string;
}

export class Trials {
  private constructor(
    readonly suite: Suite,
    private readonly settings: RunSettings,
    readonly sources: readonly Source[],
  ) {}

  static async load(options: SuiteOptions): Promise<Trials> {
    const settings = settingsOf(options);
    const suite = await Suite.load(settings);
    const { paths, tags, name } = options;
    return new Trials(suite, settings, [...new Features({ paths, tags, name }, suite.bench.file.folder)]);
  }

  /** Gives fewer verdicts than there are trials if the run is halted. */
  async run(trials: Trial[]): Promise<Verdict[]> {
    const chosen = trials.map(({ scenario, seed, faults }, index) => {
      const source = this.sources[scenario];
      const pickle = { ...(faults ? withFaults(source.pickle, faults) : source.pickle), id: `trial ${index}` };
      running.seeds.set(pickle.id, seed);
      return { ...source, pickle };
    });
    const verdicts: Verdict[] = [];
    const observer: ScenarioObserver = {
      end({ outcome, session }) {
        const { status, message = '', cause = message } = outcome!;
        if (running.halted) return;
        verdicts.push(status === 'failed' ? { message, cause, drawn: session ? drawnIn(session) : [] } : status);
      },
    };
    running.observers.add(observer);
    try {
      const success = await this.suite.run(this.settings, chosen);
      const accountedFor = verdicts.length === trials.length && (success || verdicts.some(isFailure));
      if (!accountedFor && !running.halted) throw new UserError('A hook failed outside any scenario.');
    } finally {
      running.observers.delete(observer);
      running.seeds.clear();
    }
    return verdicts;
  }

  async tally(trials: Trial[]): Promise<Tally> {
    const tally: Tally = { runs: 0, skipped: [], sightings: [] };
    for (const [index, verdict] of (await this.run(trials)).entries()) {
      if (verdict === 'skipped') tally.skipped.push(trials[index].scenario);
      else tally.runs++;
      if (isFailure(verdict)) tally.sightings.push(sightingOf(trials[index], verdict));
    }
    return { ...tally, halted: running.halted };
  }
}

export const isFailure = (verdict: Verdict | undefined): verdict is Failure => typeof verdict === 'object';
