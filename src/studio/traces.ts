import { rmSync, writeFileSync } from 'node:fs';
import { UserError } from '../support/errors.js';
import { showPath } from '../support/text-file.js';
import { openTrace } from '../trace/reader.js';
import type { TraceEntry, TraceSummary } from './api.js';
import { draftPath, type Folder } from './folder.js';

const MOST_TRACES = 2000;
const MOST_MOVES = 50_000;

/** The traces in the folder that recorded a state machine or procedure. */
export function listTraces(folder: Folder): TraceEntry[] {
  const paths = folder.contents().files.filter((path) => /(^|\/)traces\/[^/]+\.jsonl$/.test(path));
  return paths.slice(0, MOST_TRACES).flatMap((path) => {
    try {
      const { header } = openTrace(folder.locate(path));
      return header.machines.length > 0 ? [{ path, scenario: header.scenario.name }] : [];
    } catch (error) {
      if (error instanceof UserError) return [];
      throw error;
    }
  });
}

export function summariseTrace(file: string): TraceSummary {
  const trace = openTrace(file);
  const { scenario, machines } = trace.header;
  const summary: TraceSummary = {
    scenario: scenario.name,
    status: 'failed',
    message: 'The trace was cut short.',
    steps: scenario.steps.map(({ keyword, text }) => `${keyword.trim()} ${text}`),
    machines,
    moves: [],
    movesLeftOut: 0,
  };
  let step: number | undefined;
  for (const record of trace.records()) {
    if (record.type === 'step') step = record.index;
    if (record.type === 'end') Object.assign(summary, { status: record.status, message: record.message });
    if (record.type !== 'state') continue;
    if (summary.moves.length < MOST_MOVES) summary.moves.push({ ...record, step });
    else summary.movesLeftOut++;
  }
  return summary;
}

/** The reader streams from a file, so an uploaded trace is one for a moment. */
export function summariseUpload(folder: Folder, name: string, text: string): TraceSummary {
  const draft = draftPath(folder.root);
  try {
    writeFileSync(draft, text, { flag: 'wx' });
    return summariseTrace(draft);
  } catch (error) {
    throw error instanceof UserError ? new UserError(error.message.replace(showPath(draft), () => name)) : error;
  } finally {
    rmSync(draft, { force: true });
  }
}
