// summary.md, for a CI job's page or a pull request.
import { formatDuration } from '../time/duration.js';
import type { Report, Result } from './data.js';
import {
  caveatsOf,
  countStatuses,
  cut,
  marginOf,
  outcomeOf,
  plural,
  roughly,
  scenarioKey,
  visible,
} from './results.js';

// These keep the file well under the 1 MiB that GitHub shows.
const MOST_FAILURES = 30;
const MOST_ROWS = 50;
const MOST_MARGINS = 5;
const LONGEST_MESSAGE = 4000;
const LONGEST_TEXT = 200;

/** Text on one line, in which no mark means anything to Markdown. */
function plain(text: string): string {
  return visible(cut(text, LONGEST_TEXT))
    .replace(/\s+/g, ' ')
    .replace(/[\\`*_[\]|~#$!@]|:(?=\/\/|\w+:)|(?<=www)\./g, '\\$&')
    .replace(/[&<>]/g, (mark) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;' })[mark]!);
}

function codeBlock(text: string): string {
  const shown = visible(cut(text, LONGEST_MESSAGE));
  const fence = '`'.repeat(Math.max(2, ...(shown.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return `${fence}text\n${shown}\n${fence}`;
}

const more = (count: number): string[] => (count > 0 ? [`…and ${count} more in index.html.`] : []);

function table(heading: string[], rows: (string | number)[][]): string[] {
  const line = (cells: (string | number)[]): string => `| ${cells.map((cell) => plain(String(cell))).join(' | ')} |`;
  const lines = [heading, heading.map(() => '---'), ...rows.slice(0, MOST_ROWS)].map(line);
  return [lines.join('\n'), ...more(rows.length - MOST_ROWS)];
}

const section = (title: string, blocks: string[]): string[] => (blocks.length > 0 ? [`### ${title}`, ...blocks] : []);

function targetTable({ targets, results }: Report): string[] {
  const rows = targets.map(({ label, seed, tolerance, realMs, clock }, index) => {
    const own = results.filter(({ target }) => target === index);
    const { passed, failed, skipped } = countStatuses(own);
    const simulated = clock === 'sim' ? roughly(own.reduce((sum, { duration }) => sum + duration, 0)) : '';
    const real = realMs === undefined ? '' : roughly(Math.round(realMs) * 1000);
    return [label, passed, failed, skipped, seed, formatDuration(tolerance), simulated, real];
  });
  return table(['Target', 'Passed', 'Failed', 'Skipped', 'Seed', 'Tolerance', 'Simulated time', 'Real time'], rows);
}

function requirementBlocks({ requirements }: Report): string[] {
  if (requirements.length === 0) return [];
  const open = requirements.filter(({ verdict }) => verdict !== 'passed');
  const rows = open.map(({ id, title, verdict }) => [id, title, verdict]);
  return [
    `${requirements.length - open.length} of ${plural(requirements.length, 'requirement')} passed.`,
    ...(rows.length > 0 ? table(['Requirement', 'Title', 'Verdict'], rows) : []),
  ];
}

export function markdownSummary(report: Report): string {
  const { targets, results } = report;
  const { passed, failed, skipped } = countStatuses(results);
  const broken = targets.filter(({ error }) => error !== undefined);
  const titleOf = ({ name, target }: Result): string =>
    targets.length > 1 ? `${name} (${targets[target].label})` : name;
  const counts = [failed && `${failed} failed`, `${passed} passed`, skipped && `${skipped} skipped`].filter(Boolean);
  const verdict = broken.length > 0 ? '❌ hilbench: the run broke off;' : failed > 0 ? '❌ hilbench:' : '✅ hilbench:';

  const failures = results
    .filter(({ status }) => status === 'failed')
    .slice(0, MOST_FAILURES)
    .flatMap((one) => [`#### ${plain(titleOf(one))}`, `In ${plain(scenarioKey(one))}`, codeBlock(one.message)]);
  const caveats = results.flatMap((result) => caveatsOf(result).map((caveat) => [titleOf(result), caveat]));
  const margins = report.margins
    .filter(({ check }) => check.passed && marginOf(check) !== undefined && check.earliest !== check.latest)
    .slice(0, MOST_MARGINS)
    .map(({ result, text, check }) => [outcomeOf(check), text, titleOf(results[result])]);

  const blocks = [
    `## ${verdict} ${counts.join(', ')}`,
    ...targetTable(report),
    ...broken.flatMap(({ label, error }) => section(`The run on ${plain(label)} broke off`, [codeBlock(error!)])),
    ...section('Failures', [...failures, ...more(failed - MOST_FAILURES)]),
    ...section('Caveats', caveats.length > 0 ? table(['Scenario', 'Caveat'], caveats) : []),
    ...section('Tightest margins', margins.length > 0 ? table(['Margin', 'Step', 'Scenario'], margins) : []),
    ...section('Requirements', requirementBlocks(report)),
  ];
  return `${blocks.join('\n\n')}\n`;
}
