// Runs scenarios through cucumber, with the steps loaded once.
import { pathToFileURL } from 'node:url';
import type { IRunOptions, ISourcesCoordinates, ISupportCodeLibrary } from '@cucumber/cucumber/api';
import { Bench } from '../../bench/bench.js';
import { causeOf } from '../../bench/failure.js';
import { loadSupport, runCucumber } from '../../bench/cucumber/library.js';
import { running } from '../../bench/cucumber/running.js';
import type { RunSettings } from '../../bench/settings.js';
import { messageOf, UserError } from '../../support/errors.js';
import { packagePath } from '../../support/package.js';
import type { Source } from './features.js';
import { loadError } from './load-error.js';
import { stepFiles } from './paths.js';
import { choice } from './plugin.js';
import { Tracker, type RunListener } from './tracker.js';

/** Cucumber keeps all that it has run, so a large suite goes through it in parts of this many scenarios. */
const BATCH = 250;

export interface How extends RunListener {
  parallel?: number;
  /** Cucumber's formatters. */
  formats?: IRunOptions['formats'];
}

const own = (file: string): string => packagePath('dist/src/cli/run', file);
const ownUrl = (file: string): string => pathToFileURL(own(file)).href;

/** Cucumber takes every path for a glob pattern. */
const literal = (path: string): string => path.replace(/[[*?(]/g, '[$&]');

function coordinates(paths = [own('empty.feature')]): ISourcesCoordinates {
  return { paths: paths.map(literal), defaultDialect: 'en', names: [], tagExpression: '', order: 'defined' };
}

interface Definition {
  options: { wrapperOptions?: { matches?(text: string): boolean } };
  expression: { match(text: string): unknown[] | null };
}

/** Cucumber would compile and try every built-in step on each line, which takes longer than a short run itself. */
function quickened(support: ISupportCodeLibrary): ISupportCodeLibrary {
  for (const { options, expression } of (support as { stepDefinitions?: Definition[] }).stepDefinitions ?? []) {
    const matches = options.wrapperOptions?.matches;
    if (matches) expression.match = (text) => (matches(text) ? [] : null);
  }
  return support;
}

export class Suite {
  private constructor(
    readonly bench: Bench,
    private readonly support: ISupportCodeLibrary,
  ) {}

  /** Reads the bench file, and loads the built-in steps and the user's. Once for each process. */
  static async load(settings: RunSettings): Promise<Suite> {
    const bench = Bench.for(settings);
    const users = stepFiles(bench.file);
    const imports = [
      own('interrupt.js'),
      packagePath('dist/steps/index.js'),
      ...(users.length > 0 ? [own('typescript.js'), ...users] : []),
    ];
    try {
      return new Suite(
        bench,
        quickened(await loadSupport({ sources: coordinates(), support: { importPaths: imports.map(literal) } })),
      );
    } catch (error) {
      throw await loadError(error, users);
    }
  }

  /** How many processes can run scenarios. It tells the user if that is fewer than they asked for. */
  processesFor(parallel: number): number {
    if (parallel === 1 || this.bench.boardSpecs.size === 0) return parallel;
    console.error('The scenarios share real devices, so they take turns: --parallel has no effect.');
    return 1;
  }

  /** Resolves to whether cucumber saw only success. */
  async run(settings: RunSettings, sources: Iterable<Source>, how: How = {}): Promise<boolean> {
    running.settings = settings;
    // Workers and formatters last for one run of cucumber.
    const size = how.formats || (how.parallel ?? 1) > 1 ? Infinity : BATCH;
    let support: object = this.support;
    let batch: Source[] = [];
    let success = true;
    for (const source of sources) {
      if (batch.length === size) {
        success =
          (await this.runBatch(settings, batch, { ...support, afterTestRunHookDefinitions: [] }, how)) && success;
        support = { ...support, beforeTestRunHookDefinitions: [] };
        batch = [];
      }
      if (running.halted) break;
      batch.push(source);
    }
    return (await this.runBatch(settings, batch, support, how)) && success;
  }

  private async runBatch(settings: RunSettings, batch: Source[], support: object, how: How): Promise<boolean> {
    const { parallel = 1, formats } = how;
    const tracker = new Tracker(how);
    // Cucumber's formatters describe only scenarios that it has read itself.
    const placeOf = ({ pickle, location }: Source): string => `${pickle.uri}:${location.line}`;
    const places = new Set(formats && batch.map(placeOf));
    choice.choose = (read) => {
      const chosen = formats ? read.filter((source) => places.has(placeOf(source))) : batch;
      tracker.expect(chosen);
      return chosen;
    };
    const options: IRunOptions = {
      sources: coordinates(places.size > 0 ? [...new Set(batch.map(({ pickle }) => pickle.uri))] : undefined),
      support: support as ISupportCodeLibrary,
      plugins: { specifiers: [ownUrl('plugin.js')], options: {} },
      runtime: {
        dryRun: false,
        failFast: false,
        filterStacktraces: false,
        parallel: parallel > 1 ? parallel : 0,
        retry: 0,
        retryTagFilter: '',
        strict: true,
        worldParameters: JSON.parse(
          JSON.stringify({ hilbench: settings }),
        ) as IRunOptions['runtime']['worldParameters'],
      },
      formats: {
        files: {},
        options: {},
        ...formats,
        stdout: formats?.stdout || ownUrl('silent-formatter.js'),
        publish: false,
      },
    };
    try {
      return (await runCucumber(options, {}, tracker.onMessage)).success;
    } catch (error) {
      const { cause } = error as Error;
      // Cucumber says BeforeAll of both.
      const message = messageOf(error).replace(
        /^a BeforeAll hook errored, process exiting/,
        'A BeforeAll or AfterAll hook failed',
      );
      throw new UserError(cause === undefined ? message : `${message}\n${causeOf(cause)}`);
    }
  }
}
