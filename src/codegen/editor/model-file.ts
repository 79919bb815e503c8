import { UserError } from '../../support/errors.js';
import { LIMITS, type Diagram } from './format.js';
import { JsonFault, lineOf, walkJson } from './json-lines.js';
import { assertDiagram, looksLikeDiagram, ShapeFault } from './shape.js';

export interface ModelFile {
  /** As shown in messages. Linked files are found relative to it. */
  file: string;
  diagram: Diagram;
  /** What the diagram was read from, if it was. */
  text?: string;
}

const BOM = '\uFEFF';
const EDITOR_INDENT = ' '.repeat(5);

const parseJson = (text: string): unknown => JSON.parse(text.startsWith(BOM) ? text.slice(1) : text);

export function parseModelFile(text: string, file: string): ModelFile {
  if (text.length > LIMITS.fileMiB * 2 ** 20) {
    throw UserError.at(file, undefined, `the file is larger than the limit of ${LIMITS.fileMiB} MiB`);
  }
  if (text.trim() === '') throw UserError.at(file, 1, 'the file is empty');
  try {
    walkJson(text);
    const diagram = parseJson(text);
    if (!looksLikeDiagram(diagram)) {
      throw UserError.at(
        file,
        1,
        'not a model file, which is a JSON object with "states", "connections" and "globals"',
      );
    }
    assertDiagram(diagram);
    return { file, diagram, text };
  } catch (error) {
    if (error instanceof JsonFault) throw UserError.at(file, error.line, error.message);
    if (error instanceof ShapeFault) throw UserError.at(file, lineOf(text, error.path), error.message);
    throw error;
  }
}

/** An unchanged diagram gives the very text that it was read from; a changed one keeps that text's layout. */
export function serialiseModelFile({ diagram, text }: Pick<ModelFile, 'diagram' | 'text'>): string {
  if (text === undefined) return JSON.stringify(diagram, null, EDITOR_INDENT);
  if (JSON.stringify(parseJson(text)) === JSON.stringify(diagram)) return text;
  const indent = /\n([ \t]+)"/.exec(text)?.[1] ?? EDITOR_INDENT;
  const json = JSON.stringify(diagram, null, indent) + (text.endsWith('\n') ? '\n' : '');
  return (text.startsWith(BOM) ? BOM : '') + (text.includes('\r\n') ? json.replaceAll('\n', '\r\n') : json);
}
