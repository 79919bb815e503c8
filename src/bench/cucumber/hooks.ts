// Joins the bench to cucumber: a Scenario for each of its test cases.
import type { DataTable, ITestCaseHookParameter, ITestStepHookParameter, IWorld } from '@cucumber/cucumber';
import { UserError } from '../../support/errors.js';
import { Bench } from '../bench.js';
import { BenchFailure, ScenarioFailure } from '../failure.js';
import { Scenario } from '../scenario.js';
import { settingsFrom } from '../settings.js';
import { builder } from './library.js';
import { outlineOf } from './outline.js';
import { running, scenarioOf, scenarios } from './running.js';
import type { Args, Step } from './step.js';
import { explainUndefined } from './suggest.js';
import { BenchWorld } from './world.js';

const cucumber = builder.methods;

/** The bench has a watchdog of its own, which knows a long wait from a hang. */
const NO_TIMEOUT = { timeout: -1 };
const OURS = { ...NO_TIMEOUT, wrapperOptions: { ours: true } };

export function install(steps: Step[]): void {
  cucumber.setWorldConstructor(BenchWorld);
  cucumber.setDefaultTimeout(NO_TIMEOUT.timeout);
  cucumber.setDefinitionFunctionWrapper((code: (...args: unknown[]) => unknown, options?: { ours?: boolean }) => {
    if (options?.ours) return code;
    return function (this: object, ...args: unknown[]) {
      const scenario = scenarios.get(this);
      if (!scenario) return code.apply(this, args);
      scenario.ranUsersCode = true;
      return scenario.guard(() => code.apply(this, args));
    };
  });
  cucumber.Before(OURS, before);
  cucumber.BeforeStep(OURS, function (this: IWorld, parameter) {
    return beforeStep(this, parameter, steps);
  });
  cucumber.AfterStep(OURS, afterStep);
  cucumber.After(OURS, function (this: IWorld, parameter) {
    return after(this, parameter, steps);
  });
  cucumber.AfterAll(OURS, () => Bench.closeAll());
  for (const step of steps) define(step);
}

function define({ expression, matches, hasTable, inside, arranges, run }: Step): void {
  // With no groups, cucumber has no arguments to convert, and so rounds no number.
  const pattern = new RegExp(expression.source.replace(/\(\?<\w+>/g, '(?:'), expression.flags);
  const options = { ...NO_TIMEOUT, wrapperOptions: { ours: true, matches } };
  const perform = (world: object, table?: string[][]): unknown => {
    const scenario = scenarioOf(world);
    const session = scenario.session!;
    const args = { ...expression.exec(scenario.outline.steps[scenario.step].text)!.groups, table } as Args;
    return scenario.guard(async () => {
      if (!inside || !session.replay) return void (await run(session, args));
      if (!arranges) session.sending = false;
      await session.replay.repeatVerdict();
    });
  };
  if (!hasTable) {
    return cucumber.defineStep(pattern, options, function (this: object) {
      return perform(this);
    });
  }
  cucumber.defineStep(pattern, options, function (this: object, table: DataTable) {
    return perform(this, table.raw());
  });
}

async function before(
  this: IWorld,
  { gherkinDocument, pickle }: ITestCaseHookParameter,
): Promise<'skipped' | undefined> {
  if (running.halted) return 'skipped';
  const given = (this.parameters as { hilbench?: object } | undefined)?.hilbench;
  const settings = settingsFrom(given ?? running.settings);
  settings.seed = running.seeds.get(pickle.id) ?? settings.seed;
  const scenario = new Scenario(outlineOf(gherkinDocument, pickle), settings);
  scenarios.set(this, scenario);
  running.begin(scenario);
  try {
    await scenario.begin();
  } catch (error) {
    if (error instanceof BenchFailure) running.halt(error.message);
    throw error;
  } finally {
    // With no steps it has failed or is skipped, and cucumber then calls no After hook.
    if (pickle.steps.length === 0) await scenario.end().finally(() => running.end(scenario));
  }
  if (running.halted) throw scenario.fail(new UserError(running.halted));
  return scenario.outcome?.status === 'skipped' ? 'skipped' : undefined;
}

async function beforeStep(
  world: IWorld,
  { pickleStep: { text, argument } }: ITestStepHookParameter,
  steps: Step[],
): Promise<void> {
  const scenario = scenarioOf(world);
  await scenario.beginStep();
  // Cucumber would only say that the number of arguments is wrong.
  const step = argument || text.endsWith(':') ? steps.find(({ matches }) => matches(text)) : undefined;
  if (!step || (step.hasTable && argument?.dataTable)) return;
  const cause = step.hasTable
    ? 'A table must follow this step, with a row for each field: | FIELD | VALUE |'
    : 'This step takes no table or text below it. A step that takes a table ends in "with:".';
  throw scenario.fail(new UserError(cause));
}

function afterStep(this: IWorld, { result, error }: ITestStepHookParameter): void {
  const status = `${result?.status}` as const;
  const cause: unknown =
    status === 'PENDING' ? new UserError('This step is pending: it is not written yet.') : (error ?? result?.message);
  scenarioOf(this).endStep(status === 'PASSED' ? 'passed' : status === 'SKIPPED' ? 'skipped' : 'failed', cause);
}

async function after(world: IWorld, { result }: ITestCaseHookParameter, steps: Step[]): Promise<void> {
  const scenario = scenarios.get(world);
  if (!scenario) return;
  const [status, message] = [`${result!.status}` as const, result!.message];
  if (status === 'UNDEFINED') failUndefined(scenario, steps);
  else if (status === 'AMBIGUOUS') scenario.fail(new UserError(message), scenario.step + 1);
  else if (status === 'SKIPPED') scenario.outcome ??= { status: 'skipped', message: 'A step or a hook skipped it.' };
  else if (status !== 'PASSED') scenario.fail(message ?? `It is ${status.toLowerCase()}.`);

  const outcome = await scenario.end().finally(() => running.end(scenario));
  if (outcome.status === 'failed' && status !== 'FAILED') throw new ScenarioFailure(outcome.message!);
}

function failUndefined(scenario: Scenario, steps: Step[]): void {
  const { outline } = scenario;
  const index = outline.steps.findIndex(
    ({ text }, place) => place > scenario.step && !steps.some(({ matches }) => matches(text)),
  );
  const { stepDefinitionConfigs = [] } = builder as unknown as {
    stepDefinitionConfigs?: { pattern: unknown }[];
  };
  const own = stepDefinitionConfigs.flatMap(({ pattern }) => (typeof pattern === 'string' ? [pattern] : []));
  scenario.fail(new UserError(explainUndefined(outline.steps[index]?.text ?? '', steps, own)), index);
}
