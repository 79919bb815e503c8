import { distance } from 'fastest-levenshtein';
import { topics } from '../../../steps/topics.js';
import { sectionsOf, type GherkinDocument } from '../../bench/cucumber/outline.js';
import { UserError } from '../../support/errors.js';

/**
 * Gherkin takes any line that it does not know, between a title and the first step, for a description. So a
 * misspelt keyword would silently drop a step, or a whole scenario.
 */
export function refuseSwallowedSteps(document: GherkinDocument, text: string): void {
  const { feature, uri = '' } = document;
  if (!feature || /\.md$/i.test(uri)) return;
  const rules = feature.children.flatMap(({ rule }) => rule ?? []);
  const sections = sectionsOf(document);
  const examples = sections.flatMap((section) => ('examples' in section ? section.examples : []));
  for (const { description, location } of [feature, ...rules, ...sections, ...examples]) {
    const line = description
      .split('\n')
      .map((one) => one.trim())
      .find(isStep);
    if (line === undefined) continue;
    throw UserError.at(
      uri,
      text.split('\n').findIndex((one, index) => index >= location.line && one.trim() === line) + 1,
      `"${line}" looks like a step, but would be passed over as a description. ` +
        'Check the spelling and letter case of its keyword, and of the "Scenario:" above it.',
    );
  }
}

function isStep(line: string): boolean {
  const readings = [line, line.replace(/^\S+\s+/, '')];
  return line !== '' && topics.some(({ steps }) => steps.some(({ matches }) => readings.some(matches)));
}

/** Gherkin makes no scenario of an outline whose tables are all empty, so the run would pass without it. */
export function refuseEmptyExamples(document: GherkinDocument): void {
  for (const section of sectionsOf(document)) {
    const examples = 'examples' in section ? section.examples : [];
    if (examples.length === 0 || examples.some(({ tableBody }) => tableBody.length > 0)) continue;
    const cause = 'these examples have no row below their heading, so the outline would never run';
    throw UserError.at(document.uri ?? '', examples[0].location.line, cause);
  }
}

/** Gherkin leaves a `<name>` that is no column as it is, and a negative step would then look for that very text. */
export function refuseMisspeltColumns(document: GherkinDocument): void {
  for (const section of sectionsOf(document)) {
    const columns = ('examples' in section ? section.examples : []).flatMap(
      ({ tableHeader }) => tableHeader?.cells.map(({ value }) => value) ?? [],
    );
    if (columns.length === 0) continue;
    const uses = section.steps.flatMap(({ text, dataTable, location: { line } }) => {
      const cells = dataTable?.rows.flatMap((row) => row.cells.map(({ value }) => value)) ?? [];
      // A named group of a regular expression is no column.
      return [...[text, ...cells].join('\n').matchAll(/(?<!\(\?)<([^<>\n]+)>/g)].map(([, name]) => ({ name, line }));
    });
    const unused = columns.filter((column) => !uses.some(({ name }) => name === column));
    for (const { name, line } of uses.filter(({ name }) => !columns.includes(name))) {
      const meant = unused.find(
        (column) => distance(column.toLowerCase(), name.trim().toLowerCase()) <= Math.ceil(column.length / 3),
      );
      if (meant !== undefined)
        throw UserError.at(document.uri ?? '', line, `the examples have no column "${name}". Did you mean <${meant}>?`);
    }
  }
}
