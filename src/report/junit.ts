// junit.xml, in the subset that GitHub's actions, GitLab and Jenkins all read.
import type { Report, Result, Target } from './data.js';
import { caveatsOf, countStatuses, gistOf, groupBy, visible } from './results.js';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Safe in XML and HTML, as content or in double quotes. */
export const escapeMarkup = (text: string): string => visible(text).replace(/[&<>"]/g, (mark) => ENTITIES[mark]);

function attributes(values: Record<string, string | number>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escapeMarkup(String(value))}"`)
    .join('');
}

const secondsOf = (results: Result[]): string =>
  (results.reduce((sum, { realMs = 0 }) => sum + realMs, 0) / 1000).toFixed(3);

function totals(results: Result[], errors = 0): string {
  const { failed, skipped } = countStatuses(results);
  return attributes({ tests: results.length + errors, failures: failed, errors, skipped, time: secondsOf(results) });
}

function explanation(tag: string, message: string): string {
  return `      <${tag}${attributes({ message: gistOf(message).join(' ') })}>${escapeMarkup(message)}</${tag}>`;
}

function* testCase(result: Result, name: string, classname: string): Iterable<string> {
  const { feature: file, line, status, message } = result;
  yield `    <testcase${attributes({ name, classname, file, line, time: secondsOf([result]) })}>`;
  if (status !== 'passed') yield explanation(status === 'failed' ? 'failure' : 'skipped', message);
  const caveats = caveatsOf(result);
  if (caveats.length > 0) yield `      <system-out>${escapeMarkup(caveats.join('\n'))}</system-out>`;
  yield '    </testcase>';
}

function* featureSuite(results: Result[], target: Target, name: string): Iterable<string> {
  yield `  <testsuite${attributes({ name, timestamp: target.startedAt.slice(0, 19) })}${totals(results)}>`;
  yield '    <properties>';
  for (const [name, value] of Object.entries({ target: target.label, seed: target.seed }))
    yield `      <property${attributes({ name, value })}/>`;
  yield '    </properties>';
  // GitLab shows only one of the cases that share a name, as the rows of an outline do.
  const namesakes = groupBy(results, (result) => result.name);
  for (const result of results) {
    const shared = namesakes.get(result.name)!.length > 1;
    yield* testCase(result, shared ? `${result.name} (line ${result.line})` : result.name, name);
  }
  yield '  </testsuite>';
}

function* errorSuite(name: string, error: string): Iterable<string> {
  yield `  <testsuite${attributes({ name })}${totals([], 1)}>`;
  yield `    <testcase${attributes({ name: 'The run as a whole', classname: name })}>`;
  yield explanation('error', error);
  yield '    </testcase>';
  yield '  </testsuite>';
}

function* lines({ targets, results }: Report): Iterable<string> {
  yield '<?xml version="1.0" encoding="UTF-8"?>';
  yield `<testsuites name="hilbench"${totals(results, targets.filter(({ error }) => error !== undefined).length)}>`;
  for (const [index, target] of targets.entries()) {
    const suffix = targets.length > 1 ? ` [${target.label}]` : '';
    const own = results.filter((result) => result.target === index);
    const features = [...groupBy(own, ({ feature }) => feature).values()];
    const titleOf = (group: Result[]): string => group.find((one) => one.featureName)?.featureName ?? group[0].feature;
    const namesakes = groupBy(features, titleOf);
    for (const group of features) {
      const title = namesakes.get(titleOf(group))!.length > 1 ? group[0].feature : titleOf(group);
      yield* featureSuite(group, target, title + suffix);
    }
    if (target.error !== undefined) yield* errorSuite(`hilbench${suffix}`, target.error);
  }
  yield '</testsuites>';
}

export function* junitXml(report: Report): Iterable<string> {
  for (const line of lines(report)) yield `${line}\n`;
}
