// How the built-in steps are written.
import { DURATION } from '../../time/duration.js';
import type { Session } from '../session.js';

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
// Unicode property classes would take a good part of a second to compile into all the steps.
const NAME = String.raw`(?:"[^"]+"|[a-z_\xc0-\uffff][\w./:\xc0-\uffff-]*)`;

/** What `{kind}` or `{argument:kind}` in a pattern matches. */
const KINDS: Record<string, string> = {
  packet: String.raw`(?!(?:no|nothing|the)\s)(?:"[^"]+"|[^\s"(\[\d][^\s"(\[]*(?:\s*[(\[]\s*\d+\s*,\s*\d+\s*[)\]])?)`,
  name: NAME,
  device: String.raw`(?:the\s+device(?:\s+${NAME})??|(?!the\s)${NAME})`,
  field: String.raw`(?:"[^"]+"|[^\s"]+)`,
  conditions: String.raw`(?!sequence\s+counters?\s+\d)\S.*?`,
  value: String.raw`(?:${QUOTED}|\[.*\]|\{.*\}|[^\s"]+)`,
  text: String.raw`(?:${QUOTED}|\$\w+)`,
  duration: DURATION,
  durations: String.raw`${DURATION}(?:(?:\s*,\s*|,?\s+and\s+)${DURATION})*`,
  count: String.raw`\d+`,
  counts: String.raw`(?:0x[\da-f]+|\d+)(?:(?:\s*,\s*|,?\s+and\s+)(?:0x[\da-f]+|\d+))*`,
  number: String.raw`[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?`,
  any: String.raw`\S.*?`,
};

/** What a step was given, as written. An optional argument that was left out is undefined. */
export type Args = Record<string, string> & { table: string[][] };

export interface StepInfo {
  /** For the manual: one sentence on what it does. */
  doc: string;
  /** With their keyword. Tests check that each matches this step and no other. */
  examples: string[];
  /** It looks inside a model, so a replay can only repeat its recorded verdict. */
  inside?: boolean;
  /** Such a step checks nothing and lets no time pass, so sends on either side of it are still in a row. */
  arranges?: boolean;
}

export interface Step extends StepInfo {
  expression: RegExp;
  /** As `expression.test`, but it does not compile the expression for a text that lacks one of its words. */
  matches(text: string): boolean;
  /** A step that ends in a colon has a table. */
  hasTable: boolean;
  run(session: Session, args: Args): unknown;
}

export interface Topic {
  title: string;
  steps: Step[];
}

/**
 * In a pattern, `{kind}` and `{argument:kind}` are arguments, `[…]` is optional, `(a|b)` is a choice, and
 * `(?<argument>a|b)` a choice that is an argument. Letter case and the number of spaces do not matter.
 */
export function step(pattern: string, info: StepInfo, run: Step['run']): Step {
  const source = pattern.replace(
    /\{(\w+)(?::(\w+))?\}|\((?!\?)| ?± ?|[[\] ]/g,
    (token, argument?: string, kind = argument) => {
      if (argument) return `(?<${argument}>${KINDS[kind as string]})`;
      return { '(': '(?:', '[': '(?:', ']': ')?', ' ': String.raw`\s+` }[token] ?? String.raw`\s*(?:±|\+/?-)\s*`;
    },
  );
  const expression = new RegExp(`^${source}$`, 'i');
  const words = requiredWords(pattern);
  const matches = (text: string): boolean => {
    const lowerCase = text.toLowerCase();
    return words.every((word) => lowerCase.includes(word)) && expression.test(text);
  };
  return { ...info, expression, matches, hasTable: pattern.endsWith(':'), run };
}

/** The words of a pattern that are in no argument, option or choice. */
function requiredWords(pattern: string): string[] {
  const outer = pattern.replace(/\\.|\{[^{}]*\}|\[[^()[\]]*\]|\([^()[\]]*\)|\w[?*]/g, '#');
  return outer === pattern ? (pattern.toLowerCase().match(/[a-z]+/g) ?? []) : requiredWords(outer);
}

/** Pieces of pattern that many steps share. `read.ts` reads their arguments. */
export const TO = '[ to {to:device}]';
export const FROM = '[ from {from:device}[ to {to:device}]]';
export const WITH = '[ with {conditions}]';
export const PACKET = `{packet}${FROM}${WITH}`;
export const TIMING =
  '(within {latest:duration}|between {earliest:duration} and {until:duration})' +
  '[ (of|after) ((?<previous>the previous (packet|line|text))|{origin:packet}[ to {originTo:device}][ with {originConditions:conditions}])]';
