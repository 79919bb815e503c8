import type { Micros } from '../../time/duration.js';
import type { RecordOf, TraceRecord } from '../../trace/format.js';
import type { Trace } from '../../trace/reader.js';
import type { Stall } from '../lag.js';

const DOINGS_KEPT = 100;

/** Whether the bench makes such a record as it acts, and a failure's last events show it. */
export const isDoing = ({ type }: TraceRecord): boolean => type === 'fault' || type === 'line' || type === 'link';

export interface RecordedStep {
  text: string;
  start: Micros;
  actions: RecordOf<'action'>[];
  end?: RecordOf<'stepEnd'>;
}

/** What the scenario did in a recording, and when. */
export interface Script {
  /** The actions before the first step. */
  prelude: RecordOf<'action'>[];
  steps: RecordedStep[];
  stalls: Stall[];
  /** The last few, if it ran on the wall clock. */
  doings: TraceRecord[];
  /** Absent if the run was killed. */
  end?: RecordOf<'end'>;
  lastTime: Micros;
}

export function readScript(trace: Trace): Script {
  const script: Script = { prelude: [], steps: [], stalls: [], doings: [], lastTime: 0 };
  const onWallClock = trace.header.clock === 'wall';
  for (const record of trace.records()) {
    const step = script.steps.at(-1);
    script.lastTime = Math.max(script.lastTime, record.t);
    if (record.type === 'step')
      script.steps.push({ text: trace.header.scenario.steps[record.index]?.text, start: record.t, actions: [] });
    else if (record.type === 'stepEnd' && step) step.end = record;
    else if (record.type === 'action') (step?.actions ?? script.prelude).push(record);
    else if (record.type === 'lag') script.stalls.push({ end: record.t, duration: record.duration });
    else if (record.type === 'end') script.end = record;
    else if (onWallClock && isDoing(record) && script.doings.push(record) > DOINGS_KEPT) script.doings.shift();
  }
  return script;
}
