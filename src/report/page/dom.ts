// Builds elements. Text only ever becomes a text node or an attribute's value, so it can never be markup.
import type { Status } from '../../trace/format.js';
import type { Result, Verdict } from '../data.js';
import { caveatsOf, visible } from '../results.js';

const ROWS_AT_A_TIME = 200;

export type Child = Node | string | number | false | undefined | Child[];
type Attributes = Record<string, string | number | boolean | undefined | ((event: never) => unknown)>;

function nodesOf(child: Child): (Node | string)[] {
  if (Array.isArray(child)) return child.flatMap(nodesOf);
  if (child === false || child === undefined) return [];
  return [child instanceof Node ? child : visible(String(child))];
}

export function fill<E extends Element>(element: E, ...children: Child[]): E {
  element.replaceChildren();
  for (const node of nodesOf(children)) element.append(node);
  return element;
}

/** A function is a listener for the event of that name. */
function build<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name, value as EventListener);
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? '' : String(value));
  }
  return fill(element, children);
}

/** `spec` is a tag and its classes, as in `span.muted.small`. */
export function h<E extends HTMLElement = HTMLElement>(
  spec: string,
  attributes: Attributes = {},
  ...children: Child[]
): E {
  const [tag, ...classes] = spec.split('.');
  return build(document.createElement(tag) as E, { class: classes.join(' ') || undefined, ...attributes }, children);
}

export function svg(spec: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  const [tag, ...classes] = spec.split('.');
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  return build(element, { class: classes.join(' ') || undefined, ...attributes }, children);
}

const GLYPHS: Record<Status | Verdict, string> = {
  passed: 'M4.8 8.3 7 10.5l4.2-4.8',
  failed: 'm5.5 5.5 5 5m0-5-5 5',
  skipped: 'M5 8h6',
  untested: 'M5 8h6',
  partial: 'M8 4.5v4M8 11.3v.1',
};

/** Each status has a shape as well as a colour. */
export function icon(status: Status | Verdict): SVGElement {
  const attributes = { viewBox: '0 0 16 16', role: 'img', 'aria-label': status };
  return svg(
    `svg.icon.${status}`,
    attributes,
    svg('circle', { cx: 8, cy: 8, r: 8 }),
    svg('path', { d: GLYPHS[status] }),
  );
}

/** A pass with a caveat is amber. */
export const resultIcon = (result: Result): SVGElement =>
  icon(result.status === 'passed' && caveatsOf(result).length > 0 ? 'partial' : result.status);

export const number = (count: number): string => count.toLocaleString('en');

export const heading = (title: string, lead: Child): HTMLElement =>
  h('header.heading', {}, h('h1', {}, title), h('p.muted', {}, lead));

export const empty = (...text: Child[]): HTMLElement => h('p.empty', {}, text);

export function facts(pairs: [name: string, value: Child][]): HTMLElement {
  const known = pairs.filter(([, value]) => value !== undefined && value !== false);
  return h(
    'dl.facts',
    {},
    known.map(([name, value]) => h('div', {}, h('dt', {}, name), h('dd', {}, value))),
  );
}

/** A bar in which each status has its share. */
export function shareBar(counts: Partial<Record<Status | Verdict, number>>): HTMLElement {
  const parts = Object.entries(counts).filter(([, count]) => count > 0);
  return h(
    'div.shares',
    {},
    parts.map(([status, count]) => h(`i.${status}`, { style: `flex-grow:${count}` })),
  );
}

/** A table that adds its rows a batch at a time, so that thousands open at once. `false` extends the cell above. */
export function table<T>(headings: Child[], items: T[], cellsOf: (item: T) => Child[]): HTMLElement {
  const body = h('tbody');
  const more = h('button.more', { click: () => extend() });
  const above: HTMLTableCellElement[] = [];
  const cell = (content: Child, column: number): Child => {
    if (content !== false) return (above[column] = h('td', {}, content));
    above[column].rowSpan++;
  };
  const extend = (): void => {
    const shown = body.childElementCount + ROWS_AT_A_TIME;
    for (const item of items.slice(shown - ROWS_AT_A_TIME, shown)) body.append(h('tr', {}, cellsOf(item).map(cell)));
    more.hidden = shown >= items.length;
    more.textContent = `Show more (${number(items.length - shown)} left)`;
  };
  extend();
  const head = h(
    'thead',
    {},
    h(
      'tr',
      {},
      headings.map((text) => h('th', { scope: 'col' }, text)),
    ),
  );
  return h('div.card.table', {}, h('table', {}, head, body), more);
}

/** Whether a text holds all the words of a search. */
export function matcher(search: string): (text: string) => boolean {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  return (text) => words.every((word) => text.toLowerCase().includes(word));
}

export interface Filter {
  search: string;
  choice: string;
}

/** A search box and a row of choices above the items that pass both. `filter` outlives the view, for coming back. */
export function filtered<T>(
  filter: Filter,
  items: T[],
  options: { what: string; choices: Record<string, (item: T) => boolean>; textOf(item: T): string },
  render: (items: T[]) => Child,
): Child {
  const choices = Object.entries({ All: () => true, ...options.choices } as typeof options.choices)
    .map(([name, test]) => ({ name, items: items.filter(test) }))
    .filter(({ name, items }) => name === 'All' || items.length > 0);
  const output = h('div');
  const buttons = choices.map(({ name, items }) =>
    h('button', { click: () => update({ choice: name }) }, name, ' ', h('span.count', {}, number(items.length))),
  );
  const update = (change: Partial<Filter>): void => {
    const { search, choice } = Object.assign(filter, change);
    const chosen = choices.find(({ name }) => name === choice) ?? choices[0];
    buttons.forEach((button, index) => button.setAttribute('aria-pressed', String(choices[index] === chosen)));
    const matches = matcher(search);
    const passing = search ? chosen.items.filter((item) => matches(options.textOf(item))) : chosen.items;
    fill(output, passing.length > 0 ? render(passing) : empty(`No ${options.what} match.`));
  };
  const label = `Search ${options.what}`;
  const box: HTMLInputElement = h('input', {
    type: 'search',
    placeholder: label,
    'aria-label': label,
    value: filter.search,
    input: () => update({ search: box.value }),
  });
  update({});
  return [h('div.toolbar', {}, box, h('div.segments', { role: 'group', 'aria-label': 'Filter' }, buttons)), output];
}

/** Calls `draw` with the element's width, now and whenever that changes. */
export function onWidth(element: Element, draw: (width: number) => void): void {
  let last = 0;
  new ResizeObserver(([{ contentRect }]) => {
    // Drawing changes the height, which an observer must not do within its own turn.
    if (contentRect.width > 0 && contentRect.width !== last)
      requestAnimationFrame(() => draw((last = contentRect.width)));
  }).observe(element);
}
