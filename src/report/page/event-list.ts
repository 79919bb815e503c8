// The packets and other events in order, under the steps during which they came. Only the rows in view exist.
import { formatDuration, type Micros } from '../../time/duration.js';
import type { Detail, Event } from '../data.js';
import { cut } from '../results.js';
import { describe, isBytes } from './describe.js';
import { fill, h, matcher, number, onWidth, type Child } from './dom.js';
import { inspector } from './inspector.js';
import type { Viewport } from './viewport.js';

const ROW_HEIGHT = 26;
const SPARE_ROWS = 6;

type Row = { event: Event } | { heading: string; tone: string };

function withHeadings(events: Event[], { steps, checks }: Detail): Row[] {
  const rows: Row[] = [];
  let deadline = checks.findLast(
    ({ passed, silence, actual = Infinity, latest }) => !passed && !silence && actual > latest,
  );
  let next = 0;
  const catchUp = (step: number, time: number): void => {
    for (; next <= step && steps[next]?.start !== undefined; next++)
      rows.push({
        heading: `${next + 1}  ${steps[next].text}`,
        tone: steps[next].status === 'failed' ? 'failed' : 'skipped',
      });
    if (!deadline || next <= deadline.step || time <= deadline.latest) return;
    rows.push({ heading: `${deadline.what} was due by ${formatDuration(deadline.latest)}`, tone: 'failed.deadline' });
    deadline = undefined;
  };
  for (const event of events) {
    catchUp(event.step, event.t);
    rows.push({ event });
  }
  catchUp(Infinity, Infinity);
  return rows;
}

/** `0.025834`, and from a minute on `1:05:00.025834`, so that the digits line up. */
function clockTime(time: Micros): string {
  const [hours, minutes, seconds] = [Math.floor(time / 3600e6), Math.floor(time / 60e6) % 60, (time % 60e6) / 1e6];
  return `${hours}:${String(minutes).padStart(2, '0')}:${seconds.toFixed(6).padStart(9, '0')}`.replace(
    /^[0:]+(?=\d)/,
    '',
  );
}

function cellsOf(event: Event, detail: Detail): Child {
  const { title, text, tone } = describe(event, detail);
  const way = isBytes(event) ? event.type : 'way' in event ? event.way : undefined;
  return [
    h('span.time', {}, clockTime(event.t)),
    h(`b.${tone}`, {}, way ? (way === 'tx' ? '→ ' : '← ') : '· ', title),
    detail.devices.length > 1 && 'device' in event && h('span.tag', {}, event.device),
    event.jump && h('span.tag.partial', {}, `count ${event.jump[0]} → ${event.jump[1]}`),
    event.skipped !== undefined && h('span.tag', {}, `${number(event.skipped)} left out`),
    h('span.summary', {}, cut(text, 200)),
  ];
}

export function eventList(detail: Detail, view: Viewport): HTMLElement {
  const search: HTMLInputElement = h('input', {
    type: 'search',
    placeholder: 'Filter',
    'aria-label': 'Filter events',
    input: refilter,
  });
  const wire: HTMLInputElement = h('input', { type: 'checkbox', change: refilter });
  const count = h('output.muted.small');
  const sheet = h('div.sheet');
  const list = h('div.rows', { tabindex: 0, role: 'listbox', 'aria-label': 'Events', scroll: draw, keydown }, sheet);
  let events: Event[] = [];
  let rows: Row[] = [];

  function refilter(): void {
    const matches = matcher(search.value);
    const textOf = (event: Event): string => {
      const { title, text } = describe(event, detail);
      return `${title} ${text} ${'device' in event ? event.device : ''} ${'hex' in event ? event.hex : ''}`;
    };
    events = detail.events.filter((event) => wire.checked || !isBytes(event) || event.bare);
    if (search.value) events = events.filter((event) => matches(textOf(event)));
    rows = search.value ? events.map((event) => ({ event })) : withHeadings(events, detail);
    count.textContent = number(events.length);
    sheet.style.height = `${rows.length * ROW_HEIGHT}px`;
    reveal();
  }

  function draw(): void {
    const first = Math.max(0, Math.floor(list.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const shown = rows.slice(first, first + Math.ceil(list.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);
    fill(
      sheet,
      shown.map((row, index) => {
        const style = `top:${(first + index) * ROW_HEIGHT}px`;
        if ('heading' in row)
          return h(`div.row.divider.${row.tone}`, { style, role: 'presentation' }, h('span', {}, row.heading));
        const chosen = row.event === view.selected;
        const state = { id: chosen && 'chosen', 'aria-selected': String(chosen) };
        return h(
          'div.row',
          { style, role: 'option', ...state, click: () => view.select(row.event) },
          cellsOf(row.event, detail),
        );
      }),
    );
    list.setAttribute('aria-activedescendant', sheet.querySelector('#chosen')?.id ?? '');
  }

  function reveal(): void {
    const top = rows.findIndex((row) => 'event' in row && row.event === view.selected) * ROW_HEIGHT;
    if (top >= 0 && (top < list.scrollTop || top + ROW_HEIGHT > list.scrollTop + list.clientHeight))
      list.scrollTop = top - list.clientHeight / 2;
    draw();
  }

  function keydown(event: KeyboardEvent): void {
    const by = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity }[event.key];
    if (by === undefined || events.length === 0) return;
    event.preventDefault();
    view.select(events[Math.max(0, Math.min(events.length - 1, events.indexOf(view.selected!) + by))]);
  }

  const title = detail.events.some(({ type }) => type === 'packet') ? 'Packets' : 'Events';
  refilter();
  onWidth(list, reveal);
  view.on('select', reveal);
  return h(
    'section.card.events',
    {},
    h('header', {}, h('h2', {}, title), count, search, h('label.small', {}, wire, 'Wire bytes')),
    detail.undecoded && h('p.notice.partial', {}, `Packets have no fields here: ${detail.undecoded}`),
    list,
    inspector(detail, view),
  );
}
