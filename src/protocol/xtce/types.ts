import type { Entry, Literal, Size, Type } from '../dictionary.js';
import { readCalibration } from './calibration.js';
import { entriesFor, wrapped, type Case, type Typed } from './cases.js';
import { ENCODINGS, readEncoding, readErrorControl } from './encodings.js';
import type { Kind } from './library.js';
import { Lineage } from './lineage.js';
import { readMeaning } from './meaning.js';
import type { Scope } from './scope.js';
import type { Element } from './xml.js';

const MOST_CASES = 64;

/** The type that an attribute of `user` names. An entry may give an array other `dimensions` than its type has. */
export function readType(user: Element, attribute: string, scope: Scope, dimensions?: Element): Typed {
  const element = findType(user, attribute, scope);
  const lineage = new Lineage(ancestry(element, scope));
  const typed = scope.library.inside(element, (): Typed => {
    if (element.name.startsWith('Aggregate')) return { type: readAggregate(lineage, scope) };
    if (element.name.startsWith('Array')) return readArray(lineage, scope, dimensions);
    return readScalar(lineage, scope);
  });
  lineage.refuseUnread();
  // Of telemetry, an initial value says what to show until a packet comes, and nothing about packets.
  const initial = scope.args && (user.optional('initialValue') ?? lineage.attribute('initialValue'));
  return initial === undefined ? typed : { ...typed, default: readLiteral(user, initial, typed.type) };
}

/** A value of `type` as XTCE writes it. */
export function readLiteral(holder: Element, written: string, type: Type): Literal {
  if (type.kind !== 'group' && type.kind !== 'array') return written;
  try {
    return JSON.parse(written) as Literal;
  } catch {
    throw holder.unsupported(`the value "${written}", which is not JSON, for an aggregate or array`);
  }
}

function findType(user: Element, attribute: string, scope: Scope): Element {
  const kinds: [Kind, Kind] =
    user.name.includes('Argument') || user.parent?.parent?.name.includes('Argument')
      ? ['argument type', 'parameter type']
      : ['parameter type', 'argument type'];
  return scope.library.follow(user, attribute, ...kinds);
}

function ancestry(type: Element, scope: Scope): Element[] {
  if (type.optional('baseType') === undefined) return [type];
  return scope.library.inside(type, () => [type, ...ancestry(findType(type, 'baseType', scope), scope)]);
}

function readAggregate(lineage: Lineage, scope: Scope): Type {
  const entries: Entry[] = [];
  const members = lineage.part('MemberList') ?? lineage.elements[0].need('MemberList');
  scope.aggregates.push(entries);
  for (const member of members.children('Member'))
    entries.push(...entriesFor(member.string('name'), readType(member, 'typeRef', scope)));
  scope.aggregates.pop();
  return { kind: 'group', entries };
}

function readArray(lineage: Lineage, scope: Scope, dimensions?: Element): Typed {
  const [element] = lineage.elements;
  const list = dimensions ?? lineage.part('DimensionList') ?? element.need('DimensionList');
  const counts = list.children('Dimension', 'Size').map((dimension) => readCount(dimension, scope));
  if (counts.length === 0) list.need('Dimension');
  const item = readType(element, 'arrayTypeRef', scope);
  return wrapped(item, (type) => counts.reduceRight<Type>((of, count) => ({ kind: 'array', of, count }), type));
}

function readCount(dimension: Element, scope: Scope): Size {
  if (dimension.name === 'Size') return scope.size(dimension);
  const first = scope.size(dimension.need('StartingIndex'));
  const last = scope.size(dimension.need('EndingIndex'));
  if (typeof first !== 'number') throw dimension.unsupported('a <StartingIndex> that is not fixed');
  if (typeof last === 'number') return last + 1 - first;
  return typeof last === 'object' && 'field' in last ? { ...last, intercept: last.intercept! + 1 - first } : last;
}

function readScalar(lineage: Lineage, scope: Scope): Typed {
  const [element] = lineage.elements;
  const encoding = lineage.part('Encoding')?.need(...ENCODINGS) ?? lineage.part(...ENCODINGS);
  if (!encoding) throw element.unsupported(`<${element.name}> "${element.string('name')}" without a data encoding`);
  const role = readErrorControl(encoding)?.role;
  const isNumber = role !== undefined || !/^(String|Binary)/.test(element.name);

  const typeWith = (lookedUpSize?: number): Type => {
    const type = readEncoding(encoding, scope, lookedUpSize);
    if (type.kind === 'integer' || type.kind === 'float')
      return { ...type, ...readMeaning(type, lineage, encoding, scope) };
    if (type.kind === 'bytes' && element.name.startsWith('String')) return { kind: 'string', bits: type.bits };
    if (!isNumber || encoding.name === 'IntegerDataEncoding') return type;
    if (type.kind === 'bytes' && typeof type.bits === 'number' && type.bits <= 64 && lookedUpSize === undefined) {
      const integer = { kind: 'integer', bits: type.bits } as const;
      return { ...integer, ...readMeaning(integer, lineage, encoding, scope) };
    }
    throw encoding.unsupported(`this <${encoding.name}> in <${element.name}>`);
  };

  const lookup = encoding.child('SizeInBits', 'Variable')?.child('DiscreteLookupList');
  const type = typeWith(lookup?.number('defaultValue', 0));
  const choices = lookup ?? encoding.child('ContextCalibratorList');
  const cases = choices?.children('DiscreteLookup', 'ContextCalibrator').map((choice, index): Case => {
    if (index >= MOST_CASES) throw choice.unsupported(`a list of more than ${MOST_CASES} <${choice.name}>`);
    scope.library.charge(choice, index + 1);
    if (lookup) return { when: scope.criteria(choice), type: typeWith(choice.number('value')) };
    if ((type.kind !== 'integer' && type.kind !== 'float') || type.enum || type.boolean) throw choice.unsupported();
    const calibration = readCalibration(choice.need('Calibrator'));
    return { when: scope.criteria(choice.need('ContextMatch')), type: { ...type, calibration } };
  });
  return { type, cases, role };
}
