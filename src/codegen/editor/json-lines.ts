// JSON.parse tells neither the line of a syntax error nor that of a value. This finds both.
import { LIMITS } from './format.js';

export type JsonPath = readonly (string | number)[];

const SPACE = /[ \t\r\n]*/y;
const SCALAR = /-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?|true|false|null/y;
// eslint-disable-next-line no-control-regex -- JSON forbids these characters in a string.
const PLAIN = /[^"\\\u0000-\u001f]*/y;
const ESCAPE = /\\(["\\/bfnrt]|u[0-9a-fA-F]{4})/y;

export class JsonFault extends Error {
  constructor(
    readonly line: number,
    cause: string,
  ) {
    super(cause);
  }
}

const lineAt = (text: string, offset: number): number => text.slice(0, offset).split(/\r\n?|\n/).length;

/** Calls `visit` at the start of each value, and throws a `JsonFault` where the text stops being JSON. */
export function walkJson(text: string, visit?: (path: JsonPath, offset: number) => void): void {
  const path: (string | number)[] = [];
  let at = text.startsWith('\uFEFF') ? 1 : 0;
  let values = 0;

  function skip(pattern: RegExp): boolean {
    pattern.lastIndex = at;
    if (!pattern.test(text)) return false;
    at = pattern.lastIndex;
    return true;
  }
  function take(mark: string): boolean {
    skip(SPACE);
    if (text[at] !== mark) return false;
    at++;
    return true;
  }
  function fail(expected: string): never {
    const found =
      at < text.length ? JSON.stringify(/^.[^\r\n]{0,19}/s.exec(text.slice(at))![0]) : 'the end of the file';
    const conflict = text.startsWith('<<<<<<<', at) ? ', which marks a merge conflict' : '';
    throw new JsonFault(lineAt(text, at), `not valid JSON: expected ${expected}, but found ${found}${conflict}`);
  }
  function restOfString(): void {
    do skip(PLAIN);
    while (skip(ESCAPE));
    if (text[at] !== '"') fail('a closing quote');
    at++;
  }
  function key(): string {
    if (!take('"')) fail('a key in double quotes');
    const start = at;
    restOfString();
    const name = text.slice(start, at - 1);
    if (!take(':')) fail('":"');
    return name;
  }
  function members(close: string, name: (index: number) => string | number): void {
    if (path.length >= LIMITS.jsonDepth) {
      throw new JsonFault(lineAt(text, at), `the JSON is nested more than ${LIMITS.jsonDepth} deep`);
    }
    if (take(close)) return;
    let index = 0;
    do {
      path.push(name(index++));
      value();
      path.pop();
    } while (take(','));
    if (!take(close)) fail(`"," or "${close}"`);
  }
  function value(): void {
    skip(SPACE);
    if (++values > LIMITS.jsonValues)
      throw new JsonFault(lineAt(text, at), `the JSON has more than the limit of ${LIMITS.jsonValues} values`);
    visit?.(path, at);
    if (take('{')) members('}', key);
    else if (take('[')) members(']', (index) => index);
    else if (take('"')) restOfString();
    else if (!skip(SCALAR)) fail('a value');
  }

  value();
  skip(SPACE);
  if (at < text.length) fail('the end of the file');
}

/** The line of the value at `wanted`, or of the nearest value around it that exists. */
export function lineOf(text: string, wanted: JsonPath): number {
  let found = 0;
  walkJson(text, (path, offset) => {
    if (path.every((part, i) => part === wanted[i])) found = offset;
  });
  return lineAt(text, found);
}

/** The line of each item of the lists at the top level, by `KEY INDEX`. */
export function linesOfItems(text: string): Map<string, number> {
  const lines = new Map<string, number>();
  let [line, counted] = [1, 0];
  walkJson(text, (path, offset) => {
    if (path.length !== 2) return;
    line += lineAt(text.slice(counted, offset), Infinity) - 1;
    counted = offset;
    lines.set(path.join(' '), line);
  });
  return lines;
}
