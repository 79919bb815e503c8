// Packet layouts in the CSV form that ccsdspy reads.

import { basename, extname } from 'node:path';
import { CsvError, parse, type Info } from 'csv-parse/sync';
import { suggest, UserError } from '../../support/errors.js';
import { readTextFile, showPath } from '../../support/text-file.js';
import { spacePackets, spacePacketWire } from '../builtin/ccsds.js';
import { checkDictionary, DictionaryError } from '../check.js';
import type { Dictionary, Entry, Size, Type } from '../dictionary.js';

const REQUIRED = ['name', 'data_type', 'bit_length'];
const TYPES = ['uint', 'int', 'float', 'str', 'fill'];
const DELIMITERS = [',', ';', '\t', '|'];
/** The longest space packet. */
const MOST_BITS = 65_542 * 8;
const MOST_DIMENSIONS = 8;
const MOST_LINES = 100_000;

interface Row {
  line: number;
  cell(column: string): string;
}

/** The file describes what follows the primary header of one packet, whatever its APID. The packet takes its name. */
export function readCsv(path: string): Dictionary {
  const file = showPath(path);
  const entries: Entry[] = [];
  const lines = new Map<string | undefined, number>();
  for (const row of readRows(readTextFile(path), file)) {
    try {
      entries.push(readEntry(row, entries));
    } catch (error) {
      throw error instanceof UserError ? UserError.at(file, row.line, error.message) : error;
    }
    lines.set(row.cell('name'), row.line);
  }
  if (entries.length === 0) throw UserError.at(file, undefined, 'there is no field below the header row.');

  const wire = spacePacketWire();
  const header = spacePackets(undefined, (field) => (lines.has(field) ? `ccsds_${field}` : field));
  let name = basename(path, extname(path));
  while (header.some((container) => container.name === name)) name += '_';
  const dictionary = { wire, containers: [...header, { name, base: header[0].name, allowLonger: true, entries }] };
  try {
    checkDictionary(dictionary);
  } catch (error) {
    throw error instanceof DictionaryError ? UserError.at(file, lines.get(error.entry), error.message) : error;
  }
  return dictionary;
}

const columnName = (cell: string): string =>
  cell
    .replaceAll('"', '')
    .trim()
    .toLowerCase()
    .replace(/[\s-]+/g, '_');

/** Spreadsheets choose the delimiter by locale, and people put titles above the table, so the header row is looked for. */
function findHeader(lines: string[], file: string): { index: number; delimiter: string } {
  let nearest = { index: 0, columns: [] as string[], found: 0 };
  for (const [index, line] of lines.entries()) {
    for (const delimiter of DELIMITERS) {
      const columns = line.split(delimiter).map(columnName);
      const found = REQUIRED.filter((name) => columns.includes(name)).length;
      if (found === REQUIRED.length) return { index, delimiter };
      if (found > nearest.found) nearest = { index, columns, found };
    }
  }
  const missing = REQUIRED.find((name) => !nearest.columns.includes(name));
  throw UserError.at(
    file,
    nearest.index + 1,
    `there is no column "${missing}". The header row needs: ${REQUIRED.join(', ')}.`,
  );
}

