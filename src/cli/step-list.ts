import { topics } from '../../steps/topics.js';
import type { Topic } from '../bench/cucumber/step.js';
import { UserError } from '../support/errors.js';
import { paint } from './style.js';

const PREFACE = `# Steps

\`hilbench steps --markdown\` generates this page. [Scenarios](scenarios.md) explains the mark, the window and how values are written.
`;

export function listSteps(word = '', markdown = false): string {
  const mentions = (text: string): boolean => text.toLowerCase().includes(word.toLowerCase());
  const chosen = topics
    .map(({ title, steps }) => ({
      title,
      steps: steps.filter(({ doc, examples }) => [title, doc, ...examples].some(mentions)),
    }))
    .filter(({ steps }) => steps.length > 0);
  if (chosen.length === 0) throw new UserError(`No step mentions "${word}".`);
  return markdown ? [PREFACE, ...chosen.map(asMarkdown)].join('\n') : chosen.map(asText).join('\n');
}

function asText({ title, steps }: Topic): string {
  const entries = steps.map(
    ({ doc, examples }) => `${examples.join('\n').replace(/^/gm, '  ')}\n${paint('dim', `      ${doc}`)}\n`,
  );
  return `${paint('bold', title)}\n\n${entries.join('\n')}`;
}

function asMarkdown({ title, steps }: Topic): string {
  return `## ${title}\n\n${steps.map(({ doc, examples }) => `\`\`\`gherkin\n${examples.join('\n')}\n\`\`\`\n\n${doc}\n`).join('\n')}`;
}
