import type { Report, Requirement, Verdict } from '../data.js';
import { plural } from '../results.js';
import { empty, filtered, h, heading, icon, number, shareBar, table, type Child } from './dom.js';
import { linkTo } from './load.js';
import { leadOf, rowsOf, verdictLink, type Row } from './overview.js';

const filter = { search: '', choice: '' };
const is = (wanted: Verdict) => (requirement: Requirement) => requirement.verdict === wanted;
const WORDS: Record<Verdict, string> = {
  failed: 'failed',
  untested: 'untested',
  partial: 'partly tested',
  passed: 'passed',
};

function requirementCell({ id, title, verdict, unlisted }: Requirement): Child {
  return h(
    'div.named.requirement',
    {},
    icon(verdict),
    h(
      'div',
      {},
      h('span.name', {}, id),
      ' ',
      h(`span.tag.${verdict}`, {}, WORDS[verdict]),
      ' ',
      unlisted && h('span.tag.partial', {}, 'not in the list'),
      title && h('div.sub', {}, title),
    ),
  );
}

function matrix(report: Report, requirements: Requirement[]): Child {
  const lines = requirements.flatMap((requirement) => {
    const rows: (Row | undefined)[] = rowsOf(report, requirement.results);
    return (rows.length > 0 ? rows : [undefined]).map((row, index) => ({ requirement, row, first: index === 0 }));
  });
  const element = table(
    ['Requirement', 'Scenario', ...report.targets.map(({ label }) => label)],
    lines,
    ({ requirement, row, first }) => [
      first && requirementCell(requirement),
      row
        ? h('a.tester', { href: linkTo(leadOf(row).index) }, row[0].name)
        : h('span.tester.muted', {}, 'No scenario tests this'),
      ...report.targets.map((_, index) => row && verdictLink(row, index)),
    ],
  );
  element.classList.add('matrix');
  return element;
}

export function requirementsView(report: Report): Child {
  const { requirements, requirementList, results } = report;
  const code = (text: string): Child => h('code', {}, text);
  const hint = ['Give ', code('--requirements FILE.csv'), ' to see the requirements that no scenario names.'];
  if (requirements.length === 0) {
    return [
      heading('Requirements', 'Which scenario tests which requirement, and with what verdict.'),
      empty('Tag a scenario ', code('@req:SW-123'), ' to trace it to a requirement. ', hint),
    ];
  }
  const count = (verdict: Verdict): number => requirements.filter(is(verdict)).length;
  const options = {
    what: 'requirements',
    choices: {
      Failed: is('failed'),
      Untested: is('untested'),
      'Partly tested': is('partial'),
      Passed: is('passed'),
      'Not in the list': ({ unlisted }: Requirement) => unlisted === true,
    },
    textOf: (one: Requirement) => [one.id, one.title, ...one.results.map((index) => results[index].name)].join('\n'),
  };
  return [
    heading('Requirements', [
      `${number(count('passed'))} of ${plural(requirements.length, 'requirement')} passed. `,
      requirementList === undefined ? hint : ['The list is ', code(requirementList), '.'],
      ' The matrix is also in ',
      h('a', { href: 'requirements-matrix.csv' }, 'requirements-matrix.csv'),
      '.',
    ]),
    shareBar({
      failed: count('failed'),
      untested: count('untested'),
      partial: count('partial'),
      passed: count('passed'),
    }),
    filtered(filter, requirements, options, (shown) => matrix(report, shown)),
  ];
}
