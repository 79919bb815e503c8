import { createHash } from 'node:crypto';
import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { toHex } from '../support/bytes.js';
import { fileError } from '../support/text-file.js';
import type { Micros } from '../time/duration.js';
import type { StoredDictionary, TraceHeader, TraceRecord, Way } from './format.js';

const FLUSH_AT_CHARS = 32 * 1024;
const LARGEST_INLINE_DICTIONARY = 8 * 1024;
const MOST_BYTES_IN_A_RUN = 1024;
const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

function hexOf(bytes: Uint8Array): string {
  if (bytes.length > 16) return toHex(bytes);
  let hex = '';
  for (let index = 0; index < bytes.length; index++) hex += HEX[bytes[index]];
  return hex;
}

/** The busy records of one direction of one link, written without the cost of JSON.stringify. */
export interface TraceLane {
  /** Single bytes that come at most `byteTime` apart share a record. */
  bytes(time: Micros, bytes: Uint8Array, byteTime?: Micros): void;
  packet(time: Micros, name: string, content: Uint8Array): void;
}

/** Bytes that came one by one, and are not written yet. */
interface ByteRun {
  label: string;
  hex: string;
  first: Micros;
  last: Micros;
}

const storedDictionaries = new WeakMap<object, { json: string; file?: string }>();

/** Streams one scenario's trace to a file. With no path, it keeps nothing. */
export class TraceWriter {
  private descriptor: number | undefined;
  private text = '';
  private begun = false;
  private readonly runs: ByteRun[] = [];

  /** Once a write fails, `onError` is told and the rest is dropped: a trace with no end counts as failed. */
  constructor(
    private readonly path: string | undefined,
    private readonly onError: (error: Error) => void = (error) => {
      throw error;
    },
  ) {
    if (path === undefined) return;
    try {
      mkdirSync(dirname(path), { recursive: true });
      this.descriptor = openSync(path, 'w');
    } catch (error) {
      throw fileError(path, error);
    }
  }

  /** Writes the first line. Records that came earlier follow it. */
  begin(header: TraceHeader): void {
    if (this.descriptor === undefined) return;
    this.text = `${JSON.stringify(header)}\n${this.text}`;
    this.begun = true;
    this.flush();
  }

  write({ t, type, ...rest }: TraceRecord): void {
    if (this.descriptor === undefined) return;
    this.endRuns();
    this.append(`${JSON.stringify({ t, type, ...rest })}\n`);
  }

  lane(device: string, way: Way): TraceLane {
    const name = JSON.stringify(device);
    const run: ByteRun = { label: `,"type":"${way}","device":${name},"hex":"`, hex: '', first: 0, last: 0 };
    const packetLabels = new Map<string, string>();
    return {
      bytes: (time, bytes, byteTime = -1) => {
        if (this.descriptor === undefined) return;
        const evenly = bytes.length === 1 && time - run.last <= byteTime && run.hex.length < 2 * MOST_BYTES_IN_A_RUN;
        if (run.hex !== '' && !evenly) this.endRuns();
        if (run.hex === '') {
          run.first = time;
          this.runs.push(run);
        }
        run.hex += hexOf(bytes);
        run.last = time;
        if (bytes.length !== 1) this.endRuns();
      },
      packet: (time, packet, content) => {
        if (this.descriptor === undefined) return;
        let label = packetLabels.get(packet);
        if (label === undefined) {
          label = `,"type":"packet","device":${name},"way":"${way}","name":${JSON.stringify(packet)},"hex":"`;
          packetLabels.set(packet, label);
        }
        this.endRuns();
        this.append(`{"t":${time}${label}${hexOf(content)}"}\n`);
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
    this.endRuns();
    this.writeOut();
  }

  close(): void {
    this.flush();
    this.release();
  }

  private endRuns(): void {
    const { runs } = this;
    if (runs.length === 0) return;
    if (runs.length > 1) runs.sort((a, b) => b.last - a.last);
    for (let run = runs.pop(); run; run = runs.pop()) {
      this.append(`{"t":${run.last}${run.label}${run.hex}"${run.first < run.last ? `,"first":${run.first}` : ''}}\n`);
      run.hex = '';
    }
  }

  private append(line: string): void {
    this.text += line;
    if (this.text.length >= FLUSH_AT_CHARS) this.writeOut();
  }

  private writeOut(): void {
    const { descriptor, text } = this;
    if (descriptor === undefined || !this.begun || text === '') return;
    this.text = '';
    this.attempt(this.path!, () => writeFileSync(descriptor, text));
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
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
