import type { Comparison, Condition, Entry, Operator, Size, Type } from '../dictionary.js';
import type { Library } from './library.js';
import type { Element } from './xml.js';

const OPERATORS: Record<string, Operator> = { '==': '=', '!=': '!=', '<': '<', '<=': '<=', '>': '>', '>=': '>=' };
const NEVER: Condition = { any: [] };
export const CRITERIA = ['Comparison', 'ComparisonList', 'BooleanExpression'];

/** What a reference leads to: a field of the packet, or a parameter outside it that has a set value. */
type Source = { field: string; type: Type } | { constant: string };

/** The fields of one packet so far, which later sizes and conditions may refer to. */
export class Scope {
  private readonly fields: Map<Element, Entry>;
  private readonly owners: Map<string, Element>;
  /** The members so far of each aggregate that is being read, the innermost last. */
  readonly aggregates: Entry[][] = [];

  constructor(
    readonly library: Library,
    /** Only a command has arguments. */
    readonly args?: Map<string, Element>,
    base?: Scope,
  ) {
    this.fields = new Map(base?.fields);
    this.owners = new Map(base?.owners);
  }

  /** A scope that starts with these fields, and whose own stay out of this one. */
  branch(): Scope {
    return new Scope(this.library, this.args, this);
  }

  /** The field for a parameter or argument. Its name is lengthened if another parameter of the packet has it. */
  add(definition: Element, type: Type): Entry {
    const names = this.library.names(definition);
    const name = names.find((one) => (this.owners.get(one) ?? definition) === definition) ?? names.at(-1)!;
    const entry = { name, type };
    this.owners.set(name, definition);
    this.fields.set(definition, entry);
    return entry;
  }

  entryOf(definition: Element): Entry | undefined {
    return this.fields.get(definition);
  }

  /** The conditions in an element such as `RestrictionCriteria`. All must hold. */
  criteria(holder: Element): Condition[] {
    return holder.children(...CRITERIA).flatMap((element) => this.conditions(element));
  }

  /** The integer that an element such as `SizeInBits` or `Count` gives. */
  size(holder: Element): Size {
    const value = holder.need('FixedValue', 'DynamicValue');
    if (value.name === 'FixedValue') return wholeNumber(value, value.toNumber(value.text, `<${holder.name}>`));
    const reference = value.need('ParameterInstanceRef', 'ArgumentInstanceRef');
    const adjustment = value.child('LinearAdjustment');
    const slope = adjustment?.number('slope', 1) ?? 1;
    const intercept = adjustment?.number('intercept', 0) ?? 0;
    const source = this.source(reference);
    const calibrated = reference.flag('useCalibratedValue', true);
    if ('constant' in source)
      return wholeNumber(value, slope * reference.toNumber(source.constant, 'its initialValue') + intercept);
    return { field: source.field, slope, intercept, ...(calibrated && 'calibration' in source.type && { calibrated }) };
  }

  private conditions(element: Element): Condition[] {
    if (element.name === 'Comparison')
      return this.compare(element, element.choice('comparisonOperator', OPERATORS, '=='), element.string('value'));
    if (element.name === 'Condition') {
      const operator = element.need('ComparisonOperator');
      if (!Object.hasOwn(OPERATORS, operator.text)) throw operator.unsupported(`the operator "${operator.text}"`);
      const reference = element.need('ParameterInstanceRef', 'ArgumentInstanceRef');
      return this.compare(reference, OPERATORS[operator.text], element.need('Value').text);
    }
    const parts = element
      .children('Comparison', 'Condition', 'ANDedConditions', 'ORedConditions')
      .map((part) => this.conditions(part));
    return element.name === 'ORedConditions' ? [{ any: parts }] : parts.flat();
  }

  private compare(reference: Element, operator: Operator, value: string): Condition[] {
    const source = this.source(reference);
    const raw = !reference.flag('useCalibratedValue', true);
    if ('field' in source) return [{ field: source.field, operator, value, ...(raw && { raw }) } satisfies Comparison];
    const difference = Number(source.constant) - Number(value);
    if (Number.isNaN(difference) && (raw || !['=', '!='].includes(operator)))
      throw reference.unsupported('this comparison with a parameter that is not in the packet');
    const sign = Number.isNaN(difference) ? Number(source.constant !== value) : Math.sign(difference);
    const holds = { '=': !sign, '!=': !!sign, '<': sign < 0, '<=': sign <= 0, '>': sign > 0, '>=': sign >= 0 };
    return holds[operator] ? [] : [NEVER];
  }

  private source(reference: Element): Source {
    if (reference.number('instance', 0) !== 0) throw reference.unsupported('a value from another packet (instance)');
    const path = reference.optional('argumentRef') ?? reference.string('parameterRef');
    const sibling = this.aggregates.flat().findLast(({ name }) => name === path);
    if (sibling) return { field: path, type: sibling.type };

    // Names may hold dots and paths hold slashes, and both also lead to members. The longest name that exists wins.
    const cuts = [path.length, ...Array.from(path.matchAll(/[./]/g), ({ index }) => index).reverse()];
    for (const cut of cuts) {
      const name = path.slice(0, cut);
      const definition = this.args?.get(name) ?? this.library.find('parameter', name, reference);
      if (!definition) continue;
      const entry = this.fields.get(definition);
      if (entry) return member(entry, path.slice(cut).split(/[./]/).slice(1), reference);
      const constant = cut === path.length ? this.initialValue(definition) : undefined;
      if (constant !== undefined) return { constant };
      throw reference.unsupported(`depending on "${path}", which does not come earlier in the packet,`);
    }
    if (reference.optional('argumentRef')) throw reference.unusable(`the command has no argument "${path}".`);
    throw this.library.missing(reference, 'parameter', path);
  }

  /** Only a parameter that the ground sets is known to keep its initial value. Telemetry may have changed any other. */
  private initialValue(parameter: Element): string | undefined {
    const origin = parameter.child('ParameterProperties')?.optional('dataSource') ?? '';
    if (!['constant', 'local', 'ground'].includes(origin)) return undefined;
    const type = this.library.follow(parameter, 'parameterTypeRef', 'parameter type');
    return parameter.optional('initialValue') ?? type.optional('initialValue');
  }
}

function member({ name, type }: Entry, path: string[], reference: Element): Source {
  if (path.length === 0) return { field: name, type };
  const inner = type.kind === 'group' && type.entries.find((entry) => entry.name === path[0]);
  if (!inner) throw reference.unusable(`"${name}" has no member "${path[0]}".`);
  return member({ name: `${name}.${inner.name}`, type: inner.type }, path.slice(1), reference);
}

function wholeNumber(element: Element, value: number): number {
  if (!Number.isSafeInteger(value))
    throw element.error(`<${element.parent!.name}> must be a whole number, not ${value}.`);
  return value;
}
