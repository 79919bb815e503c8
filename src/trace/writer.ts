import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileError, onFile } from '../support/text-file.js';
import type { Micros } from '../time/duration.js';
import type { StoredDictionary, TraceHeader, TraceRecord, Way } from './format.js';
import { Output } from './output.js';

const LARGEST_INLINE_DICTIONARY = 8 * 1024;
const MOST_BYTES_IN_A_RUN = 1024;
const [OPEN, FIRST, CLOSE, CLOSE_TEXT] = ['{"t":', '","first":', '}\n', '"}\n'].map((text) => Buffer.from(text));

/** The busy records of one direction of one link, written without the cost of JSON.stringify. */
export interface TraceLane {
  /** Single bytes that come at most `byteTime` apart share a record. */
  bytes(time: Micros, bytes: Uint8Array, byteTime?: Micros): void;
  packet(time: Micros, name: string, content: Uint8Array): void;
}

/** Bytes that came one by one, and are not written yet. */
interface ByteRun {
  label: Uint8Array;
  bytes: Uint8Array;
  count: number;
  first: Micros;
  last: Micros;
}

const storedDictionaries = new WeakMap<object, { json: string; file?: string }>();

/** Streams one scenario's trace to a file. With no path, it keeps nothing. */
export class TraceWriter {
  private output: Output | undefined;
  private begun = false;
  private readonly runs: ByteRun[] = [];

  /** Once a write fails, `onError` is told and the rest is dropped: a trace with no end counts as failed. */
  constructor(
    private readonly path: string | undefined,
    private readonly onError: (error: Error) => void = (error) => {
      throw error;
    },
  ) {
    if (path !== undefined) this.output = onFile(path, () => new Output(path));
  }

  /** Writes the first line, once. Records that came earlier follow it. */
  begin(header: TraceHeader): void {
    if (this.begun) return;
    this.begun = true;
    this.attempt(this.path!, () => this.output?.flush(`${JSON.stringify(header)}\n`));
  }

  write({ t, type, ...rest }: TraceRecord): void {
    this.nextLine()?.text(`${JSON.stringify({ t, type, ...rest })}\n`);
  }

  lane(device: string, way: Way): TraceLane {
    if (!this.output) return { bytes() {}, packet() {} };
    const labelOf = (keys: object): Uint8Array => Buffer.from(`,${JSON.stringify(keys).slice(1, -1)},"hex":"`);
    const label = labelOf({ type: way, device });
    const run: ByteRun = { label, bytes: new Uint8Array(MOST_BYTES_IN_A_RUN), count: 0, first: 0, last: 0 };
    const packetLabels = new Map<string, Uint8Array>();
    return {
      bytes: (time, bytes, byteTime = -1) => {
        if (bytes.length !== 1)
          return void this.nextLine()?.bytes(OPEN).number(time).bytes(label).hex(bytes).bytes(CLOSE_TEXT);
        if (run.count > 0 && (time - run.last > byteTime || run.count === MOST_BYTES_IN_A_RUN)) this.nextLine();
        if (run.count === 0) {
          run.first = time;
          this.runs.push(run);
        }
        run.bytes[run.count++] = bytes[0];
        run.last = time;
      },
      packet: (time, name, content) => {
        let named = packetLabels.get(name);
        if (!named) packetLabels.set(name, (named = labelOf({ type: 'packet', device, way, name })));
        this.nextLine()?.bytes(OPEN).number(time).bytes(named).hex(content).bytes(CLOSE_TEXT);
      },
    };
  }

  /** A small dictionary goes in the trace. A large one goes beside it, once for the whole run. */
  store(dictionary: object): StoredDictionary {
    if (this.path === undefined) return { dictionary };
    let stored = storedDictionaries.get(dictionary);
    if (!stored) storedDictionaries.set(dictionary, (stored = { json: JSON.stringify(dictionary) }));
    if (stored.json.length <= LARGEST_INLINE_DICTIONARY) return { dictionary };
    stored.file ??= `../dictionaries/${createHash('sha256').update(stored.json).digest('hex').slice(0, 16)}.json`;
    const path = join(dirname(this.path), stored.file);
    if (!existsSync(path)) {
      this.attempt(path, () => {
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(`${path}.${process.pid}`, stored.json);
        renameSync(`${path}.${process.pid}`, path);
      });
    }
    return { file: stored.file };
  }

  /** Hands all that is recorded to the operating system, so that it outlives this process. */
  flush(): void {
    this.nextLine();
    this.writeOut();
  }

  close(): void {
    this.flush();
    this.release();
  }

  /** Writes the bytes that wait, so that records stay in order, and gives where the next line goes. */
  private nextLine(): Output | undefined {
    const { runs, output } = this;
    if (runs.length > 1) runs.sort((a, b) => b.last - a.last);
    for (let run = runs.pop(); run; run = runs.pop()) {
      output?.bytes(OPEN).number(run.last).bytes(run.label).hex(run.bytes, run.count);
      if (run.first < run.last) output?.bytes(FIRST).number(run.first).bytes(CLOSE);
      else output?.bytes(CLOSE_TEXT);
      run.count = 0;
    }
    if (output?.full) this.writeOut();
    return this.output;
  }

  private writeOut(): void {
    if (this.begun) this.attempt(this.path!, () => this.output?.flush());
  }

  private attempt(path: string, write: () => void): void {
    try {
      write();
    } catch (error) {
      this.release();
      this.onError(fileError(path, error));
    }
  }

  private release(): void {
    this.output?.close();
    this.output = undefined;
  }
}
