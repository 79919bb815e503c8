// A scenario with its seeded steps replaced by single faults. What is run while shrinking is what is printed.
import seeded from '../../../steps/seeded-faults.js';
import type { Pickle } from '../../bench/cucumber/outline.js';
import type { DrawnFault } from '../../bench/faults/draws.js';
import { stepFor } from '../../bench/faults/fault.js';

type Step = Pickle['steps'][number];

const KEYWORDS: Record<string, string> = { Context: 'Given', Action: 'When', Outcome: 'Then' };

export const isSeeded = ({ text }: Step): boolean => seeded.steps.some(({ expression }) => expression.test(text));

export function withFaults(pickle: Pickle, faults: DrawnFault[]): Pickle {
  const steps = pickle.steps.flatMap((step, index) => {
    if (!isSeeded(step)) return [step];
    const drawn = faults.filter((fault) => fault.step === index);
    const type = 'Context' as Step['type'];
    return drawn.map((fault, place) => ({ ...step, id: `${step.id}/${place}`, type, text: stepFor(fault) }));
  });
  return { ...pickle, steps };
}

/** It stands alone: it has its feature's tags and its background's steps. */
export function writeScenario({ tags, name, steps }: Pickle): string {
  const lines = steps.flatMap(({ type = '', text, argument }, index) => {
    const keyword = index > 0 && type === steps[index - 1].type ? 'And' : (KEYWORDS[type] ?? '*');
    return [`${keyword} ${text}`, ...argumentLines(argument).map((line) => `  ${line}`)];
  });
  const tagLines = tags.length > 0 ? [tags.map((tag) => tag.name).join(' ')] : [];
  return [...tagLines, `Scenario: ${name} (regression)`, ...lines.map((line) => `  ${line}`)].join('\n');
}

function argumentLines({ dataTable, docString }: Step['argument'] = {}): string[] {
  if (docString)
    return [`"""${docString.mediaType ?? ''}`, ...docString.content.replaceAll('"""', '\\"\\"\\"').split('\n'), '"""'];
  const escaped = ({ value }: { value: string }): string => value.replace(/[\\|]/g, '\\$&').replaceAll('\n', '\\n');
  return dataTable?.rows.map(({ cells }) => `| ${cells.map(escaped).join(' | ')} |`) ?? [];
}
