import { formatDuration } from '../../time/duration.js';
import type { Status } from '../../trace/format.js';
import type { Report, Result, Target } from '../data.js';
import { caveatsOf, countStatuses, gistOf, groupBy, plural, scenarioKey, roughly } from '../results.js';
import { empty, facts, filtered, h, icon, resultIcon, number, shareBar, table, type Child } from './dom.js';
import { linkTo } from './load.js';

/** One scenario, on each target that had it. */
export type Row = (Result & { index: number })[];

const filter = { search: '', choice: '' };
const has = (status: Status) => (row: Row) => row.some((result) => result.status === status);
const sum = (results: Result[], of: (result: Result) => number): number =>
  results.reduce((all, one) => all + of(one), 0);

export function rowsOf({ results }: Report, indexes: Iterable<number> = results.keys()): Row[] {
  const indexed = [...indexes].map((index) => ({ ...results[index], index }));
  return [...groupBy(indexed, scenarioKey).values()];
}

/** The result to look at first. */
export const leadOf = (row: Row): Row[number] =>
  row.find(({ status }) => status === 'failed') ?? row.find(({ status }) => status === 'passed') ?? row[0];

export function verdictLink(row: Row, target: number): Child {
  const result = row.find((one) => one.target === target);
  if (!result) return h('span.verdict.skipped', {}, '–', h('span', {}, 'not run'));
  const caveats = result.status === 'passed' ? caveatsOf(result) : [];
  const link = { href: linkTo(result.index), title: caveats.join('; ') || undefined };
  return h(`a.verdict.${result.status}`, link, resultIcon(result), h('span', { 'aria-hidden': 'true' }, result.status));
}

function targetCard(target: Target, results: Result[]): HTMLElement {
  const { label, clock, shard, seed, tolerance, realMs, startedAt, versions, error } = target;
  const counts = countStatuses(results);
  const tally = (['failed', 'passed', 'skipped'] as const).filter((status) => counts[status] > 0);
  const lag = results.reduce((worst, { worstLag = 0 }) => Math.max(worst, worstLag), 0);
  const small = [
    `Started ${startedAt.slice(0, 19).replace('T', ' ')} UTC`,
    ...Object.entries(versions).map((pair) => pair.join(' ')),
  ];
  return h(
    'section.card.target',
    {},
    h(
      'header',
      {},
      h('h2', {}, h('span.muted', {}, 'Target '), label),
      clock && h('span.tag', {}, clock === 'sim' ? 'simulated clock' : 'wall clock'),
      shard && h('span.tag', {}, `shard ${shard.index}/${shard.total}`),
      h(
        'span.tally',
        {},
        tally.map((status) => h(`span.${status}`, {}, `${number(counts[status])} ${status}`)),
      ),
    ),
    shareBar({ failed: counts.failed, passed: counts.passed, skipped: counts.skipped }),
    error && h('pre.notice.failed', {}, error),
    facts([
      ['Seed', seed],
      ['Tolerance', formatDuration(tolerance)],
      ['Simulated time', clock === 'sim' && roughly(sum(results, ({ duration }) => duration))],
      ['Real time', realMs !== undefined && roughly(Math.round(realMs) * 1000)],
      ['Worst host lag', clock === 'wall' && roughly(lag)],
      ['Packets', number(sum(results, ({ packets }) => packets))],
    ]),
    h('p.muted.small', {}, small.join(' · ')),
  );
}

function scenarioCell(row: Row, targets: Target[]): Child {
  const lead = leadOf(row);
  const excerpt = gistOf(lead.message).join('\n');
  const caveats = row.flatMap((result) =>
    caveatsOf(result).map((caveat) => (targets.length > 1 ? `On ${targets[result.target].label}, ${caveat}` : caveat)),
  );
  return h(
    'div.named',
    {},
    resultIcon(lead),
    h(
      'div',
      {},
      h('a.name', { href: linkTo(lead.index) }, lead.name || '(no name)'),
      h(
        'div.sub',
        {},
        h('span', {}, scenarioKey(lead)),
        lead.tags.map((tag) => h('span.tag', {}, tag)),
      ),
      excerpt && h(`p.excerpt.${lead.status}`, {}, excerpt),
      caveats.map((caveat) => h('p.excerpt.partial', {}, caveat)),
    ),
  );
}

function scenarioTable({ targets }: Report, rows: Row[]): Child {
  if (targets.length > 1) {
    const headings = ['Scenario', ...targets.map(({ label }) => label)];
    return table(headings, rows, (row) => [
      scenarioCell(row, targets),
      ...targets.map((_, index) => verdictLink(row, index)),
    ]);
  }
  const figure = (text: Child): Child => h('span.figure.optional', {}, text);
  const headings = [
    'Scenario',
    ...['Packets', targets[0].clock === 'sim' ? 'Simulated' : 'Duration', 'Real'].map(figure),
  ];
  return table(headings, rows, (row) => [
    scenarioCell(row, targets),
    figure(number(row[0].packets)),
    figure(roughly(row[0].duration)),
    figure(row[0].realMs !== undefined && roughly(Math.round(row[0].realMs) * 1000)),
  ]);
}

export function overview(report: Report): Child {
  const { targets, results } = report;
  const rows = rowsOf(report);
  const failing = rows.filter(has('failed'));
  const passing = rows.filter(has('passed')).length;
  const all = plural(rows.length, 'scenario');
  const [status, title]: [Status, string] = targets.some(({ error }) => error)
    ? ['failed', 'The run broke off']
    : failing.length > 0
      ? ['failed', `${number(failing.length)} of ${all} failed`]
      : [
          passing > 0 ? 'passed' : 'skipped',
          passing === rows.length ? `${all} passed` : `${number(passing)} of ${all} passed, none failed`,
        ];
  const options = {
    what: 'scenarios',
    choices: {
      Failed: has('failed'),
      Passed: (row: Row) => leadOf(row).status === 'passed',
      Skipped: has('skipped'),
      Caveats: (row: Row) => row.some((result) => caveatsOf(result).length > 0),
      'Targets disagree': (row: Row) => has('failed')(row) && has('passed')(row),
    },
    textOf: (row: Row) =>
      row.map((one) => [one.name, scenarioKey(one), one.featureName, ...one.tags, one.message].join('\n')).join('\n'),
  };
  const ordered = [...failing, ...rows.filter((row) => !has('failed')(row))];
  return [
    h('header.heading', {}, h('h1', {}, icon(status), title)),
    h(
      'div.cards',
      {},
      targets.map((target, index) =>
        targetCard(
          target,
          results.filter((one) => one.target === index),
        ),
      ),
    ),
    rows.length > 0
      ? filtered(filter, ordered, options, (rows) => scenarioTable(report, rows))
      : empty('No scenario ran.'),
  ];
}
