// Each scenario's trace in the formats of other tools.
import { basename, join, posix } from 'node:path';
import { UserError } from '../../support/errors.js';
import { openTrace, type Trace } from '../../trace/reader.js';
import { Decoders } from '../decoder.js';
import type { MergedRun } from '../merge.js';
import { pcapng } from './pcapng.js';
import { vcd } from './vcd.js';

const EXPORTERS = { pcapng, vcd };

export type ExportFormat = keyof typeof EXPORTERS;
type Content = Iterable<string | Uint8Array>;

/** The trace as far as it can be read. The report tells of the damage. */
function readablePart(path: string): Trace | undefined {
  const tolerate = (error: unknown): undefined => {
    if (!(error instanceof UserError)) throw error;
  };
  try {
    const trace = openTrace(path);
    return {
      ...trace,
      *records() {
        try {
          yield* trace.records();
        } catch (error) {
          tolerate(error);
        }
      },
    };
  } catch (error) {
    return tolerate(error);
  }
}

/** Paths in the report's folder, with content that is made only as it is written. */
export function* exportFiles(runs: MergedRun[], folder: string, formats: ExportFormat[]): Iterable<[string, Content]> {
  const decoders = new Decoders();
  function* content(format: ExportFormat, path: string): Content {
    yield* EXPORTERS[format](readablePart(path)!, decoders);
  }
  for (const { home, manifest } of runs) {
    for (const { trace } of manifest.scenarios) {
      const path = join(folder, home, trace);
      if (!readablePart(path)) continue;
      for (const format of formats)
        yield [posix.join(home, format, `${basename(trace, '.jsonl')}.${format}`), content(format, path)];
    }
  }
}
