// Checks that what was read has the shape that format.ts promises. Written out, as it runs on millions of lines.
import type { RunManifest, TraceHeader, TraceRecord } from './format.js';

type Check = (value: unknown) => boolean;

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
const text: Check = (value) => typeof value === 'string';
const number: Check = (value) => typeof value === 'number';
const time: Check = (value) => typeof value === 'number' && Math.abs(value) <= Number.MAX_SAFE_INTEGER;
const flag: Check = (value) => typeof value === 'boolean';
const way: Check = (value) => value === 'tx' || value === 'rx';
const status: Check = (value) => value === 'passed' || value === 'failed' || value === 'skipped';
const maybe =
  (check: Check): Check =>
  (value) =>
    value === undefined || value === null || check(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const mapOf =
  (check: Check): Check =>
  (value) =>
    isObject(value) && Object.values(value).every(check);

function shape(checks: Record<string, Check>): Check {
  const entries = Object.entries(checks);
  return (value) => isObject(value) && entries.every(([key, check]) => check(value[key]));
}

const stored: Check = (value) =>
  isObject(value) && ('dictionary' in value ? isObject(value.dictionary) : text(value.file));
const transition = { from: maybe(text), to: maybe(text), trigger: maybe(text) };
const raw = shape({ device: text, hex: text, first: maybe(number), end: maybe(number) });

const RECORDS = new Map<unknown, Check>(
  Object.entries({
    tx: raw,
    rx: raw,
    packet: shape({ device: text, way, name: text, hex: text }),
    reject: shape({ device: text, way, hex: text, reason: text }),
    fault: shape({ device: text, way: maybe(way), kind: text, text }),
    link: shape({ device: text, up: flag, reason: maybe(text) }),
    reset: shape({ device: text }),
    protocol: shape({ device: text, protocol: stored }),
    line: shape({ device: text, line: maybe(text), signals: maybe(mapOf(flag)), break: maybe(number) }),
    step: shape({ index: number }),
    stepEnd: shape({ index: number, status, cause: maybe(text) }),
    action: shape({ error: maybe(text) }),
    crash: shape({ device: text, message: text }),
    mark: shape({ at: maybe(number) }),
    command: shape({ text }),
    check: shape({
      what: text,
      origin: number,
      earliest: maybe(number),
      latest: number,
      actual: maybe(number),
      passed: flag,
    }),
    state: shape({ device: text, machine: text, ...transition }),
    task: shape({ device: text, task: text, activated: number, start: number }),
    streamError: shape({ device: text, stream: text, error: text }),
    output: shape({ device: text, text }),
    lag: shape({ duration: number }),
    end: shape({ status, message: maybe(text), worstLag: maybe(number) }),
  } satisfies Record<TraceRecord['type'], Check>),
);

/** A type that this version does not know passes, and readers ignore it. */
export function isRecord(value: unknown): value is TraceRecord {
  return isObject(value) && time(value.t) && text(value.type) && (RECORDS.get(value.type)?.(value) ?? true);
}

const run = { format: number, target: text, seed: number, tolerance: number };

export const isHeader = shape({
  ...run,
  scenario: shape({
    feature: text,
    featureName: text,
    line: number,
    name: text,
    tags: listOf(text),
    steps: listOf(shape({ keyword: text, text, line: number })),
  }),
  clock: (value) => value === 'sim' || value === 'wall',
  repeat: text,
  devices: mapOf(shape({ protocol: stored, line: maybe(text), between: maybe(listOf(text)) })),
  machines: listOf(
    shape({
      device: text,
      name: text,
      states: listOf(text),
      choices: listOf(text),
      transitions: listOf(shape(transition)),
    }),
  ),
}) as (value: unknown) => value is TraceHeader;

const named = { name: text, aliases: maybe(listOf(text)) };
const labels = maybe(listOf(shape({ label: text })));
const entries: Check = listOf(shape({ name: text, type: (value) => type(value) }));
const type: Check = (value) =>
  isObject(value) &&
  text(value.kind) &&
  (value.kind === 'array' ? type(value.of) : value.kind === 'group' ? entries(value.entries) : labels(value.enum));
const wire = shape({ framing: shape({ type: text }) });
const textField = shape({ name: text, type: text, enum: labels });

/** Only the outline that readers walk through. */
export const isDictionary = shape({
  wire: shape({ toDevice: wire, fromDevice: wire }),
  containers: listOf(shape({ ...named, base: maybe(text), entries })),
  patterns: maybe(listOf(shape({ ...named, parts: listOf((part) => text(part) || textField(part)) }))),
}) as (value: unknown) => value is object;

/** A trace's path stays inside the run's folder. */
const tracePath: Check = (value) => typeof value === 'string' && /^traces\/[^/\\]+\.jsonl$/.test(value);

export const isManifest = shape({
  ...run,
  versions: mapOf(text),
  shard: maybe(shape({ index: number, total: number, selected: maybe(number) })),
  startedAt: text,
  realMs: maybe(number),
  error: maybe(text),
  scenarios: listOf(shape({ feature: text, line: number, name: text, trace: tracePath, realMs: maybe(number) })),
}) as (value: unknown) => value is RunManifest;
