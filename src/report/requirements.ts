// The matrix of requirement, scenario, target and verdict.
import type { Report, Requirement, Result, Verdict } from './data.js';
import { caveatsOf, groupBy, scenarioKey, visible } from './results.js';

export interface ListedRequirement {
  id: string;
  title: string;
}

/** A tag cannot hold a space, and word processors turn hyphens into dashes, so none of these tell ids apart. */
export const requirementKey = (id: string): string => id.toUpperCase().replace(/[\s_\u2010-\u2015-]+/g, '-');

/** From tags such as `@req:SW-123` and `@req:SW-1,SW-2`. */
function idsIn(tags: string[]): string[] {
  return tags.flatMap((tag) => /^@?req:(.+)/i.exec(tag)?.[1].split(',').filter(Boolean) ?? []);
}

/** `unknown` if some scenario of the report left no trace, and so might belong to any requirement. */
function verdictOf(results: Result[], unknown: boolean): Verdict {
  if (results.some(({ status }) => status === 'failed')) return 'failed';
  const passes = [...groupBy(results, scenarioKey).values()].map((runs) => runs.some((run) => run.status === 'passed'));
  return !passes.includes(true) ? 'untested' : passes.includes(false) || unknown ? 'partial' : 'passed';
}

export function traceRequirements(results: Result[], list?: ListedRequirement[]): Requirement[] {
  const found = new Map<string, Omit<Requirement, 'verdict'>>();
  for (const listed of list ?? []) found.set(requirementKey(listed.id), { ...listed, results: [] });
  for (const [index, { tags }] of results.entries()) {
    for (const id of idsIn(tags)) {
      const key = requirementKey(id);
      if (!found.has(key)) found.set(key, { id, title: '', ...(list && { unlisted: true }), results: [] });
      const own = found.get(key)!.results;
      if (own.at(-1) !== index) own.push(index);
    }
  }
  const unknown = results.some(({ featureName }) => featureName === undefined);
  const requirements = [...found.values()].map((requirement) => ({
    ...requirement,
    verdict: verdictOf(
      requirement.results.map((index) => results[index]),
      unknown,
    ),
  }));
  const sortable = (id: string): string => requirementKey(id).replace(/\d+/g, (digits) => digits.padStart(12, '0'));
  return list ? requirements : requirements.sort((a, b) => (sortable(a.id) < sortable(b.id) ? -1 : 1));
}

/** A leading apostrophe keeps a spreadsheet from running text as a formula. */
function csvCell(text: string): string {
  const plain = visible(text).replace(/^(?=\s*[=+\-@＝＋－＠]|\t)/, "'");
  return /[",;\t\n]/.test(plain) ? `"${plain.replaceAll('"', '""')}"` : plain;
}

const csvRow = (cells: string[]): string => `${cells.map(csvCell).join(',')}\r\n`;

/** One row for each requirement, scenario and target. The byte order mark tells Excel that it is UTF-8. */
export function* requirementsCsv({ requirements, results, targets }: Report): Iterable<string> {
  yield `\ufeff${csvRow(['requirement', 'title', 'scenario', 'location', 'target', 'verdict', 'overall', 'note'])}`;
  for (const { id, title, unlisted, verdict, results: own } of requirements) {
    const note = unlisted ? 'not in the list of requirements' : '';
    if (own.length === 0) yield csvRow([id, title, '', '', '', 'untested', verdict, note]);
    for (const result of own.map((index) => results[index])) {
      const notes = [note, ...caveatsOf(result)].filter(Boolean).join('; ');
      const { label } = targets[result.target];
      yield csvRow([id, title, result.name, scenarioKey(result), label, result.status, verdict, notes]);
    }
  }
}
