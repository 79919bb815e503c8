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
