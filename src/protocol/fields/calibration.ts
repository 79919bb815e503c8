import { UserError } from '../../support/errors.js';
import type { Calibration } from '../dictionary.js';
import { decimalsOf } from './values.js';

export interface Curve {
  apply(raw: number): number;
  /** The raw number, not yet rounded, that gives a value. NaN if there is none. */
  invert(value: number): number;
  /** Whether its least and greatest values lie at the ends of the raw range. */
  readonly straight: boolean;
}

/** Drops the last digits of a double, where the rounding errors of a few operations gather. */
const tidy = (value: number): number => Number(value.toPrecision(15));

/** `min` and `max` bound the raw number, which may be `whole`. */
export function curveOf(calibration: Calibration, min: number, max: number, whole: boolean): Curve {
  const numbers = calibration.kind === 'spline' ? calibration.points.flat() : calibration.coefficients;
  if (numbers.length === 0 || !numbers.every(Number.isFinite)) throw new UserError('its calibration needs numbers.');
  if (calibration.kind === 'spline') {
    const apply = spline(calibration);
    const knots = calibration.points.map(([raw]) => raw);
    if (knots.some((raw, i) => i > 0 && raw < knots[i - 1])) throw new UserError('its points must rise in raw value.');
    return { apply, invert: solver(apply, knots, min, max), straight: false };
  }
  const [offset, scale = 0, ...higher] = calibration.coefficients;
  if (scale !== 0 && higher.every((coefficient) => coefficient === 0)) {
    return { apply: line(scale, offset, whole), invert: (value) => (value - offset) / scale, straight: true };
  }
  const apply = (raw: number): number => tidy(numbers.reduceRight((sum, coefficient) => sum * raw + coefficient));
  const even = Array.from({ length: 64 }, (_, i) => min + (max / 64 - min / 64) * i);
  return { apply, invert: solver(apply, even, min, max), straight: false };
}

function line(scale: number, offset: number, whole: boolean): Curve['apply'] {
  const general = (raw: number): number => tidy(raw * scale + offset);
  // Multiplying by a power of two loses nothing.
  if (offset === 0 && Number.isInteger(Math.log2(Math.abs(scale)))) return (raw) => raw * scale + 0;
  const decimals = Math.max(decimalsOf(scale), decimalsOf(offset));
  if (!whole || decimals > 22) return general;
  // In whole numbers, with one division at the end, 2150 × 0.01 gives the very double that "21.5" does.
  const [divisor, factor, addend] = [1, scale, offset].map((value) => Math.round(value * Number(`1e${decimals}`)));
  return (raw) => {
    const product = raw * factor;
    return Math.abs(product) + Math.abs(addend) < 2 ** 53 ? (product + addend) / divisor + 0 : general(raw);
  };
}

function spline({ points, order, extrapolate }: Extract<Calibration, { kind: 'spline' }>): Curve['apply'] {
  return (raw) => {
    if (!extrapolate && !(raw >= points[0][0] && raw <= points[points.length - 1][0])) return NaN;
    const below = Math.max(
      0,
      points.findLastIndex(([knot]) => knot <= raw),
    );
    if (order === 0 || points.length === 1 || points[below][0] === raw) return points[below][1];
    const first = Math.min(below, points.length - 2);
    const [[x0, y0], [x1, y1]] = [points[first], points[first + 1]];
    return tidy(y0 + ((raw - x0) * (y1 - y0)) / (x1 - x0));
  };
}

/** Finds two neighbouring knots with the value between them, and halves that interval. */
function solver(apply: Curve['apply'], given: number[], min: number, max: number): Curve['invert'] {
  let knots: number[] | undefined;
  return (value) => {
    knots ??= [min, max, 0, ...given, ...Array.from({ length: 64 }, (_, i) => [2 ** i, -(2 ** i)]).flat()]
      .filter((raw) => raw >= min && raw <= max)
      .sort((a, b) => a - b);
    const exact = given.find((raw) => apply(raw) === value);
    if (exact !== undefined) return exact;
    const above = knots.findLastIndex((raw, i) => i > 0 && (apply(knots![i - 1]) - value) * (apply(raw) - value) <= 0);
    if (above < 0) return NaN;
    let [low, high] = [knots[above - 1], knots[above]];
    const rising = apply(low) < apply(high);
    for (let step = 0; step < 80; step++) {
      const middle = low / 2 + high / 2;
      if (apply(middle) < value === rising) low = middle;
      else high = middle;
    }
    return high;
  };
}
