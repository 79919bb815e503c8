import { join } from 'node:path';
import { messageOf, UserError } from '../support/errors.js';
import { seconds, type Micros } from '../time/duration.js';
import { TRACE_FORMAT, type Status, type TracedScenario, type TraceHeader } from '../trace/format.js';
import { traceName } from '../trace/run-folder.js';
import { TraceWriter } from '../trace/writer.js';
import { assemble, plan, prepareBoards, tracedDevices } from './assemble.js';
import { Bench } from './bench.js';
import { BenchFailure, causeOf, failureMessage, ScenarioFailure } from './failure.js';
import { INPUT_DELAY } from './expect/seek.js';
import type { Replay } from './replay/replay.js';
import type { Session } from './session.js';
import { repeatCommand, type RunSettings } from './settings.js';
import { supervise } from './supervise.js';

const STEP_TIMEOUT = seconds(60);

const missingAwait = (who: string): UserError =>
  new UserError(`${who} ended before its send, wait or expectation did. Is an await missing?`);

export interface Outcome {
  status: Status;
  /** The whole text of a failure, or why it was skipped. */
  message?: string;
  /** Of a failure: the step, if it was in one, and the explanation alone. */
  step?: number;
  cause?: string;
}

/** One run of one scenario, from its first line in the trace to its verdict. It knows nothing of cucumber. */
export class Scenario {
  /** Absent if the scenario was skipped, or could not start. */
  session: Session | undefined;
  /** Set by the first failure, or by a skip. */
  outcome: Outcome | undefined;
  /** The step that runs, or last ran. */
  step = -1;
  /** Sends, waits and expectations of a user's step that have not ended yet. */
  openActions = 0;
  /** Whether the step that runs is a user's own. */
  ranUsersCode = false;
  private inStep = false;
  private openAfterStep = 0;
  private stepTimeout: Micros = STEP_TIMEOUT;
  private header: TraceHeader;
  private readonly tracePath: string | undefined;

  constructor(
    readonly outline: TracedScenario,
    readonly settings: RunSettings,
  ) {
    const { target, seed, out } = settings;
    const repeat = repeatCommand(settings, outline.feature, outline.line);
    this.header = {
      format: TRACE_FORMAT,
      scenario: outline,
      target,
      clock: 'sim',
      seed,
      tolerance: 0,
      repeat,
      devices: {},
      machines: [],
    };
    this.tracePath = out === undefined ? undefined : join(out, traceName(outline.feature, outline.line));
  }

  /** Leaves `outcome` set if the scenario is to be skipped. Throws a ScenarioFailure. */
  async begin(): Promise<void> {
    const unusable = (error: unknown): never => {
      this.outcome = { status: 'failed', message: causeOf(error), cause: causeOf(error) };
      throw new BenchFailure(causeOf(error));
    };
    const bench = await Promise.resolve(this.settings)
      .then((settings) => Bench.for(settings))
      .catch(unusable);
    const recording = await bench.recording().catch(unusable);
    try {
      const names = bench.devicesFor(this.outline.tags);
      const replay = recording?.replayOf(this.outline);
      this.settle(bench, names, replay);
      if (this.outcome) return;
      if (this.outline.steps.length === 0)
        throw new UserError('This scenario has no steps, so it would check nothing.');

      const planned = await plan(bench, names, replay).catch(unusable);
      const { clock, seed, tolerance } = this.header;
      const options = {
        realTime: clock === 'wall',
        folder: bench.file.folder,
        seed,
        tolerance,
        tracePath: this.tracePath,
        replay,
      };
      const session = await assemble(planned, options, (made) => (this.session = made)).catch(unusable);
      session.trace.begin({ ...this.header, devices: tracedDevices(session), machines: session.inside.machines() });
      await prepareBoards(session, planned);
    } catch (error) {
      throw error instanceof BenchFailure ? error : this.fail(error);
    }
  }

  async beginStep(): Promise<void> {
    const session = this.session!;
    this.step++;
    this.inStep = true;
    this.ranUsersCode = false;
    // What goes wrong on the way shows in the step itself.
    await session.replay?.beginStep(this.outline.steps[this.step]?.text).catch(() => {});
    const t = session.clock.now;
    session.catchUp(t);
    session.trace.write({ t, type: 'step', index: this.step });
  }

  /** Runs a step or a hook, so that it cannot outlast a failure of the scenario, nor hang. Throws a ScenarioFailure. */
  guard(code: () => unknown): unknown {
    let result: unknown;
    try {
      result = code();
    } catch (error) {
      throw this.fail(error);
    }
    if (!this.session || typeof (result as PromiseLike<unknown> | undefined)?.then !== 'function') return result;
    return supervise(this.session, result as PromiseLike<unknown>, this.stepTimeout).catch((error: unknown) => {
      throw this.fail(error);
    });
  }

