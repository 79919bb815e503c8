// Tries the seeds, in this process and in any workers, until they or the time run out.
import { fork } from 'node:child_process';
import { running } from '../../bench/cucumber/running.js';
import type { Trial } from '../../bench/explore/causes.js';
import { packagePath } from '../../support/package.js';
import type { SuiteOptions } from '../run/options.js';
import type { Tally, Trials } from './trials.js';

/** Batches are sized to take about this long, so that progress shows and the time budget is kept. */
const BATCH_MS = 250;
const LARGEST_BATCH = 500;
const MOST_MESSAGES_KEPT = 10_000;

export interface SweepPlan {
  /** Seeds go from `first`, by `stride`, up to `last`. */
  first: number;
  stride: number;
  last: number;
  budgetMs: number;
  processes: number;
}

export class Sweep {
  readonly total: Tally = { runs: 0, skipped: [], sightings: [] };
  private readonly startedAt = performance.now();
  private readonly planned: number;
  private handedOut = 0;
  private done = 0;

  constructor(
    private readonly trials: Trials,
    private readonly plan: SweepPlan,
  ) {
    this.planned = Math.max(Math.floor((plan.last - plan.first) / plan.stride) + 1, 0) * trials.sources.length;
  }

  /** From 0 to 1, by the seeds or by the time, whichever will end it. */
  get share(): number {
    return Math.max(this.done / this.planned, (performance.now() - this.startedAt) / this.plan.budgetMs);
  }

  /** How many seeds every scenario has been run with. */
  get seeds(): number {
    return Math.floor(this.done / this.trials.sources.length);
  }

  get complete(): boolean {
    return this.done === this.planned;
  }

  async run(options: SuiteOptions): Promise<void> {
    const workers = Array.from({ length: Math.min(this.plan.processes, this.planned || 1) - 1 }, () =>
      startWorker(options),
    );
    try {
      await Promise.all([
        this.feed((batch) => this.trials.tally(batch)),
        ...workers.map(({ tally }) => this.feed(tally)),
      ]);
    } finally {
      for (const { stop } of workers) stop();
    }
  }

  private async feed(tally: (batch: Trial[]) => Promise<Tally>): Promise<void> {
    const { total } = this;
    for (let size = 1, batch = this.take(size); batch.length > 0; batch = this.take(size)) {
      const start = performance.now();
      const { runs, skipped, sightings, halted } = await tally(batch);
      total.runs += runs;
      total.skipped = [...new Set([...total.skipped, ...skipped])];
      for (const sighting of sightings)
        total.sightings.push(
          total.sightings.length < MOST_MESSAGES_KEPT ? sighting : { ...sighting, message: undefined },
        );
      if (halted !== undefined) return running.halt(halted);
      this.done += batch.length;
      const fitting = Math.floor((batch.length * BATCH_MS) / (performance.now() - start));
      size = Math.max(Math.min(fitting, 4 * size, LARGEST_BATCH), 1);
    }
  }

  private take(size: number): Trial[] {
    const { first, stride, budgetMs } = this.plan;
    const scenarios = this.trials.sources.length;
    // However short the budget, every scenario runs once: none may pass untried.
    const outOfTime = performance.now() - this.startedAt >= budgetMs || this.total.skipped.length === scenarios;
    const end = running.halted ? 0 : Math.min(this.planned, outOfTime ? scenarios : Infinity);
    return Array.from({ length: Math.min(size, end - this.handedOut) }, () => {
      const index = this.handedOut++;
      return { scenario: index % scenarios, seed: first + stride * Math.floor(index / scenarios) };
    });
  }
}

function startWorker(options: SuiteOptions): { tally(batch: Trial[]): Promise<Tally>; stop(): void } {
  const child = fork(packagePath('dist/src/cli/explore/worker.js'));
  const lost = (why: string): Tally => ({ runs: 0, skipped: [], sightings: [], halted: `A worker was lost: ${why}` });
  let answer: (tally: Tally) => void = () => {};
  child.on('message', (tally: Tally) => answer(tally));
  child.on('error', ({ message }) => answer(lost(message)));
  child.on('exit', (status, signal) => answer(lost(`it ended with ${signal ?? `status ${status}`}.`)));
  return {
    tally: (batch) => new Promise((resolve) => ((answer = resolve), child.send({ options, batch }))),
    stop: () => child.connected && child.disconnect(),
  };
}
