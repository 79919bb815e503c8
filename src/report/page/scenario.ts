// One scenario on one target: its steps and failure above its timeline, packets and plots.
import { formatDuration } from '../../time/duration.js';
import type { Detail, Report, Result, Step } from '../data.js';
import { caveatsOf, outcomeOf, scenarioKey, roughly } from '../results.js';
import { empty, h, icon, resultIcon, type Child } from './dom.js';
import { eventList } from './event-list.js';
import { checkOf, showStep } from './focus.js';
import { linkTo } from './load.js';
import { toneOf } from './margins.js';
import { plots } from './plots.js';
import { timeline } from './timeline.js';
import { Viewport } from './viewport.js';

function titleBar({ results, targets }: Report, index: number): HTMLElement {
  const result = results[index];
  const target = targets[result.target];
  const failures = [...results.keys()].filter((other) => results[other].status === 'failed');
  const jump = (text: string, other: number | undefined): Child =>
    other !== undefined && h('a', { href: linkTo(other) }, text);
  const sameScenario = results.flatMap((other, at) => {
    const current = at === index && 'page';
    if (scenarioKey(other) !== scenarioKey(result)) return [];
    return h('a', { href: linkTo(at), 'aria-current': current }, resultIcon(other), targets[other.target].label);
  });
  const small = [
    scenarioKey(result),
    `${target.label}, seed ${target.seed}`,
    target.tolerance > 0 && `tolerance ${formatDuration(target.tolerance)}`,
    `${roughly(result.duration)}${target.clock === 'sim' ? ' simulated' : ''}`,
    result.worstLag !== undefined && `worst host lag ${roughly(result.worstLag)}`,
  ].filter(Boolean);
  const neighbours = [
    jump(
      'Previous failure',
      failures.findLast((other) => other < index),
    ),
    jump(
      'Next failure',
      failures.find((other) => other > index),
    ),
  ].filter(Boolean);
  return h(
    'header.heading.scenario',
    {},
    h(
      'div',
      {},
      h('h1', {}, resultIcon(result), result.name || '(no name)'),
      h(
        'div.sub',
        {},
        h(
          'span',
          {},
          small.join(' · '),
          ' · ',
          h('a', { href: `./${result.trace.split('/').map(encodeURIComponent).join('/')}` }, 'trace'),
        ),
        result.tags.map((tag) => h('span.tag', {}, tag)),
      ),
    ),
    sameScenario.length > 1 && h('nav.segments', { 'aria-label': 'Targets' }, sameScenario),
    neighbours.length > 0 && h('nav.segments', { 'aria-label': 'Failures' }, neighbours),
  );
}

function verdictCard(result: Result, repeat?: string): Child {
  const { status, message } = result;
  const caveats = caveatsOf(result);
  if (message === '' && caveats.length === 0) return false;
  // The list of packets has the last events too, so here they are folded away.
  const [story, ...rest] = (repeat ? message.replace(`\nRepeat with: ${repeat}`, '') : message).split(
    '\nLast events:\n',
  );
  const [title, lastEvents] = [story.split('\n', 1)[0], rest.join('\n')];
  return h(
    `section.card.message.${status === 'passed' ? 'partial' : status}`,
    { tabindex: 0, 'aria-label': 'Verdict' },
    title !== '' && h('pre', {}, h('b', {}, title), story.slice(title.length).trimEnd()),
    caveats.map((caveat) => h('p.partial', {}, `${caveat}.`)),
    lastEvents !== '' && h('details', {}, h('summary', {}, 'Last events'), h('pre', {}, lastEvents)),
    status === 'failed' && repeat && h('pre.muted', {}, `Repeat with: ${repeat}`),
  );
}

function stepList(detail: Detail, show: (step: number) => void): HTMLElement {
  const item = ({ keyword, text, start, status }: Step, index: number): Child => {
    const check = checkOf(detail, index);
    const state = status ?? (start === undefined ? 'skipped' : 'failed');
    const button = h(
      `button.step.${state}`,
      { click: () => show(index), disabled: start === undefined },
      icon(state === 'passed' && check && toneOf(check) === 'partial' ? 'partial' : state),
      h('span.count', {}, index + 1),
      h('span.text', {}, h('b', {}, keyword.trim()), ' ', text),
      check && h(`span.outcome.${toneOf(check)}`, {}, outcomeOf(check)),
    );
    return h('li', {}, button);
  };
  const list = h('ol.card.steps', { 'aria-label': 'Steps' }, detail.steps.map(item));
  requestAnimationFrame(() => {
    list.scrollTop = (list.querySelector<HTMLElement>('.step.failed')?.offsetTop ?? 0) - list.clientHeight / 2;
  });
  return list;
}

/** Opens at `step` if there is one, and otherwise at the failure, or at the first pass with a caveat. */
export function scenarioView(report: Report, index: number, detail: Detail | undefined, step: number): Child {
  const result = report.results[index];
  if (!detail) {
    const full =
      'The page had no room left for this timeline. The trace is whole: run this scenario alone to see it here.';
    return [titleBar(report, index), verdictCard(result), result.featureName !== undefined && empty(full)];
  }
  // An undefined step never began, so only the failure's text tells which it was.
  const blamed = detail.steps.find(({ line }) => result.message.startsWith(`${result.feature}:${line}: `));
  if (blamed && result.status === 'failed' && blamed.start === undefined) blamed.status = 'failed';
  const ends = detail.checks.map((check) => (check.passed ? 0 : (check.actual ?? (check.silence ? 0 : check.latest))));
  const view = new Viewport(Math.max(result.duration, ...ends));
  const show = (step: number): void => showStep(detail, view, step);
  const failedStep = detail.steps.findIndex(({ status }) => status === 'failed');
  // A scenario may also fail after its last step, or be cut short.
  const failed =
    failedStep >= 0 || result.status !== 'failed'
      ? failedStep
      : detail.steps.findLastIndex(({ start }) => start !== undefined);
  const showFailure = failed < 0 ? undefined : () => show(failed);
  const { tolerance } = report.targets[result.target];

  const left = h('div.column', {}, timeline(detail, view, { tolerance, showStep: show, showFailure }));
  const list = eventList(detail, view);
  const first = detail.events.find(({ type, bare }) => type === 'packet' || bare) ?? detail.events[0];
  const doubtful = detail.checks.find((check) => toneOf(check) === 'partial' && detail.steps[check.step]);
  if (detail.steps[step]) show(step);
  else if (showFailure) showFailure();
  else if (doubtful) show(doubtful.step);
  else if (first) view.select(first);
  const figures = plots(detail, view);
  if (figures instanceof Node) left.append(figures);
  return [
    titleBar(report, index),
    h('div.story', {}, stepList(detail, show), verdictCard(result, detail.repeat)),
    (result.duration > 0 || detail.events.length > 0) && h('div.bench', {}, left, list),
  ];
}
