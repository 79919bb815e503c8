import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { UserError } from '../support/errors.js';
import { fileError, readTextFile, showPath } from '../support/text-file.js';
import { TRACE_FORMAT, type RecordOf, type StoredDictionary, type TraceHeader, type TraceRecord } from './format.js';
import { isHeader, isRecord } from './shape.js';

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
  const [[first] = []] = linesOf(path);
  const header = parse(first ?? '');
  const format = (header as Partial<TraceHeader> | undefined)?.format;
  if (typeof format === 'number' && format > TRACE_FORMAT) {
    throw UserError.at(showPath(path), 1, `this trace has format ${format}, which needs a later hilbench`);
  }
  if (!isHeader(header)) throw UserError.at(showPath(path), 1, 'this is not the first line of a trace');
  return {
    path,
    header,
    *records() {
      let number = 0;
      for (const lines of linesOf(path)) {
        for (const line of lines) {
          if (++number === 1 || line === '' || line === '\r') continue;
          const record = parse(line);
          if (!isRecord(record)) throw UserError.at(showPath(path), number, 'this line is not a trace record');
          yield record;
        }
      }
    },
    dictionary: (stored) => ('dictionary' in stored ? stored.dictionary : readDictionary(path, stored.file)),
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
  const dictionary = parse(readTextFile(path, LARGEST_DICTIONARY_MIB));
  if (typeof dictionary !== 'object' || !dictionary) throw UserError.at(showPath(path), 1, 'this is not a dictionary');
  return dictionary;
}

/** The file's lines, a batch at a time. */
function* linesOf(path: string): Generator<string[], void> {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    const decoder = new StringDecoder('utf8');
    let rest = '';
    for (let size = readSync(descriptor, chunk); size > 0; size = readSync(descriptor, chunk)) {
      const lines = decoder.write(chunk.subarray(0, size)).split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop()!;
      if (rest.length > LONGEST_LINE_MIB * 2 ** 20)
        throw new Error(`a line is over the limit of ${LONGEST_LINE_MIB} MiB`);
      if (lines.length > 0) yield lines;
    }
    if (parse(rest) !== undefined) yield [rest];
  } catch (error) {
    throw fileError(path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The `end` record of a trace, without reading the rest. Undefined if the trace is missing or was cut short. */
export function readEnd(path: string): RecordOf<'end'> | undefined {
  if (!existsSync(path)) return undefined;
  const descriptor = openSync(path, 'r');
  try {
    const { size } = fstatSync(descriptor);
    const tail = Buffer.allocUnsafe(Math.min(size, LONGEST_END_BYTES));
    readSync(descriptor, tail, 0, tail.length, size - tail.length);
    const record = parse(tail.toString('utf8', tail.lastIndexOf('\n', -2) + 1));
    return isRecord(record) && record.type === 'end' ? record : undefined;
  } finally {
    closeSync(descriptor);
  }
}
