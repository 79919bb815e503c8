// Conditions that no packet could meet together. They would make any negative step pass.
import type { Condition as Rule, Container, Dictionary } from '../../protocol/dictionary.js';
import { numberIn } from '../../protocol/fields/values.js';
import type { Field, Protocol, Value } from '../../protocol/protocol.js';
import { parseHex } from '../../support/bytes.js';
import { UserError } from '../../support/errors.js';
import { showCondition, type Condition } from './condition.js';

const containersByName = new WeakMap<Dictionary, Map<string, Container>>();

/** Throws if it is certain that these conditions on one field contradict each other, or the packet's definition. */
export function refuseImpossible(protocol: Protocol, packet: string, field: Field, conditions: Condition[]): void {
  const text = conditions.map(showCondition).join(', ');
  if (conditions.length > 1 && (boundsCross(conditions) || clash(field, conditions, []))) {
    throw new UserError(
      `No ${packet} can have ${text}: all conditions of a step must hold at once. Give each its own step.`,
    );
  }
  const rules = rulesOf(protocol.dictionary, packet, field.name);
  if (rules.length > 0 && clash(field, conditions, rules))
    throw new UserError(`No ${packet} can have ${text}: the protocol defines it by ${rules.map(showRule).join(', ')}.`);
}

function boundsCross(conditions: Condition[]): boolean {
  const bounds = (side: '<' | '>'): { at: number | bigint; strict: boolean }[] =>
    conditions.flatMap(({ operator, value }) => {
      const at = numberIn(value);
      return at !== undefined && operator.startsWith(side) ? [{ at, strict: operator === side }] : [];
    });
  return bounds('>').some((low) =>
    bounds('<').some((high) => (low.strict || high.strict ? low.at >= high.at : low.at > high.at)),
  );
}

/** Whether one of them leaves the field a single value, which another then rules out. */
function clash(field: Field, conditions: Condition[], rules: Rule[]): boolean {
  const all: (Condition | Rule)[] = [...conditions, ...rules];
  const holds = (one: Condition | Rule, value: Value): boolean =>
    'any' in one
      ? one.any.some((list) => list.every((part) => holds(part, value)))
      : field.test(one.operator, one.value, 'margin' in one ? one.margin : undefined)(value);
  const values = all.flatMap((one) => ('any' in one ? [] : readings(one.value)));
  try {
    return all.some((one) => {
      if ('any' in one || one.operator !== '=' || ('margin' in one && one.margin)) return false;
      const fitting = values.filter((value) => holds(one, value));
      return fitting.length > 0 && !fitting.some((value) => all.every((other) => holds(other, value)));
    });
  } catch (error) {
    // A definition may compare in ways that a step cannot.
    if (error instanceof UserError) return false;
    throw error;
  }
}

/** The values that a field might have for what was written. Its own test tells which is right. */
function readings(written: Value): Value[] {
  const bytes = typeof written === 'string' && /^([\da-f]{2} ?)+$/i.test(written) ? [parseHex(written)] : [];
  return [written, numberIn(written) ?? written, true, false, ...bytes];
}

/** What the definitions of a packet, and of those that it extends, say of one field. */
function rulesOf(dictionary: Dictionary, packet: string, field: string): Rule[] {
  let containers = containersByName.get(dictionary);
  if (!containers)
    containersByName.set(dictionary, (containers = new Map(dictionary.containers.map((one) => [one.name, one]))));
  const descent: Container[] = [];
  for (let one = containers.get(packet); one; one = containers.get(one.base ?? '')) descent.push(one);
  const [entry, namesake] = descent.flatMap(({ entries }) => entries).filter(({ name }) => name === field);
  // A rule may be about the number on the wire, which a step does not see through a calibration.
  if (!entry || namesake || ('calibration' in entry.type && entry.type.calibration)) return [];
  const isOnField = (rule: Rule): boolean => ('any' in rule ? rule.any.flat().every(isOnField) : rule.field === field);
  const fixed: Rule[] = entry.fixed === undefined ? [] : [{ field, operator: '=', value: entry.fixed }];
  return [...descent.flatMap(({ when = [] }) => when).filter(isOnField), ...fixed];
}

function showRule(rule: Rule): string {
  return 'any' in rule ? rule.any.map((list) => list.map(showRule).join(' and ')).join(' or ') : showCondition(rule);
}
