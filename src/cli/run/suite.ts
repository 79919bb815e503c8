// Runs feature files through cucumber, with the steps loaded once.
import { Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { loadSupport, runCucumber, type IRunOptions, type ISupportCodeLibrary } from '@cucumber/cucumber/api';
import { Bench } from '../../bench/bench.js';
import { causeOf } from '../../bench/cause.js';
import { running } from '../../bench/cucumber/running.js';
import type { RunSettings } from '../../bench/settings.js';
import { messageOf, UserError } from '../../support/errors.js';
import { showPath } from '../../support/text-file.js';
import { findSwallowedStep } from './lint.js';
import type { SuiteOptions } from './options.js';
import { featurePaths, literal, stepFiles } from './sources.js';

export type Envelope = Parameters<NonNullable<Parameters<typeof runCucumber>[2]>>[0];

export interface Selection extends Pick<SuiteOptions, 'paths' | 'tags' | 'name' | 'shard'> {
  parallel?: number;
  /** Cucumber's formatters. */
  formats?: IRunOptions['formats'];
  plugins?: IRunOptions['plugins'];
}

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const nowhere = (): Writable => new Writable({ write: (_chunk, _encoding, done) => done() });

export class Suite {
  private constructor(
    readonly bench: Bench,
    private readonly support: ISupportCodeLibrary,
  ) {}

  /** Reads the bench file, and loads the built-in steps and the user's. Once for each process. */
  static async load(settings: RunSettings): Promise<Suite> {
    const bench = Bench.for(settings);
    const own = stepFiles(bench.file);
    const importPaths = [
      here('interrupt.js'),
      here('../../../steps/index.js'),
      ...(own.length > 0 ? [here('typescript.js'), ...own] : []),
    ];
    const sources = {
      paths: [here('no-features')],
      defaultDialect: 'en',
      names: [],
      tagExpression: '',
      order: 'defined',
    } as const;
    const support = await loadSupport({
      sources: { ...sources, paths: [...sources.paths], names: [] },
      support: { importPaths: importPaths.map(literal) },
    }).catch((error: unknown) => {
      const [, file, line, cause] = /^(.+):(\d+):\d+: ERROR: (.*)$/m.exec(messageOf(error)) ?? [];
      throw file
        ? UserError.at(showPath(file), Number(line), cause)
        : new UserError(`Your steps could not be loaded: ${causeOf(error)}`);
    });
    return new Suite(bench, support);
  }

  /** Resolves to whether cucumber saw only success. Throws a UserError for a feature file that cannot be read. */
  async run(
    settings: RunSettings,
    selection: Selection,
    onMessage: (envelope: Envelope) => void = () => {},
  ): Promise<boolean> {
    const { paths, tags = [], name = [], shard, parallel = 1, formats } = selection;
    const mistakes: string[] = [];
    running.settings = settings;
    const options: IRunOptions = {
      sources: {
        defaultDialect: 'en',
        paths: featurePaths(paths, this.bench.file),
        names: name.flatMap(namePatterns),
        tagExpression: tags.map((expression) => `(${expression})`).join(' and '),
        order: 'defined',
        shard: shard && `${shard.index}/${shard.total}`,
      },
      support: this.support,
      plugins: selection.plugins,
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
      formats: formats ?? { stdout: '', files: {}, publish: false, options: {} },
    };
    const environment = { stdout: options.formats.stdout ? process.stdout : nowhere(), stderr: nowhere() };
    options.formats = { ...options.formats, stdout: options.formats.stdout || 'rerun' };

    const { success } = await runCucumber(options, environment, (envelope) => {
      const { parseError, gherkinDocument } = envelope;
      if (parseError) mistakes.push(explainParseError(parseError));
      const swallowed = gherkinDocument && findSwallowedStep(gherkinDocument);
      if (swallowed) running.halt(swallowed);
      onMessage(envelope);
    }).catch((error: unknown) => {
      const { cause } = error as Error;
      throw new UserError(cause === undefined ? messageOf(error) : `${messageOf(error)}\n${causeOf(cause)}`);
    });
    if (mistakes.length > 0) throw new UserError(mistakes.slice(0, 5).join('\n'));
    return success;
  }
}

/** A name matches as plain text, and as a regular expression if it is one. */
function namePatterns(name: string): string[] {
  const plain = name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  try {
    return [plain, new RegExp(name).source];
  } catch {
    return [plain];
  }
}

function explainParseError({ source, message }: NonNullable<Envelope['parseError']>): string {
  const text = message.replace(/^\(\d+:\d+\): /, '');
  const got = /^expected: .*, got '(.*)'$/s.exec(text)?.[1];
  const cause =
    got === undefined
      ? text
      : `Cannot read "${got.slice(0, 100)}". A line begins with Feature:, Scenario:, Given, When, Then, And or the like, in that letter case.`;
  return UserError.at(source.uri ?? '', source.location?.line, cause).message;
}
