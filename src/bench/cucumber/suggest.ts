import { distance } from 'fastest-levenshtein';
import { DURATION } from '../../time/duration.js';
import type { Step } from './step.js';

/** Leaves only the wording, so that names and figures do not decide which step is nearest. */
function wording(text: string): string {
  return text
    .replace(/^(given|when|then|and) /i, '')
    .replace(/"(?:[^"\\]|\\.)*"|\{\w*\}/g, '"')
    .replace(/ with (\S+ ?[!<>=]+ ?\S+(, | and )?)+/g, '')
    .replace(new RegExp(`${DURATION}\\b`, 'g'), '#')
    .replace(/\b[A-Z][A-Z\d_]+\b|\d+(\.\d+)?/g, '*')
    .toLowerCase();
}

/** Says that a step is undefined, and which of the known ones is most like it. */
export function explainUndefined(text: string, steps: Step[], usersOwn: string[]): string {
  const completions = [
    ['a time', text.replace(/( with:)?$/i, ' within 1 s$1')],
    ['a time', `${text} for 1 s`],
    ['a direction', text.replace(/( by .*)?$/i, ' from the device$1')],
  ];
  const [lack, whole] = completions.find(([, one]) => steps.some(({ matches }) => matches(one))) ?? [];
  if (whole) return `This is an undefined step: it needs ${lack}, as in:\n  ${whole}`;
  const examples = [...steps.flatMap((step) => step.examples), ...usersOwn];
  const written = wording(text);
  const edits = examples.map((example) => distance(written, wording(example.split('\n')[0])));
  const nearest = examples[edits.indexOf(Math.min(...edits))];
  return `This is an undefined step. The nearest one is:\n  ${nearest}\n\`hilbench steps\` lists them all.`;
}
