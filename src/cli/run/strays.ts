// Errors that a user's code leaves behind outside any scenario, such as a promise that is rejected after the last.
import { running } from '../../bench/cucumber/running.js';
import { causeOf } from '../../bench/failure.js';
import { printable } from '../style.js';

let stray: string | undefined;

/** The first such error that has not been told yet. Whoever takes it tells it. */
export function takeStrayError(): string | undefined {
  const taken = stray;
  stray = undefined;
  return taken;
}

export function watchForStrayErrors(): void {
  const note = (error: unknown): void => {
    if (running.scenario?.session) return;
    stray ??= `Outside any scenario, a model or a step left an error that nothing caught: ${causeOf(error)}`;
  };
  process.on('unhandledRejection', note).on('uncaughtException', note);
  process.on('exit', () => {
    if (stray === undefined) return;
    console.error(printable(stray));
    process.exitCode = 2;
  });
}
