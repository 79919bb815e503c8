// Everything about the chosen event.
import { formatDuration } from '../../time/duration.js';
import type { Detail, Event } from '../data.js';
import { plural } from '../results.js';
import { bytesOf, describe, fieldsOf, isBytes, isPrintable, wayName } from './describe.js';
import { empty, fill, h, type Child } from './dom.js';
import type { Viewport } from './viewport.js';

const BYTES_IN_A_ROW = 8;

function hexDump(hex: string): string {
  const rows = hex.match(new RegExp(`.{1,${2 * BYTES_IN_A_ROW}}`, 'g')) ?? [];
  return rows
    .map((row, index) => {
      const offset = (index * BYTES_IN_A_ROW).toString(16).padStart(4, '0');
      const text = bytesOf(row).map((byte) => (isPrintable(byte) ? String.fromCharCode(byte) : '·'));
      return `${offset}  ${row.replace(/../g, '$& ').padEnd(3 * BYTES_IN_A_ROW)} ${text.join('')}`;
    })
    .join('\n');
}

function inspect(event: Event, detail: Detail): Child {
  const { title, text, tone } = describe(event, detail);
  const way = isBytes(event) ? event.type : 'way' in event ? event.way : undefined;
  const where = 'device' in event && (way ? wayName(event.device, way, detail) : event.device);
  const notes = [
    'hex' in event && !isBytes(event) && plural(event.size ?? event.hex.length / 2, 'byte'),
    event.latency !== undefined && `${formatDuration(event.latency)} after the send`,
    event.interval !== undefined && `${formatDuration(event.interval)} after the last ${title}`,
    event.size && `only the first ${plural('hex' in event ? event.hex.length / 2 : 0, 'byte')} are in this page`,
  ].filter(Boolean);
  const rows = fieldsOf(event, detail).map(({ name, value, unit, header, form }) =>
    h(
      header ? 'tr.muted' : 'tr',
      {},
      h('th', { scope: 'row' }, name),
      h('td', {}, value, unit && ` ${unit}`),
      h(
        'td.muted',
        {},
        form === 'integer' && Number(value) > 9 && /^\d+$/.test(`${value}`) && `0x${BigInt(value).toString(16)}`,
      ),
    ),
  );
  return [
    h(
      'header',
      {},
      h(`h3.${tone}`, {}, title),
      h('span.muted', {}, where),
      h('span.figure', {}, formatDuration(event.t)),
    ),
    notes.length > 0 && h('p.muted.small', {}, notes.join(' · ')),
    event.jump && h('p.notice.partial', {}, `Sequence count ${event.jump[1]} follows ${event.jump[0]}.`),
    rows.length > 0 ? h('table.fields', {}, rows) : text !== '' && h('pre', {}, text),
    'hex' in event && h('pre.hex', {}, hexDump(event.hex)),
  ];
}

export function inspector(detail: Detail, view: Viewport): HTMLElement {
  const element = h('section.inspector', { 'aria-label': 'Chosen event', tabindex: 0 }, empty('Choose an event.'));
  view.on('select', () => fill(element, inspect(view.selected!, detail)));
  return element;
}
