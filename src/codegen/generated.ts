import { showProblem } from './editor/check.js';
import type { Transition, Vertex } from './editor/model.js';

/** What a generator makes of a model. The same model always gives the same text. */
export interface Generated {
  /** Text by file name. */
  files: Record<string, string>;
  /** The files that are the user's to edit, and so are never overwritten. */
  starters?: string[];
  /** Each as `FILE:LINE: message`. */
  warnings: string[];
}

/** A message as `FILE:LINE: message`, at the line where the element is drawn. */
export function locate(where: Vertex | Transition, message: string): string {
  const vertex = 'from' in where ? where.from : where;
  const place = 'from' in where ? { connection: where.index } : { element: where.id };
  return showProblem({
    severity: 'error',
    code: '',
    at: vertex.name,
    source: vertex.machine.source,
    message,
    ...place,
  });
}

type Lines = string | false | undefined | Lines[];

/** Flattens nested lists into lines, leaving out what is false or undefined. */
export const lines = (...items: Lines[]): string[] =>
  items.flatMap((item) => (Array.isArray(item) ? lines(...item) : typeof item === 'string' ? [item] : []));

export const indent = (...items: Lines[]): string[] => lines(...items).map((line) => line && `  ${line}`);

/** The lines of those paragraphs that have any, with an empty line between one and the next. */
export const paragraphs = (...items: Lines[]): string[] =>
  items
    .map((item) => lines(item))
    .filter((paragraph) => paragraph.length > 0)
    .flatMap((paragraph, index) => (index > 0 ? ['', ...paragraph] : paragraph));

export const fileOf = (...items: Lines[]): string => `${paragraphs(...items).join('\n')}\n`;

/** A user's text as trimmed lines, without the invisible characters that could end a comment or disguise code. */
export const plainLines = (text: string): string[] =>
  text
    .split(/[\n\r\u2028\u2029]/)
    .map((line) => line.replace(/[\s\p{Cc}\p{Cf}]+/gu, ' ').trim())
    .filter(Boolean);

export const oneLine = (text: string): string => plainLines(text).join(' ');

/** A documentation comment for C or TypeScript, which no text can end early. Nothing if there is no text. */
export function docComment(text: string[]): string[] {
  const safe = text.map((line) => line.replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& '));
  if (safe.length <= 1) return safe.map((line) => `/** ${line} */`);
  return ['/**', ...safe.map((line) => ` * ${line}`.trimEnd()), ' */'];
}
