// Words for events, shared by the timeline, the list and the inspector.
import { formatDuration } from '../../time/duration.js';
import type { Detail, Event, Layout, Shown } from '../data.js';
import { plural } from '../results.js';

export interface Description {
  title: string;
  text: string;
  /** The class that colours it. */
  tone: 'tx' | 'rx' | 'failed' | 'partial' | 'inner' | 'skipped';
}

export const bytesOf = (hex: string): number[] => (hex.match(/../g) ?? []).map((pair) => parseInt(pair, 16));
export const isPrintable = (byte: number): boolean => byte >= 0x20 && byte < 0x7f;

/** As text if they are mostly that, else as hex. */
function showBytes(hex: string): string {
  const bytes = bytesOf(hex.slice(0, 200));
  const textual = bytes.filter((byte) => isPrintable(byte) || byte === 10 || byte === 13).length >= 0.9 * bytes.length;
  return textual ? JSON.stringify(String.fromCharCode(...bytes)) : hex.slice(0, 200).replace(/..(?!$)/g, '$& ');
}

export type ShownField = Layout['fields'][number] & { value: Shown };

/** A packet's own fields come before those of its header. */
export function fieldsOf(event: Event, { layouts }: Detail): ShownField[] {
  const layout = layouts.find(({ packet }) => event.type === 'packet' && packet === event.name);
  return Object.entries(event.fields ?? {})
    .map(([name, value]) => {
      const outermost = name.split(/[.[]/)[0];
      return { ...layout?.fields.find((field) => field.name === name || field.name === outermost), name, value };
    })
    .sort((a, b) => (a.header ? 1 : 0) - (b.header ? 1 : 0));
}

const pairs = (values: Record<string, unknown> | undefined): string[] =>
  Object.entries(values ?? {}).map(([name, value]) => `${name}=${value}`);

/** So that it shows where a text begins and ends. */
const quoted = (value: Shown): Shown => (typeof value === 'string' && /^$|[\s=]/.test(value) ? `"${value}"` : value);

export function describe(event: Event, detail: Detail): Description {
  const as = (tone: Description['tone'], title: string, ...parts: unknown[]): Description => {
    return { tone, title, text: parts.filter(Boolean).join('  ') };
  };
  switch (event.type) {
    case 'tx':
    case 'rx':
      return as(event.type, plural(event.size ?? event.hex.length / 2, 'byte'), showBytes(event.hex));
    case 'packet': {
      const fields = fieldsOf(event, detail).map(({ name, value }) => `${name}=${quoted(value)}`);
      return as(event.way, event.name, ...(event.fields ? fields : [showBytes(event.hex)]));
    }
    case 'reject':
      return as(event.planned ? 'partial' : 'failed', 'Bad frame', event.reason, event.planned && '(planned)');
    case 'fault':
      return as('partial', 'Fault', event.text);
    case 'link':
      return as(event.up || event.planned ? 'partial' : 'failed', event.up ? 'Link up' : 'Link down', event.reason);
    case 'reset':
      return as('partial', event.done ? 'Reset over' : 'Reset');
    case 'crash':
      return as('failed', 'Crash', event.message);
    case 'line':
      return as(
        'skipped',
        'Line',
        event.line,
        ...pairs(event.signals),
        event.break && `break of ${formatDuration(event.break)}`,
      );
    case 'state':
      return as(
        'inner',
        event.machine,
        `${event.from ?? '(initial)'} → ${event.to ?? '(final)'}`,
        event.trigger && `on ${event.trigger}`,
      );
    case 'task':
      return as(
        'inner',
        event.task,
        `waited ${formatDuration(event.start - event.activated)}, ran ${formatDuration(event.t - event.start)}`,
      );
    case 'streamError':
      return as('failed', event.stream, event.error, ...pairs(event.details));
    case 'output':
      return as('skipped', 'Output', event.text);
    case 'lag':
      return as('partial', 'Host lag', formatDuration(event.duration));
  }
}

export const isBytes = (event: Event): event is Event & { type: 'tx' | 'rx' } =>
  event.type === 'tx' || event.type === 'rx';

/** `→ obc` and `← obc`, or `obc → radio` for a wire between two models. */
export function wayName(device: string, way: 'tx' | 'rx', { devices }: Detail): string {
  const between = devices.find(({ name }) => name === device)?.between;
  if (between) return (way === 'tx' ? between : between.toReversed()).join(' → ');
  return `${way === 'tx' ? '→' : '←'} ${device}`;
}
