import {
  CST,
  isCollection,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  parseDocument,
  visit,
  type Document,
} from 'yaml';
import type { z } from 'zod';
import { messageOf, suggest, UserError } from './errors.js';
import { readTextFile, refuseOversize, showPath, withPlainSpaces } from './text-file.js';

export type YamlPath = readonly PropertyKey[];

/** The parser takes about a kilobyte for each, so the size of the file alone does not bound its memory. */
const MOST_VALUES = 250_000;
const MOST_LINES = 250_000;
const MOST_ALIASES = 10_000;
const DEEPEST = 200;
const TOO_DEEP = `Values nest deeper than the limit of ${DEEPEST}.`;

/** A YAML file that can say on which line each of its values stands. Integers beyond 2^53 are `bigint`. */
export class YamlFile {
  readonly data: unknown;
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(
    readonly path: string,
    text = readTextFile(path),
  ) {
    refuseOversize(path, text, MOST_LINES);
    if (hasTooManyValues(text))
      throw UserError.at(
        showPath(path),
        undefined,
        `the file has more than the limit of ${MOST_VALUES} keys and values`,
      );
    this.document = parseDocument(withPlainSpaces(text), {
      lineCounter: this.lines,
      intAsBigInt: true,
      merge: true,
      // Otherwise a label such as NULL or TRUE would lose its name.
      stringKeys: true,
      prettyErrors: false,
    });
    const [error] = this.document.errors;
    if (error) {
      const hint = /^Unexpected flow-\w+-start/.test(error.message) ? '. Put text that holds [ or { in quotes.' : '';
      throw this.errorAt(error.pos[0], error.code === 'RESOURCE_EXHAUSTION' ? TOO_DEEP : error.message + hint);
    }
    visit(this.document, {
      Scalar(_, node) {
        if (typeof node.value === 'bigint' && Number.isSafeInteger(Number(node.value))) node.value = Number(node.value);
      },
      Collection: (_, { range }, parents) => {
        if (parents.filter(isCollection).length >= DEEPEST) throw this.errorAt(range?.[0], TOO_DEEP);
      },
      Alias: (_, { source, range }, parents) => {
        if (parents.some((parent) => isCollection(parent) && parent.anchor === source))
          throw this.errorAt(range?.[0], `*${source} is inside &${source}, and a value cannot contain itself.`);
      },
    });
    try {
      this.data = this.document.toJS({ maxAliasCount: MOST_ALIASES });
    } catch (error) {
      const cause = messageOf(error);
      throw this.errorAt(
        0,
        /alias count/.test(cause)
          ? `An anchor is used more than the limit of ${MOST_ALIASES} times, counting aliases within aliases.`
          : cause,
      );
    }
  }

  /** An error on the line of the value at `path`, or of as much of the path as exists. */
  error(path: YamlPath, cause: string): UserError {
    let node: unknown = this.document.contents;
    let offset = 0;
    for (const part of path) {
      if (isMap(node)) {
        const pair = node.items.find(({ key }) => isScalar(key) && String(key.value) === String(part));
        if (isScalar(pair?.key)) offset = pair.key.range?.[0] ?? offset;
        node = pair?.value;
      } else if (isSeq(node)) {
        node = node.items[Number(part)];
        offset = (node as { range?: number[] } | undefined)?.range?.[0] ?? offset;
      }
    }
    return this.errorAt(offset, cause);
  }

  /** Runs `read`, and locates at `path` any mistake that it finds. */
  within<T>(path: YamlPath, read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw error instanceof UserError ? this.error(path, error.message) : error;
    }
  }

  /** The content, if it fits the schema. Use strict objects, so that a misspelt key is refused. */
  parse<T>(schema: z.ZodType<T>): T {
    const result = schema.safeParse(this.data, { error: describe, jitless: true });
    if (result.success) return result.data;
    const { path, message } = likeliest(result.error.issues, []);
    const key = path.findLast((part) => typeof part === 'string');
    throw this.error(path, message.replace(/^It /, key === undefined ? 'The file ' : `"${key}" `));
  }

  private errorAt(offset: number | undefined, cause: string): UserError {
    return UserError.at(showPath(this.path), this.lines.linePos(offset ?? 0).line || 1, cause);
  }
}

function hasTooManyValues(text: string): boolean {
  if (text.length <= MOST_VALUES) return false;
  let count = 0;
  for (const token of new Lexer().lex(text)) {
    if (/scalar|alias|start|item/.test(CST.tokenType(token) ?? '') && ++count > MOST_VALUES) return true;
  }
  return false;
}

const KINDS: Record<string, string> = {
  object: 'a mapping of keys to values',
  record: 'a mapping of keys to values',
  array: 'a list',
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
};

function describe(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'unrecognized_keys') {
    const known = Object.keys((issue.inst as z.ZodObject).shape);
    return `Unknown key "${issue.keys[0]}". ${suggest(issue.keys[0], known)}`;
  }
  if (issue.input === undefined) return 'It is missing.';
  if (issue.code === 'invalid_type')
    return `It ${issue.input === null ? 'is empty, but ' : ''}must be ${KINDS[issue.expected] ?? issue.expected}.`;
  if (issue.code === 'invalid_value')
    return `It cannot be "${String(issue.input)}". ${suggest(String(issue.input), issue.values.map(String))}`;
  if (issue.code === 'too_small')
    return `It must ${issue.origin === 'number' ? 'be' : 'have a length of'} ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}.`;
  if (issue.code === 'too_big')
    return `It must ${issue.origin === 'number' ? 'be' : 'have a length of'} ${issue.inclusive ? 'at most' : 'less than'} ${issue.maximum}.`;
  return undefined;
}

/** A misspelt key comes first, since it also makes the right one go missing. In a union, the branch that got furthest. */
function likeliest(issues: readonly z.core.$ZodIssue[], base: YamlPath): { path: YamlPath; message: string } {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = [...base, ...issue.path];
  if (issue.code === 'unrecognized_keys') return { path: [...path, issue.keys[0]], message: issue.message };
  if (issue.code !== 'invalid_union' || issue.errors.length === 0) return { path, message: issue.message };
  const fitsKind = (branch: z.core.$ZodIssue[]): boolean =>
    branch.some((one) => one.code !== 'invalid_type' || one.path.length > 0);
  const branches = issue.errors.some(fitsKind) ? issue.errors.filter(fitsKind) : issue.errors;
  return branches.map((branch) => likeliest(branch, path)).reduce((a, b) => (b.path.length > a.path.length ? b : a));
}
