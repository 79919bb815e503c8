// What runs in this process. It does not load cucumber, so that the command line can ask before the steps are loaded.
import { UserError } from '../../support/errors.js';
import { formatDuration } from '../../time/duration.js';
import { causeOf } from '../failure.js';
import type { Scenario } from '../scenario.js';
import type { RunSettings } from '../settings.js';

/** By cucumber's World, which need not be ours. */
export const scenarios = new WeakMap<object, Scenario>();

export function scenarioOf(world: object): Scenario {
  const scenario = scenarios.get(world);
  if (!scenario?.session)
    throw new UserError(
      'The bench is not running here: use it in a step, or in a hook of a scenario that is not skipped.',
    );
  return scenario;
}

export interface ScenarioObserver {
  /** Before it starts. */
  begin?(scenario: Scenario): void;
  /** Once its outcome is known. */
  end?(scenario: Scenario): void;
}

class Running {
  scenario: Scenario | undefined;
  /** For a World that keeps no parameters. */
  settings: RunSettings | undefined;
  /** By the id of its pickle, a scenario's own seed, so that one run of cucumber can try many. */
  readonly seeds = new Map<string, number>();
  /** Why no more scenarios are to start. */
  halted: string | undefined;
  readonly observers = new Set<ScenarioObserver>();

  begin(scenario: Scenario): void {
    this.scenario = scenario;
    process.on('unhandledRejection', this.onStrayError).prependListener('uncaughtException', this.onStrayError);
    for (const observer of this.observers) observer.begin?.(scenario);
  }

  end(scenario: Scenario): void {
    this.scenario = undefined;
    process.off('unhandledRejection', this.onStrayError).off('uncaughtException', this.onStrayError);
    for (const observer of this.observers) observer.end?.(scenario);
  }

  /** Fails the scenario that is running, and starts no other. */
  halt(reason: string): void {
    this.halted ??= reason;
    this.scenario?.session?.timeline.fail(new UserError(reason));
  }

  /** It is recorded as a crash, so that a replay fails too. */
  private readonly onStrayError = (error: unknown): void => {
    const session = this.scenario?.session;
    if (!session || [...session.devices.values()].some(({ host }) => host?.blame(error))) return;
    const when = formatDuration(session.clock.now);
    session.crash('', `At ${when}, a model or a step left an error that nothing caught: ${causeOf(error)}`);
  };
}

export const running = new Running();
