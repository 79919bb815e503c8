import { formatDuration } from '../../time/duration.js';
import type { Check, Margin, Report } from '../data.js';
import { marginOf, outcomeOf } from '../results.js';
import { empty, filtered, h, heading, number, table, type Child } from './dom.js';
import { linkTo } from './load.js';

const filter = { search: '', choice: '' };
/** Less than this share of a window is tight. */
const TIGHT = 0.1;

/** The class that colours a check. */
export const toneOf = ({ passed, tolerated, beforeMark }: Check): string =>
  !passed ? 'failed' : tolerated || beforeMark ? 'partial' : 'passed';

const isExact = ({ earliest, latest }: Check): boolean => earliest === latest;

function isTight(check: Check): boolean {
  const room = check.latest - (check.earliest ?? check.origin);
  return check.passed && (marginOf(check) ?? Infinity) < TIGHT * room;
}

function boundText({ origin, earliest, latest, silence }: Check): string {
  const [from, to] = [formatDuration((earliest ?? origin) - origin), formatDuration(latest - origin)];
  if (silence) return `none for ${formatDuration(latest - (earliest ?? origin))}`;
  return earliest === undefined ? `≤ ${to}` : earliest === latest ? `= ${to}` : `${from} to ${to}`;
}

/** The window, and where in it or beside it the event came. */
function gauge(check: Check): HTMLElement {
  const { origin, earliest = origin, latest, actual } = check;
  const [from, to] = [Math.min(earliest, actual ?? earliest), Math.max(latest, actual ?? latest)];
  const place = (time: number): number => (to === from ? 50 : (100 * (time - from)) / (to - from));
  return h(
    `div.gauge.optional.${toneOf(check)}`,
    { 'aria-hidden': 'true' },
    h('i', { style: `left:${place(earliest)}%;right:${100 - place(latest)}%` }),
    actual !== undefined && h('b', { style: `left:${place(actual)}%` }),
  );
}

export function marginsView({ margins, marginCount, results, targets }: Report): Child {
  const cut =
    marginCount > margins.length && ` These are the tightest ${number(margins.length)} of ${number(marginCount)}.`;
  const where = ({ result }: Margin): string =>
    results[result].name + (targets.length > 1 ? ` · ${targets[results[result].target].label}` : '');
  const options = {
    what: 'steps',
    choices: {
      Failed: ({ check }: Margin) => !check.passed,
      'Thanks to tolerance': ({ check }: Margin) => check.tolerated === true,
      'Before the mark': ({ check }: Margin) => check.beforeMark === true,
      'Under 10 % to spare': ({ check }: Margin) => isTight(check),
      Passed: ({ check }: Margin) => check.passed,
      'Exact times': ({ check }: Margin) => isExact(check),
    },
    textOf: (margin: Margin) => `${margin.text}\n${where(margin)}`,
  };
  const figure = (text: Child): Child => h('span.figure.optional', {}, text);
  const cells = (margin: Margin): Child[] => {
    const { result, text, check } = margin;
    return [
      [h('a.name', { href: linkTo(result, Math.max(check.step, 0)) }, text), h('div.sub', {}, where(margin))],
      figure(boundText(check)),
      figure(check.actual !== undefined && formatDuration(check.actual - check.origin)),
      gauge(check),
      h(`span.outcome.${isTight(check) ? 'partial' : toneOf(check)}`, {}, outcomeOf(check)),
    ];
  };
  const headings = ['Step', figure('Bound'), figure('Measured'), h('span.optional', {}, 'Window'), 'Margin'];
  return [
    heading('Margins', ['How near each timing step came to its bound, tightest first.', cut]),
    margins.length > 0
      ? filtered(filter, margins, options, (shown) => table(headings, shown, cells))
      : empty('No step of this run had a time bound.'),
  ];
}
