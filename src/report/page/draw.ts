// Draws one lane. Whatever would fall on a pixel already drawn is left out, so the cost follows the width.
import type { Micros } from '../../time/duration.js';
import type { Check } from '../data.js';
import { describeOutcome, entry, marginOf, outcomeOf } from '../results.js';
import { svg, type Child } from './dom.js';
import { extentOf, type Item, type Lane } from './lanes.js';
import { toneOf } from './margins.js';
import { CHARACTER_WIDTH, fitText, type Scale } from './scale.js';

export const LANE_HEIGHT = 34;

/** Paths about a point, and the heights of stretches. */
const SHAPES: Record<string, string> = {
  packet: 'm-1.5 -9h3v18h-3z',
  diamond: 'm0 -6l6 6l-6 6l-6 -6z',
  cross: 'm-5 -5l10 10m0 -10l-10 10',
};
const HEIGHTS: Record<string, number> = { bar: 22, run: 16, wire: 18, wait: 4 };

const shapeOf = ({ style }: Item): string => style.split('.')[0];

function drawItems(items: Item[], scale: Scale, y: number): Child {
  const paths = new Map<string, { d: string; end: number }>();
  for (const item of items) {
    if (!scale.shows(item.from ?? item.t, item.t)) continue;
    const path = entry(paths, item.style, () => ({ d: '', end: -Infinity }));
    const [from, to] = [scale.x(item.from ?? item.t), scale.x(item.t)];
    if (Math.abs(to - path.end) < 1) continue;
    path.end = to;
    const shape = shapeOf(item);
    const height = HEIGHTS[shape] ?? LANE_HEIGHT;
    const width = Math.max(2, to - from - (shape === 'bar' ? 2 : 0));
    path.d += SHAPES[shape]
      ? `M${to} ${y}${SHAPES[shape]}`
      : `M${from} ${y - height / 2}h${width}v${height}h${-width}z`;
  }
  return [...paths].map(([style, { d }]) => svg(`path.${style}`, { d }));
}

function barLabels(bars: Item[], scale: Scale, y: number): Child {
  return bars.map(({ from, t, label, style }) => {
    const x = Math.max(scale.left, scale.x(from!)) + 6;
    const text = label && fitText(label, Math.min(scale.right, scale.x(t)) - x - 4);
    return !!text && svg(`text.${style.split('.')[1]}`, { x, y: y + 4 }, text);
  });
}

/** A label goes after its point, or else before it, if there is room. */
function pointLabels(points: Item[], scale: Scale, y: number): Child {
  const shown = points.filter(({ t }) => scale.shows(t));
  let free = scale.left;
  return shown.map(({ t, label = '', style }, index) => {
    const x = scale.x(t);
    const after = (shown[index + 1] ? scale.x(shown[index + 1].t) - 6 : scale.right) - x - 9;
    const before = x - 9 - free;
    const flip = after < label.length * CHARACTER_WIDTH && before > after;
    const text = fitText(label, flip ? before : after);
    free = x + 9 + (flip ? 0 : text.length * CHARACTER_WIDTH);
    const place = { x: flip ? x - 9 : x + 9, y: y + 4, 'text-anchor': flip ? 'end' : undefined };
    return text !== '' && svg(`text.${style.split('.')[1]}`, place, text);
  });
}

/** A line from the origin, the window, the tolerance on either side, a dot for the event, and a bar for any miss. */
function drawCheck(check: Check, scale: Scale, y: number, tolerance: Micros): Child {
  const { origin, earliest = origin, latest, actual, silence } = check;
  const tone = toneOf(check);
  const box = (style: string, from: Micros, to: Micros, height: number): Child => {
    const [x, end] = [scale.x(from), scale.x(to)];
    return svg(`rect.${style}`, { x, y: y - height / 2, width: Math.max(1.5, end - x), height, rx: 2 });
  };
  const missed = (marginOf(check) ?? 0) < 0;
  return [
    svg('path.origin', { d: `M${scale.x(origin)} ${y - 5}v10m0 -5H${scale.x(earliest)}` }),
    tolerance > 0 && !silence && box('slack', Math.max(origin, earliest - tolerance), latest + tolerance, 20),
    box(silence ? 'window.skipped' : 'window.passed', earliest, latest, 20),
    missed && box(`run.${tone}`, Math.min(actual!, latest), Math.max(actual!, earliest), 4),
    actual !== undefined && svg(`circle.dot.${tone}`, { cx: scale.x(actual), cy: y, r: 5 }),
  ];
}

/** What was awaited goes at the window's start, and the outcome beside the event, as far as there is room. */
function checkLabels(checks: Check[], scale: Scale, y: number): Child {
  return checks.map((check, index) => {
    const next = checks[index + 1];
    const start = Math.max(scale.left, scale.x(check.earliest ?? check.origin)) + 7;
    const limit = Math.min(scale.right, next ? scale.x(extentOf(next)[0]) : Infinity);
    const [dot, end] = [scale.x(check.actual ?? check.latest), scale.x(check.latest)];
    const edge = Math.min(dot, end, scale.right);
    const fits = dot + 10 + outcomeOf(check).length * CHARACTER_WIDTH <= limit;
    const outcome = fits ? outcomeOf(check) : describeOutcome(check);
    const width = outcome.length * CHARACTER_WIDTH;
    // Words never cross the window's end.
    const x = dot >= scale.left && dot + 14 + width < end ? dot : Math.max(dot, end);
    const after = x + 10 + width <= limit;
    // With no room in the window either, it goes above the bar of a long miss.
    const above = !after && dot > end + 10 && edge - 10 - width < scale.left;
    const before = !after && !above && (!check.passed || edge - 10 - width >= start);
    const what = fitText(check.what, edge - start - 10 - (before ? width + 12 : 0));
    const place = {
      x: after ? x + 10 : Math.max((above ? Math.min(dot, scale.right) : edge) - 10, scale.left + width),
      y: above ? y - 6 : y + 4,
      'text-anchor': after ? undefined : 'end',
    };
    return [
      what !== '' && svg('text', { x: start, y: y + 4 }, what),
      (after || above || before) && svg(`text.strong.${toneOf(check)}`, place, outcome),
    ];
  });
}

export function drawLane(lane: Lane, checks: Check[], scale: Scale, y: number, tolerance: Micros): Child {
  return [
    [lane.backdrop, lane.bars, lane.points].map((items) => drawItems(items, scale, y)),
    checks.map((check) => drawCheck(check, scale, y, tolerance)),
    barLabels(lane.bars, scale, y),
    pointLabels(lane.points, scale, y),
    checkLabels(checks, scale, y),
  ];
}

/** The item under a pointer: a point within reach, or else a bar. */
export function itemAt({ points, bars }: Lane, scale: Scale, x: number): Item | undefined {
  const away = ({ from, t }: Item): number => Math.max(scale.x(from ?? t) - x, x - scale.x(t), 0);
  const within = (items: Item[], reach: number): Item | undefined =>
    items.reduce<Item | undefined>(
      (best, item) => (away(item) <= (best ? away(best) : reach) ? item : best),
      undefined,
    );
  return within(points, 10) ?? within(bars, 4);
}
