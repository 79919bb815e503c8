import type { runCucumber } from '@cucumber/cucumber/api';
import type { Source } from './features.js';

type Envelope = Parameters<NonNullable<Parameters<typeof runCucumber>[2]>>[0];

export interface RunListener {
  started?(source: Source): void;
  /** `problem` is what cucumber saw go wrong, if anything. */
  finished?(source: Source, realMs: number, problem: string | undefined): void;
  /** The bench cannot run. */
  broke?(message: string): void;
}

/** Follows the messages of one run of cucumber, which come from its workers too. */
export class Tracker {
  private readonly byId = new Map<string, Source>();
  private readonly running = new Map<string, { source: Source; since: number; problem?: string }>();

  constructor(private readonly listener: RunListener) {}

  expect(sources: readonly Source[]): void {
    for (const source of sources) this.byId.set(source.pickle.id, source);
  }

  readonly onMessage = ({ testCase, testCaseStarted, testStepFinished, testCaseFinished }: Envelope): void => {
    if (testCase) this.byId.set(testCase.id, this.byId.get(testCase.pickleId)!);
    if (testCaseStarted) {
      const source = this.byId.get(testCaseStarted.testCaseId)!;
      this.running.set(testCaseStarted.id, { source, since: performance.now() });
      this.listener.started?.(source);
    }
    if (testStepFinished?.testStepResult.status === 'FAILED') {
      const { exception, message } = testStepFinished.testStepResult;
      const problem = exception?.message ?? message ?? 'A step failed.';
      this.running.get(testStepFinished.testCaseStartedId)!.problem ??= problem;
      if (exception?.type === 'BenchFailure') this.listener.broke?.(problem);
    }
    if (testCaseFinished) {
      const { source, since, problem } = this.running.get(testCaseFinished.testCaseStartedId)!;
      this.listener.finished?.(source, Math.round((performance.now() - since) * 10) / 10, problem);
    }
  };
}
