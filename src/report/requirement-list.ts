// Reads a list of requirements, as a spreadsheet or a requirements tool saves it.
import { parse, type Info } from 'csv-parse/sync';
import { messageOf, UserError } from '../support/errors.js';
import { readTextFile, refuseOversize, showPath } from '../support/text-file.js';
import { requirementKey, type ListedRequirement } from './requirements.js';

interface Row {
  cells: string[];
  line: number;
}

const MOST_LINES = 100_000;
const LONGEST_LINE = 100_000;
const DELIMITERS = [',', ';', '\t', '|'];
/** Headings, the likeliest first, once all but their letters are gone. */
const ID_HEADINGS = [/^(req|requirement|object)?(id|identifier|key)$/, /^(req|requirement)(no|number|ref)?s?$/];
const TITLE_HEADINGS = [/(title|summary|name|heading)$/, /(text|description|statement)$/, /^requirements?$/];

function columnOf({ cells }: Row, headings: RegExp[], except = -1): number {
  const words = cells.map((cell, index) => (index === except ? '' : cell.toLowerCase().replace(/[^a-z\d]/g, '')));
  return headings.map((heading) => words.findIndex((word) => heading.test(word))).find((index) => index >= 0) ?? -1;
}

function rowsOf(text: string, delimiter: string): Row[] {
  const options = { delimiter, info: true, relax_column_count: true, relax_quotes: true, ltrim: true };
  return (parse(text, options) as unknown as { record: string[]; info: Info }[])
    .map(({ record, info }) => ({ cells: record.map(clean), line: info.lines }))
    .filter(({ cells }) => cells.some(Boolean));
}

const clean = (cell: string): string =>
  cell
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/[\s\0]+/g, ' ')
    .trim()
    .normalize();

/** The rows from the heading on. The right delimiter is the one that splits the heading into the most columns. */
function tableOf(path: string): Row[] {
  const text = readTextFile(path);
  refuseOversize(path, text, MOST_LINES, LONGEST_LINE);
  let problem = 'no column is headed "id". Begin the list with a row such as "id,title".';
  const tables = DELIMITERS.flatMap((delimiter) => {
    try {
      const rows = rowsOf(text, delimiter);
      const wide = rows.findIndex((row) => columnOf(row, ID_HEADINGS) >= 0 && row.cells.filter(Boolean).length > 1);
      // A lone "Requirements" is a title if a wider heading follows.
      const heading = wide >= 0 ? wide : rows.findLastIndex((row) => columnOf(row, ID_HEADINGS) >= 0);
      return heading < 0 ? [] : [rows.slice(heading)];
    } catch (error) {
      problem = messageOf(error);
      return [];
    }
  });
  const [best] = tables.sort((a, b) => b[0].cells.length - a[0].cells.length);
  if (!best) throw UserError.at(showPath(path), Number(/at line (\d+)/.exec(problem)?.[1] ?? 1), problem);
  return best;
}

export function readRequirementList(path: string): ListedRequirement[] {
  const [heading, ...rows] = tableOf(path);
  const idColumn = columnOf(heading, ID_HEADINGS);
  const titleColumn = columnOf(heading, TITLE_HEADINGS, idColumn);
  const seen = new Map<string, number>();
  const listed: ListedRequirement[] = [];
  for (const { cells, line } of rows) {
    const id = cells[idColumn];
    // A row with no id heads a section, and long exports repeat their heading.
    if (!id || id === heading.cells[idColumn] || /^(#|```)/.test(id)) continue;
    const earlier = seen.get(requirementKey(id));
    if (earlier !== undefined) throw UserError.at(showPath(path), line, `"${id}" is already on line ${earlier}.`);
    seen.set(requirementKey(id), line);
    listed.push({ id, title: cells[titleColumn] ?? '' });
  }
  if (listed.length === 0) throw UserError.at(showPath(path), heading.line, 'no requirement follows the heading.');
  return listed;
}
