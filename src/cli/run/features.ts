// Reads the feature files and selects their scenarios. Cucumber could, but it reads only UTF-8, passes over a
// path that names nothing, and keeps every scenario in memory.
import { relative } from 'node:path';
import type { IFilterablePickle } from '@cucumber/cucumber/api';
import { generateMessages } from '@cucumber/gherkin';
import parseTags from '@cucumber/tag-expressions';
import { outlineOf, placeOf } from '../../bench/cucumber/outline.js';
import { messageOf, UserError } from '../../support/errors.js';
import { readTextFile, refuseOversize, withPlainSpaces } from '../../support/text-file.js';
import { refuseEmptyExamples, refuseMisspeltColumns, refuseSwallowedSteps } from './lint.js';
import type { SuiteOptions } from './options.js';
import { featureFiles } from './paths.js';

const MOST_LINES = 60_000;
const LONGEST_LINE = 20_000;

/** A scenario as cucumber runs it. */
export type Source = IFilterablePickle;

export type Selection = Pick<SuiteOptions, 'paths' | 'tags' | 'name' | 'shard'>;

type MediaType = Parameters<typeof generateMessages>[2];

export class Features implements Iterable<Source> {
  /** How many were selected before the shard took its part. Known once they have been gone through. */
  selected = 0;
  private readonly files: { uri: string; text: string; lines: number[] | undefined }[];
  private readonly fits: (source: Source) => boolean;
  private ids = 0;

  /** `folder` is the bench file's. `only` narrows the selection further. */
  constructor(
    private readonly selection: Selection,
    folder: string,
    only: (source: Source) => boolean = () => true,
  ) {
    const { paths, tags = [], name } = selection;
    this.files = [...featureFiles(paths, folder)].map(([path, lines]) => ({
      uri: relative('.', path),
      text: readFeature(path),
      lines,
    }));
    const expressions = tags.map(tagExpression);
    this.fits = (source) =>
      expressions.every((expression) => expression.evaluate(source.pickle.tags.map((tag) => tag.name))) &&
      (name?.some((wanted) => hasName(source.pickle.name, wanted)) ?? true) &&
      only(source);
  }

  /** Parses a file at a time, so that a large suite is never in memory as a whole. Throws a UserError. */
  *[Symbol.iterator](): Iterator<Source> {
    const { index, total } = this.selection.shard ?? { index: 1, total: 1 };
    this.selected = 0;
    for (const { uri, text, lines } of this.files) {
      const sources = this.parse(uri, text);
      for (const source of (lines ? onLines(sources, lines, uri) : sources).filter(this.fits)) {
        if (this.selected++ % total === index - 1) yield source;
      }
    }
  }

  private parse(uri: string, text: string): Source[] {
    const mediaType = `text/x.cucumber.gherkin+${/\.md$/i.test(uri) ? 'markdown' : 'plain'}` as MediaType;
    const newId = (): string => String(this.ids++);
    const [{ parseError, gherkinDocument }, ...pickles] = generateMessages(text, uri, mediaType, {
      includeGherkinDocument: true,
      includePickles: true,
      newId,
    });
    if (!gherkinDocument)
      throw UserError.at(uri, parseError?.source.location?.line, explain(parseError?.message ?? ''));
    refuseSwallowedSteps(gherkinDocument, text);
    refuseEmptyExamples(gherkinDocument);
    refuseMisspeltColumns(gherkinDocument);
    return pickles.map(({ pickle }) => ({
      gherkinDocument,
      pickle: pickle!,
      location: placeOf(gherkinDocument, pickle!.astNodeIds.at(-1)!),
    }));
  }
}

function readFeature(path: string): string {
  const text = readTextFile(path);
  refuseOversize(path, text, MOST_LINES, LONGEST_LINE);
  return withPlainSpaces(text);
}

function tagExpression(text: string): ReturnType<typeof parseTags> {
  try {
    return parseTags(text);
  } catch (error) {
    throw new UserError(`--tags: ${messageOf(error)}`);
  }
}

/** As plain text, or as a regular expression if it is one. */
function hasName(name: string, wanted: string): boolean {
  try {
    return name.includes(wanted) || new RegExp(wanted).test(name);
  } catch {
    return false;
  }
}

/** A line may be that of a scenario, of a row of its examples, or of one of its steps. */
function onLines(sources: Source[], lines: number[], uri: string): Source[] {
  const linesOf = sources.map(({ gherkinDocument, pickle }) => [
    ...pickle.astNodeIds.map((id) => placeOf(gherkinDocument, id).line),
    ...outlineOf(gherkinDocument, pickle).steps.map(({ line }) => line),
  ]);
  const empty = lines.find((line) => !linesOf.some((own) => own.includes(line)));
  if (empty !== undefined) throw UserError.at(uri, empty, 'no scenario is on this line');
  return sources.filter((_, index) => lines.some((line) => linesOf[index].includes(line)));
}

function explain(parseError: string): string {
  const text = parseError.replace(/^\(\d+:\d+\): /, '');
  const got = /^expected: .*?, got '(.*)'$/s.exec(text)?.[1];
  if (got === undefined) return text;
  return `Cannot read "${got.slice(0, 100)}". A line begins with Feature:, Scenario:, Given, When, Then, And or the like, in that letter case.`;
}
