import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UserError } from '../support/errors.js';
import { fileError, readTextFile, showPath } from '../support/text-file.js';
import { TRACE_FORMAT, type RecordOf, type StoredDictionary, type TraceHeader, type TraceRecord } from './format.js';
import { QuickReader } from './quick-reader.js';
import { isDictionary, isHeader, isRecord } from './shape.js';

const LF = 0x0a;
const CHUNK_BYTES = 64 * 1024;
const LONGEST_LINE_MIB = 64;
const LONGEST_END_BYTES = 256 * 1024;
const LARGEST_DICTIONARY_MIB = 256;

export interface Trace {
  readonly path: string;
  readonly header: TraceHeader;
  /** Streams the records from the start. A last line that was cut off is left out. Other damage is a UserError. */
  records(): Generator<TraceRecord, void>;
  dictionary(stored: StoredDictionary): object;
}

/** Throws a UserError if the file is missing, is no trace, or is of a later format. */
export function openTrace(path: string): Trace {
  const [first] = linesOf(path);
  const header = first && parse(first.toString('utf8', 0, first.indexOf(LF)));
  const format = (header as Partial<TraceHeader> | undefined)?.format;
  if (typeof format === 'number' && format > TRACE_FORMAT) {
    throw UserError.at(showPath(path), 1, `this trace has format ${format}, which needs a later hilbench`);
  }
  if (!isHeader(header)) throw UserError.at(showPath(path), 1, 'this is not the first line of a trace');
  return {
    path,
    header,
    *records() {
      const quick = new QuickReader();
      let number = 0;
      for (const lines of linesOf(path)) {
        for (let start = 0; start < lines.length;) {
          let record: unknown = ++number === 1 ? undefined : quick.read(lines, start);
          if (record) {
            start = quick.next;
          } else {
            const line = lines.toString('utf8', start, (start = lines.indexOf(LF, start) + 1));
            if (number === 1 || line.trim() === '') continue;
            record = parse(line);
            if (!isRecord(record)) throw UserError.at(showPath(path), number, 'this line is not a trace record');
            quick.learn(record);
          }
          yield record as TraceRecord;
        }
      }
    },
    dictionary: (stored) =>
      'dictionary' in stored ? checked(stored.dictionary, path) : readDictionary(path, stored.file),
  };
}

function parse(json: string): unknown {
  try {
    return JSON.parse(json.charCodeAt(0) === 0xfeff ? json.slice(1) : json);
  } catch {
    return undefined;
  }
}

function readDictionary(tracePath: string, file: string): object {
  if (!/^\.\.\/dictionaries\/\w+\.json$/.test(file)) {
    throw UserError.at(showPath(tracePath), 1, `"${file}" is not in the dictionaries folder of the run`);
  }
  const path = join(dirname(tracePath), file);
  return checked(parse(readTextFile(path, LARGEST_DICTIONARY_MIB)), path);
}

function checked(dictionary: unknown, path: string): object {
  if (!isDictionary(dictionary)) throw UserError.at(showPath(path), undefined, 'a dictionary in this file is damaged');
  return dictionary;
}

/** The file in batches of whole lines, each with its LF. A batch is valid until the next. */
function* linesOf(path: string): Generator<Buffer, void> {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    let buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    let size = 0;
    for (let more; (more = readSync(descriptor, buffer, size, buffer.length - size, null)) > 0;) {
      size += more;
      const end = buffer.lastIndexOf(LF, size - 1) + 1;
      if (end > 0) yield buffer.subarray(0, end);
      size = buffer.copy(buffer, 0, end, size);
      if (size >= LONGEST_LINE_MIB * 2 ** 20) throw new Error(`a line is over the limit of ${LONGEST_LINE_MIB} MiB`);
      if (size === buffer.length) buffer = Buffer.concat([buffer], 2 * size);
    }
    const rest = buffer.toString('utf8', 0, size);
    if (parse(rest) !== undefined) yield Buffer.from(`${rest}\n`);
  } catch (error) {
    throw fileError(path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The `end` record of a trace, without reading the rest. Undefined if the trace is unreadable or was cut short. */
export function readEnd(path: string): RecordOf<'end'> | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    const { size } = fstatSync(descriptor);
    const tail = Buffer.allocUnsafe(Math.min(size, LONGEST_END_BYTES));
    readSync(descriptor, tail, 0, tail.length, size - tail.length);
    const record = parse(tail.toString('utf8', tail.lastIndexOf('\n', -2) + 1));
    return isRecord(record) && record.type === 'end' ? record : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
