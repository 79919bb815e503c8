import type { Fields, Inspection, Value } from '../../protocol/protocol.js';
import { toHex } from '../../support/bytes.js';
import { columnsIn, distinct, type Column } from './columns.js';

/** The most of a long value that a table shows. */
const WIDEST_CELL = 48;

export interface Row {
  /** Among all the frames of the capture, decoded or not. */
  index: number;
  offset: number;
  packet: Inspection;
}

/** Each part of the output, line ends included. */
export interface Format {
  head?: string;
  row(row: Row): string;
  foot?: string;
}

export const FORMATS = {
  jsonl: (): Format => ({ row: (row) => `${json(row)}\n` }),
  json(): Format {
    let rows = 0;
    return { head: '[', row: (row) => `${rows++ > 0 ? ',' : ''}\n${json(row)}`, foot: '\n]\n' };
  },
  csv(packets: Map<string, Column[]>): Format {
    const columns = distinct([...packets.values()].flat());
    return {
      head: csvLine(['index', 'offset', 'packet', ...columns.map((column) => column.join('.'))]),
      row: ({ index, offset, packet }) =>
        csvLine([index, offset, packet.name, ...columns.map((column) => valueAt(packet.fields, column))]),
    };
  },
  /** Packets of one kind get a column for each field. With several kinds, fields are named in each row. */
  table(packets: Map<string, Column[]>): Format {
    const [only] = packets.size === 1 ? packets.values() : [];
    const titles = ['index', 'offset', 'packet', ...(only?.map((column) => column.join('.')) ?? ['fields'])];
    const table = new Table(titles, [7, 10, Math.max(...[...packets.keys()].map(({ length }) => length))]);
    return {
      row({ index, offset, packet: { name, fields } }) {
        const cell = (column: Column): string => shortened(valueAt(fields, column));
        const cells = only?.map(cell) ?? [
          columnsIn(fields)
            .map((column) => `${column.join('.')}=${cell(column)}`)
            .join(' '),
        ];
        return table.line([String(index), String(offset), name, ...cells]);
      },
    };
  },
};

/** A table that is written as it comes, so a column widens when a wider value turns up. */
export class Table {
  private started = false;

  constructor(
    private readonly titles: string[],
    private readonly widths: number[] = [],
  ) {}

  /** The first comes with the titles above it. */
  line(cells: string[]): string {
    const lines = this.started ? [cells] : [this.titles, cells];
    this.started = true;
    for (const line of lines) this.fit(line);
    return lines.map((line) => `${printable(this.padded(line))}\n`).join('');
  }

  fit(cells: string[]): void {
    cells
      .slice(0, -1)
      .forEach(({ length }, column) => (this.widths[column] = Math.max(this.widths[column] ?? 0, length)));
  }

  private padded(cells: string[]): string {
    return cells
      .map((cell, column) => cell.padEnd(this.widths[column] ?? 0))
      .join('  ')
      .trimEnd();
  }
}

/** A capture's text must not be able to drive the terminal. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);

export const csvLine = (cells: (Value | undefined)[]): string => `${cells.map(csvCell).join(',')}\n`;

function csvCell(value: Value | undefined): string {
  if (typeof value !== 'string' && typeof value !== 'object') return String(value ?? '');
  // A spreadsheet would run text that begins like a formula.
  const text = asText(value).replace(/^(?=\s*[=+\-@]|[\t\r])/, "'");
  return /[",;\r\n\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function valueAt(fields: Fields, column: Column): Value | undefined {
  let value: Value | undefined = fields;
  for (const name of column)
    value = value && Object.hasOwn(value as Fields, name) ? (value as Fields)[name] : undefined;
  return value;
}

function asText(value: Value): string {
  if (value instanceof Uint8Array) return toHex(value);
  return typeof value === 'object' ? JSON.stringify(plain(value)) : String(value);
}

function shortened(value: Value | undefined): string {
  const text = typeof value === 'string' && /^$|[\s"]/.test(value) ? JSON.stringify(value) : asText(value ?? '-');
  if (typeof value !== 'object' || text.length <= WIDEST_CELL) return text;
  const size = Array.isArray(value) ? `${value.length} items` : `${value.length} bytes`;
  return `${text.slice(0, WIDEST_CELL - 16)}…(${size})`;
}

function json({ index, offset, packet: { name, fields, raw } }: Row): string {
  return JSON.stringify({ index, offset, packet: name, fields: plain(fields), raw: plain(raw) });
}

/** What JSON cannot hold becomes text. An object is copied only if something in it changes, which few need. */
function plain(value: Value): Value {
  if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value !== 'object') return value;
  if (value instanceof Uint8Array) return toHex(value);
  if (Array.isArray(value)) return value.map(plain);
  let copy: Fields | undefined;
  for (const name in value) {
    const converted = plain(value[name]);
    if (converted !== value[name]) (copy ??= { ...value })[name] = converted;
  }
  return copy ?? value;
}
