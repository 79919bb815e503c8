import type { Calibration, FloatType, IntegerType, Meaning } from '../dictionary.js';
import { readCalibration } from './calibration.js';
import type { Lineage } from './lineage.js';
import type { Scope } from './scope.js';
import type { Element } from './xml.js';

/** What a number on the wire stands for. */
export function readMeaning(type: IntegerType | FloatType, lineage: Lineage, encoding: Element, scope: Scope): Meaning {
  const time = lineage.part('Encoding');
  const [{ name: kind }] = lineage.elements;
  const calibrator = encoding.child('DefaultCalibrator') ?? lineage.part('DefaultCalibrator');
  const calibration = scaled(calibrator && readCalibration(calibrator), time);
  // Labels stand for raw values, whatever the calibrator.
  if (kind.startsWith('Boolean'))
    return { boolean: { zero: lineage.attribute('zeroStringValue'), one: lineage.attribute('oneStringValue') } };
  const labels = lineage.part('EnumerationList')?.children('Enumeration');
  scope.library.charge(
    encoding,
    (labels?.length ?? 0) + (calibration?.kind === 'spline' ? calibration.points.length : 0),
  );
  if (labels?.length) return { enum: labels.map(readLabel).filter(({ value }) => canHold(type, value)) };

  const unit = time?.optional('units') ?? lineage.part('UnitSet')?.child('Unit')?.text;
  const range = scope.args && readRange(lineage, calibration);
  return { ...(calibration && { calibration }), ...(range && { range }), ...(unit && { unit }) };
}

/** The `Encoding` of a time may scale and shift it. */
function scaled(calibration: Calibration | undefined, time?: Element): Calibration | undefined {
  const [scale, offset] = [time?.number('scale', 1) ?? 1, time?.number('offset', 0) ?? 0];
  if (scale === 1 && offset === 0) return calibration;
  if (calibration) throw time!.unsupported('a scale or offset together with a calibrator');
  return { kind: 'polynomial', coefficients: [offset, scale] };
}

/** Missions share one list of labels between fields, of which some are too narrow for all its values. */
function canHold(type: IntegerType | FloatType, value: number | string): boolean {
  if (type.kind === 'float') return true;
  const isSigned = type.encoding !== undefined && type.encoding !== 'bcd';
  const end = 1n << BigInt(type.bits - Number(isSigned));
  const exact = typeof value === 'string' ? BigInt(value) : value;
  return exact < end && exact >= (isSigned ? -end : 0);
}

function readLabel(element: Element): NonNullable<Meaning['enum']>[number] {
  const label = { label: element.string('label'), value: exactNumber(element, 'value') };
  return element.optional('maxValue') === undefined ? label : { ...label, max: exactNumber(element, 'maxValue') };
}

/** Integers beyond 2^53 stay text. */
function exactNumber(element: Element, attribute: string): number | string {
  const value = element.number(attribute);
  const written = element.string(attribute);
  return Number.isSafeInteger(value) || !/^[-+]?\d+$|^0x/i.test(written) ? value : written;
}

function readRange(lineage: Lineage, calibration?: Calibration): Meaning['range'] {
  const holder = lineage.part('ValidRangeSet', 'ValidRange');
  if (!holder) return undefined;
  const [range, second] = holder.name === 'ValidRange' ? [holder] : holder.children('ValidRange');
  if (second) throw second.unsupported('a second <ValidRange>');
  if (!range) return undefined;
  const bound = (end: 'min' | 'max'): [value: number | string | undefined, exclusive: boolean] => {
    const attribute = [`${end}Exclusive`, `${end}Inclusive`].find(
      (name) => !/^-?(INF)?$/.test(range.optional(name) ?? ''),
    );
    return [attribute && exactNumber(range, attribute), attribute === `${end}Exclusive`];
  };
  let [[min, minExclusive], [max, maxExclusive]] = [bound('min'), bound('max')];
  const isRaw = [holder, range].some((element) => !element.flag('validRangeAppliesToCalibrated', true));
  if (isRaw && calibration) {
    if (calibration.kind !== 'polynomial' || calibration.coefficients.length !== 2)
      throw range.unsupported('a range of raw values, with a calibrator that is not a straight line,');
    const [offset, scale] = calibration.coefficients;
    [min, max] = [min, max].map((raw) => (raw === undefined ? raw : offset + scale * Number(raw)));
    if (scale < 0) [min, minExclusive, max, maxExclusive] = [max, maxExclusive, min, minExclusive];
  }
  return { min, max, minExclusive, maxExclusive };
}