  /** Throws if a step that seemed to pass did not. */
  endStep(status: Status, error?: unknown): void {
    const { timeline, trace, clock } = this.session!;
    const t = clock.now;
    if (status === 'passed') this.session!.catchUp(t);
    const unawaited = this.ranUsersCode && this.openActions > 0;
    const hidden = timeline.failure ?? (unawaited ? missingAwait('This step') : undefined);
    const failure = status === 'failed' ? this.fail(timeline.failure ?? error) : hidden && this.fail(hidden);
    trace.write({
      t,
      type: 'stepEnd',
      index: this.step,
      status: failure ? 'failed' : status,
      cause: failure && this.outcome?.cause,
    });
    trace.flush();
    this.inStep = false;
    this.openAfterStep = this.openActions;
    if (failure && status !== 'failed') throw failure;
  }

  /** Notes the first failure, and gives its whole message. */
  fail(error: unknown, step = this.inStep ? this.step : undefined): ScenarioFailure {
    if (this.outcome?.status !== 'failed') {
      const cause = causeOf(error);
      const message = failureMessage(this.header, step, cause, this.session?.recent.lines() ?? []);
      this.outcome = { status: 'failed', message, step, cause };
    }
    return new ScenarioFailure(this.outcome.message!);
  }

  /** Makes the last checks, stops everything and ends the trace. */
  async end(): Promise<Outcome> {
    const { session } = this;
    if (!session) {
      this.endTrace(new TraceWriter(this.tracePath), 0);
      return this.outcome!;
    }

    if (!this.outcome && this.openActions > this.openAfterStep) this.fail(missingAwait('A hook'));
    if (!this.outcome) await finalChecks(session).catch((error: unknown) => this.fail(error));
    const t = session.clock.now;
    if (!this.outcome) session.catchUp(t);
    await session.timeline.stop();
    for (const cleanUp of session.cleanUps)
      await (async () => cleanUp())().catch((error: unknown) => this.fail(new UserError(messageOf(error))));
    session.trace.flush();
    if (session.timeline.failure) this.fail(session.timeline.failure);
    this.endTrace(session.trace, t);
    // A pass that is not on record is none.
    if (session.timeline.failure) this.fail(session.timeline.failure);
    return (this.outcome ??= { status: 'passed' });
  }

  /** Ends the trace at once, for a process that cannot go on after the scenario's failure. Gives the message. */
  abandon(): string {
    const { timeline, trace, clock } = this.session!;
    const { message } = this.fail(timeline.failure);
    this.endTrace(trace, clock.now);
    return message;
  }

  private endTrace(trace: TraceWriter, t: Micros): void {
    const { session } = this;
    const { status, message } = this.outcome ?? { status: 'passed' };
    const worstLag = session?.live ? session.lag.worst : undefined;
    // It has not begun if the scenario could not start.
    trace.begin(this.header);
    trace.write({ t, type: 'end', status, message, worstLag, tolerated: session?.tolerated || undefined });
    trace.close();
  }

  /** Decides on the clock and the tolerance, and whether the scenario runs at all. */
  private settle(bench: Bench, names: string[], replay: Replay | undefined): void {
    this.stepTimeout = bench.file.stepTimeout ?? STEP_TIMEOUT;
    if (replay) {
      const { target, clock, seed, tolerance, repeat } = replay.header;
      this.header = { ...this.header, target, clock, seed, tolerance: this.settings.tolerance ?? tolerance, repeat };
      if (replay.script.end?.status === 'skipped')
        this.outcome = { status: 'skipped', message: replay.script.end.message };
      return;
    }
    const realTime = bench.inRealTime(names);
    this.header = { ...this.header, clock: realTime ? 'wall' : 'sim', tolerance: bench.tolerance };
    const [tag, reason] = realTime ? ['@sim', 'the wall clock'] : ['@hardware', 'the simulated clock'];
    if (this.outline.tags.some((one) => one.toLowerCase() === tag)) {
      this.outcome = { status: 'skipped', message: `It is tagged ${tag}, and this run is on ${reason}.` };
    }
  }
}

/** What is already on its way in still counts, so that the last instant can break an invariant too. */
async function finalChecks(session: Session): Promise<void> {
  await session.replay?.endSteps();
  session.checkHealth();
  for (const check of session.finalChecks) await check();
  await session.replay?.beginStep(undefined);
  await session.timeline.until(session.clock.now + (session.live ? INPUT_DELAY : 0));
  session.checkHealth();
  session.replay?.requireAllSent();
}
