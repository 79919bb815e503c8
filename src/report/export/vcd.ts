// A value change dump, for waveform viewers such as GTKWave and Surfer. One tick is a microsecond.
import type { Micros } from '../../time/duration.js';
import type { TraceRecord } from '../../trace/format.js';
import type { Trace } from '../../trace/reader.js';
import { entry, groupBy } from '../results.js';

/** Records are written when something ends, so a change may be told this many changes late and still be in order. */
const REORDER_WINDOW = 50_000;
const LONGEST_TEXT = 200;

type Variable = 'wire 1' | 'wire 8' | 'string 1' | 'event 1';

interface Change {
  time: Micros;
  scope: string;
  name: string;
  variable: Variable;
  value: string | number;
}

/** The format ends a word at any space, and gives `$` a meaning. */
const word = (text: string): string => text.slice(0, LONGEST_TEXT).replace(/[^!-~]|[$\\]/g, '_') || '_';
const identifier = (text: string): string => text.replace(/\W/g, '_') || '_';

function* changesOf(record: TraceRecord, { header }: Trace): Iterable<Change> {
  const scope = ('device' in record && record.type !== 'check' && record.device) || 'scenario';
  const change = (name: string, variable: Variable, value: string | number, time = record.t): Change => {
    return { time, scope, name, variable, value };
  };
  switch (record.type) {
    case 'tx':
    case 'rx': {
      // Each byte shows from the time that it is whole.
      const bytes = Buffer.from(record.hex, 'hex');
      const end = (record.type === 'tx' && record.end) || record.t;
      const first = record.first ?? record.t + (end - record.t) / bytes.length;
      const each = (end - first) / Math.max(1, bytes.length - 1);
      for (const [index, byte] of bytes.entries())
        yield change(`${record.type}_byte`, 'wire 8', byte, Math.round(first + index * each));
      return;
    }
    case 'packet':
      yield change(`${record.way}_name`, 'string 1', record.name);
      return yield change(`${record.way}_packet`, 'event 1', 1);
    case 'reject':
      return yield change(`${record.way}_bad_frame`, 'event 1', 1);
    case 'fault':
    case 'reset':
    case 'crash':
      return yield change(record.type, 'event 1', 1);
    case 'link':
      return yield change('link_up', 'wire 1', Number(record.up));
    case 'line':
      for (const [name, on] of Object.entries(record.signals ?? {})) yield change(name, 'wire 1', Number(on));
      return;
    case 'state':
      return yield change(`state_${record.machine}`, 'string 1', record.to ?? '(final)');
    case 'task':
      yield change(`task_${record.task}`, 'wire 1', 1, record.start);
      // A run that takes no time would not show.
      return yield change(`task_${record.task}`, 'wire 1', 0, Math.max(record.t, record.start + 1));
    case 'step':
      return yield change('step', 'string 1', header.scenario.steps[record.index]?.text ?? '');
    case 'stepEnd':
      return yield change('failed', 'wire 1', Number(record.status === 'failed'));
  }
}

function valueText({ variable, value }: Change, code: string): string {
  if (variable === 'string 1') return `s${word(String(value))} ${code}\n`;
  return variable === 'wire 8' ? `b${Number(value).toString(2)} ${code}\n` : `${value}${code}\n`;
}

export function* vcd(trace: Trace): Iterable<string> {
  // Signals are declared before any value, which takes a pass of its own.
  const signals = new Map<string, Change & { code: string }>();
  const signalOf = (change: Change): { code: string } =>
    entry(signals, `${change.scope}\n${change.name}`, () => ({ ...change, code: `v${signals.size.toString(36)}` }));
  for (const record of trace.records()) for (const change of changesOf(record, trace)) signalOf(change);

  yield `$version hilbench $end\n$comment ${word(trace.header.scenario.name)} $end\n$timescale 1 us $end\n`;
  for (const [scope, own] of groupBy(signals.values(), (signal) => signal.scope)) {
    yield `$scope module ${identifier(scope)} $end\n`;
    for (const { variable, code, name } of own) yield `$var ${variable} ${code} ${identifier(name)} $end\n`;
    yield '$upscope $end\n';
  }
  yield '$enddefinitions $end\n#0\n';
  for (const { name, code } of signals.values())
    if (/^(link_up$|failed$|task_)/.test(name)) yield `${Number(name === 'link_up')}${code}\n`;

  let now = 0;
  let end = 0;
  const waiting: Change[] = [];
  function* release(keep: number): Iterable<string> {
    for (const change of waiting.sort((a, b) => a.time - b.time).splice(0, waiting.length - keep)) {
      if (change.time > now) yield `#${(now = change.time)}\n`;
      yield valueText(change, signalOf(change).code);
    }
  }
  for (const record of trace.records()) {
    end = Math.max(end, record.t);
    for (const change of changesOf(record, trace)) waiting.push(change);
    if (waiting.length > 2 * REORDER_WINDOW) yield* release(REORDER_WINDOW);
  }
  yield* release(0);
  if (end > now) yield `#${end}\n`;
}