function readRows(text: string, file: string): Row[] {
  // Spreadsheets may save a million empty rows below the table.
  let end = text.length;
  while (end > 0 && /[\s,;|]/.test(text[end - 1])) end--;
  const lines = text.slice(0, end).split('\n', MOST_LINES + 1);
  if (lines.length > MOST_LINES)
    throw UserError.at(file, undefined, `it has more lines than the limit of ${MOST_LINES.toLocaleString('en')}.`);
  const { index, delimiter } = findHeader(lines, file);
  let records: { record: string[]; info: Info }[];
  try {
    const table = lines.slice(index).join('\n');
    const options = { delimiter, trim: true, relax_column_count: true, relax_quotes: true, info: true };
    records = parse(table, options) as unknown as typeof records;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw UserError.at(file, index + Number(error.lines), 'a quoted cell is not closed properly.');
  }
  const columns = records[0].record.map(columnName);
  const twice = [...REQUIRED, 'bit_offset'].find((name) => columns.indexOf(name) !== columns.lastIndexOf(name));
  if (twice) throw UserError.at(file, index + 1, `there are two columns "${twice}".`);
  return records
    .slice(1)
    .filter(({ record }) => record.some((cell) => cell.trim() !== '') && !record[0].startsWith('#'))
    .map(({ record, info }) => {
      const line = index + info.lines;
      if (record.slice(columns.length).some((cell) => cell.trim() !== ''))
        throw UserError.at(
          file,
          line,
          `the row has more cells than the header. Quote a cell that holds "${delimiter}".`,
        );
      return { line, cell: (column) => record[columns.indexOf(column)]?.trim() ?? '' };
    });
}

function readEntry(row: Row, earlier: Entry[]): Entry {
  const name = row.cell('name');
  if (name === '') throw new UserError('the field has no name.');
  const written = row.cell('data_type');
  const [, kind = written, shape] = /^(\w+)\s*(?:\((.*)\))?$/.exec(written) ?? [];
  if (!TYPES.includes(kind.toLowerCase()))
    throw new UserError(`"${written}" is not a data type. ${suggest(kind, TYPES)}`);
  const item = readType(kind.toLowerCase(), readBits(row, 'bit_length', 1));
  const counts = shape?.split(/[,;]/).filter((count, index) => index === 0 || count.trim() !== '') ?? [];
  if (counts.length > MOST_DIMENSIONS) throw new UserError(`an array may have at most ${MOST_DIMENSIONS} dimensions.`);
  const type = counts.reduceRight<Type>(
    (of, count) => ({ kind: 'array', of, count: readCount(count.trim(), earlier) }),
    item,
  );
  return row.cell('bit_offset') === '' ? { name, type } : { name, type, offset: readBits(row, 'bit_offset', 0) };
}

/** A cell formatted as a number may show decimals or an exponent, or group its thousands. */
function readBits(row: Row, column: string, least: number): number {
  const written = row.cell(column);
  const digits = /^[1-9]\d{0,2}([,\s']\d{3})+(\.0+)?$/.test(written) ? written.replace(/[,\s']/g, '') : written;
  const bits = /^\+?\d+([.,]0{1,2}|[.,]?\d*e\+?\d+)?$/i.test(digits) ? Number(digits.replace(',', '.')) : NaN;
  if (Number.isInteger(bits) && bits >= least && bits <= MOST_BITS) return bits;
  throw new UserError(`${column} must be a whole number from ${least} to ${MOST_BITS}, not "${written}".`);
}

function readType(kind: string, bits: number): Type {
  if (kind === 'float') {
    if (bits === 16 || bits === 32 || bits === 64) return { kind: 'float', bits };
    throw new UserError(`a float has 16, 32 or 64 bits, not ${bits}.`);
  }
  if (kind === 'str') {
    if (bits % 8 === 0) return { kind: 'string', bits };
    throw new UserError(`a str must be whole bytes, not ${bits} bits.`);
  }
  if (bits <= 64) return { kind: 'integer', bits, encoding: kind === 'int' ? 'twosComplement' : 'unsigned' };
  if (kind === 'int') throw new UserError(`an int has at most 64 bits, not ${bits}.`);
  return { kind: 'bytes', bits };
}

function readCount(written: string, earlier: Entry[]): Size {
  if (/^\d+$/.test(written)) return Number(written);
  if (earlier.some(({ name }) => name === written)) return { field: written };
  if (written.toLowerCase() === 'expand') return 'rest';
  const choices = ['expand', ...earlier.map(({ name }) => name)];
  throw new UserError(`the array size "${written}" is no number and no earlier field. ${suggest(written, choices)}`);
}
