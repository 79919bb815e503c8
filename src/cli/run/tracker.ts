import { outlineOf, type GherkinDocument, type Pickle } from '../../bench/cucumber/outline.js';
import type { RunManifest } from '../../trace/format.js';
import { traceName } from '../../trace/run-folder.js';
import type { Envelope } from './suite.js';

export type Entry = RunManifest['scenarios'][number];

export interface RunListener {
  /** Before the first scenario. */
  planned(): void;
  started(entry: Entry): void;
  /** `problem` is what cucumber saw go wrong, if anything. */
  finished(entry: Entry, problem: string | undefined): void;
  /** The bench cannot run. */
  broke(message: string): void;
}

/** Follows cucumber's messages, and keeps the list of scenarios. */
export class Tracker {
  readonly entries: Entry[] = [];
  private readonly documents = new Map<string | undefined, GherkinDocument>();
  private readonly pickles = new Map<string, Pickle>();
  private readonly byCase = new Map<string, Entry>();
  private readonly under = new Map<string, { entry: Entry; since: number; problem?: string }>();
  private begun = false;

  constructor(private readonly listener: RunListener) {}

  /** How many scenarios the feature files hold, selected or not. */
  get known(): number {
    return this.pickles.size;
  }

  readonly onMessage = ({
    gherkinDocument,
    pickle,
    testCase,
    testCaseStarted,
    testStepFinished,
    testCaseFinished,
  }: Envelope): void => {
    if (gherkinDocument) this.documents.set(gherkinDocument.uri, gherkinDocument);
    if (pickle) this.pickles.set(pickle.id, pickle);
    if (testCase) this.plan(testCase.id, this.pickles.get(testCase.pickleId)!);
    if (testCaseStarted) {
      if (!this.begun) this.listener.planned();
      this.begun = true;
      const entry = this.byCase.get(testCaseStarted.testCaseId)!;
      this.under.set(testCaseStarted.id, { entry, since: performance.now() });
      this.listener.started(entry);
    }
    if (testStepFinished?.testStepResult.status === 'FAILED') {
      const { exception, message } = testStepFinished.testStepResult;
      const problem = exception?.message ?? message ?? 'A step failed.';
      this.under.get(testStepFinished.testCaseStartedId)!.problem ??= problem;
      if (exception?.type === 'BenchFailure') this.listener.broke(problem);
    }
    if (testCaseFinished) {
      const { entry, since, problem } = this.under.get(testCaseFinished.testCaseStartedId)!;
      this.under.delete(testCaseFinished.testCaseStartedId);
      entry.realMs = Math.round((performance.now() - since) * 10) / 10;
      this.listener.finished(entry, problem);
    }
  };

  private plan(id: string, pickle: Pickle): void {
    const { feature, line, name } = outlineOf(this.documents.get(pickle.uri)!, pickle);
    const entry = { feature, line, name, trace: traceName(feature, line) };
    this.entries.push(entry);
    this.byCase.set(id, entry);
  }
}
