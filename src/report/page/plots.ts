import { formatDuration } from '../../time/duration.js';
import type { Detail } from '../data.js';
import { groupBy } from '../results.js';
import { empty, fill, h, onWidth, svg, type Child } from './dom.js';
import { fitText, roundStep, Scale, timeAxis } from './scale.js';
import { choicesOf, firstChoices, type Choice, type Series } from './series.js';
import { gutterFor } from './timeline.js';
import { nearest, padded, type Viewport } from './viewport.js';

const [TOP, BOTTOM, HEIGHT] = [8, 92, 114];
const MOST_DOTS = 150;

function valueText({ labels, unit }: Series, value: number): string {
  if (labels) return labels[value] ?? '';
  return unit === 'time' ? formatDuration(Math.round(value)) : String(Number(value.toPrecision(10)));
}

/** Round values that enclose all of the series. */
function valueTicks({ points, band, labels, unit }: Series): number[] {
  if (labels) return [...labels.keys()];
  const values = [...points.map(({ value }) => value), ...band.flatMap(({ least, most }) => [least, most])];
  const [least, most] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  if (least === most) return [least];
  const whole = unit === 'time' || values.every(Number.isInteger);
  const step = roundStep(Math.max(most / 3 - least / 3, whole ? 1 : Number.MIN_VALUE));
  const [first, last] = [Math.floor(least / step), Math.ceil(most / step)];
  return last - first < 10
    ? Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step)
    : [least, most];
}

function drawSeries(series: Series, ticks: number[], scale: Scale, view: Viewport): Child {
  const [least, most] = [ticks[0], ticks.at(-1)!];
  const y = (value: number): number =>
    Math.round(
      least === most
        ? (TOP + BOTTOM) / 2
        : BOTTOM - ((value / 2 - least / 2) / (most / 2 - least / 2)) * (BOTTOM - TOP),
    );
  const points = series.points.filter(({ t }) => scale.shows(t));
  // A label holds until the next packet, so its line goes in steps. A line breaks where packets were left out.
  const line = points.map(({ t, value, event }, index) => {
    if (index === 0 || event.skipped) return `M${scale.x(t)} ${y(value)}h.1`;
    return series.labels ? `H${scale.x(t)}V${y(value)}` : `L${scale.x(t)} ${y(value)}`;
  });
  const band = series.band.map(({ t, least, most }, index) => {
    const end = series.band[index + 1]?.t ?? series.points.at(-1)?.t ?? t;
    return scale.shows(t, end)
      ? `M${scale.x(t)} ${y(most) - 1}H${scale.x(end) + 1}V${y(least) + 1}H${scale.x(t)}z`
      : '';
  });
  const dot = (style: string, r: number, point: Series['points'][number]): Child =>
    svg(`circle.${style}`, { cx: scale.x(point.t), cy: y(point.value), r });
  const chosen = points.find(({ event }) => event === view.selected);
  const [from, to] = [scale.x(view.from), scale.x(view.to)];
  return [
    (view.from > Math.max(0, scale.from) || view.to < Math.min(view.duration, scale.to)) &&
      svg('rect.onshow', { x: from, width: Math.max(2, to - from), y: 0, height: BOTTOM + 4 }),
    timeAxis(scale, 0, HEIGHT - 4, HEIGHT - 6),
    ticks.map((value) => svg('path.grid', { d: `M${scale.left} ${y(value)}H${scale.right}` })),
    svg('path.band', { d: band.join('') }),
    svg('path.line', { d: line.join('') }),
    points.length <= MOST_DOTS && points.map((point) => dot('dot.rx', 3, point)),
    chosen && dot('selection', 6, chosen),
    svg('rect.gutter', { width: scale.left, height: HEIGHT }),
    ticks.map((value) => {
      const text = fitText(valueText(series, value), scale.left - 12);
      return svg('text.tick', { x: scale.left - 8, y: y(value) + 4, 'text-anchor': 'end' }, text);
    }),
  ];
}

function plot(series: Series, view: Viewport, follow: HTMLInputElement, close: () => void): HTMLElement {
  const { group, name, unit, points, band } = series;
  const ticks = points.length > 0 ? valueTicks(series) : [];
  const drawing = svg('svg.drawing', { height: HEIGHT, role: 'img', 'aria-label': `${name} of ${group}` });
  const readout = h('span.figure');
  let width = 0;
  const scaleNow = (): Scale => {
    const [from, to] = follow.checked ? [view.from, view.to] : padded(0, view.duration);
    return new Scale(from, to, gutterFor(width), width);
  };
  const draw = (): void => {
    if (width > 0 && drawing.isConnected) fill(drawing, drawSeries(series, ticks, scaleNow(), view));
  };
  const pointAt = ({ clientX }: MouseEvent): Series['points'][number] =>
    nearest(points, scaleNow().time(clientX - drawing.getBoundingClientRect().left))!;
  const surface = h(
    'div',
    {
      click: (event: MouseEvent) => view.select(pointAt(event).event),
      pointerleave: () => fill(readout),
      pointermove: (event: MouseEvent) => {
        const { t, value } = pointAt(event);
        fill(readout, `${valueText(series, value)} at ${formatDuration(t)}`);
      },
    },
    drawing,
  );
  onWidth(surface, (now) => {
    width = now;
    draw();
  });
  view.on('move', draw);
  view.on('select', draw);
  follow.addEventListener('change', draw);
  const notes = [group, unit !== 'time' && unit, band.length > 0 && 'the band spans all packets, those left out too'];
  return h(
    'figure.plot',
    {},
    h(
      'figcaption',
      {},
      h('b', {}, name.replace(/^\((.*)\)$/, '$1')),
      h('span.muted.small', {}, notes.filter(Boolean).join(' · ')),
      readout,
      h('button.close', { click: close, 'aria-label': `Remove the plot of ${name}` }, '×'),
    ),
    points.length > 0 ? surface : empty('This field has no numbers to plot.'),
  );
}

export function plots(detail: Detail, view: Viewport): Child {
  const choices = choicesOf(detail);
  if (choices.length === 0) return false;
  const follow: HTMLInputElement = h('input', { type: 'checkbox' });
  const shown = h('div.figures', { 'data-hint': 'Plot any field, or the intervals or latencies of a packet.' });
  const add = (choice: Choice): void => {
    const element = plot(choice.series(), view, follow, () => {
      element.remove();
      menu.focus();
    });
    shown.append(element);
  };
  const groups = [...groupBy(choices.entries(), ([, { group }]) => group)].map(([label, own]) =>
    h(
      'optgroup',
      { label },
      own.map(([value, { name }]) => h('option', { value }, name)),
    ),
  );
  const change = (): void => {
    add(choices[Number(menu.value)]);
    menu.value = '';
  };
  const menu: HTMLSelectElement = h(
    'select',
    { 'aria-label': 'Add a plot', change },
    h('option', { value: '' }, 'Add a plot…'),
    groups,
  );
  firstChoices(choices, view.selected).forEach(add);
  return h(
    'section.card.plots',
    {},
    h('header', {}, h('h2', {}, 'Plots'), h('label.small', {}, follow, 'Follow the timeline'), menu),
    shown,
  );
}
