import { topics } from '../../../steps/topics.js';
import { sectionsOf, type GherkinDocument } from '../../bench/cucumber/outline.js';
import { readTextFile } from '../../support/text-file.js';

/**
 * Gherkin takes any line that it does not know, between a title and the first step, for a description. So a
 * misspelt keyword silently drops a step, or a whole scenario. Gives the error for the first such line.
 */
export function findSwallowedStep(document: GherkinDocument): string | undefined {
  const { feature, uri = '' } = document;
  if (!feature || uri.endsWith('.md')) return undefined;
  const rules = feature.children.flatMap(({ rule }) => rule ?? []);
  for (const { description, location } of [feature, ...rules, ...sectionsOf(document)]) {
    const line = description
      .split('\n')
      .map((text) => text.trim())
      .find(isStep);
    if (line === undefined) continue;
    const number =
      readTextFile(uri)
        .split('\n')
        .findIndex((text, index) => index >= location.line && text.trim() === line) + 1;
    return `${uri}:${number}: "${line}" looks like a step, but would be passed over as a description. Check the spelling and letter case of its keyword, and of the "Scenario:" above it.`;
  }
  return undefined;
}

function isStep(line: string): boolean {
  const readings = [line, line.replace(/^\S+\s+/, '')];
  return (
    line !== '' &&
    topics.some(({ steps }) => steps.some(({ expression }) => readings.some((text) => expression.test(text))))
  );
}
