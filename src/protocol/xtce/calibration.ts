import type { Calibration } from '../dictionary.js';
import type { Element } from './xml.js';

const HIGHEST_POWER = 32;

/** Coefficients, lowest power first. */
type Polynomial = number[];

/** The calibrator in a `DefaultCalibrator` or `Calibrator` element. */
export function readCalibration(holder: Element): Calibration {
  const calibrator = holder.need('PolynomialCalibrator', 'SplineCalibrator', 'MathOperationCalibrator');
  if (calibrator.name === 'SplineCalibrator') return readSpline(calibrator);
  const coefficients = calibrator.name === 'PolynomialCalibrator' ? readTerms(calibrator) : readFormula(calibrator);
  return { kind: 'polynomial', coefficients };
}

function readSpline(spline: Element): Calibration {
  const order = spline.choice<0 | 1>('order', { 0: 0, 1: 1 }, '1');
  const points = spline.children('SplinePoint').map((point): [number, number] => {
    if (point.number('order', order) !== order) throw point.unsupported('a point with an order of its own');
    return [point.number('raw'), point.number('calibrated')];
  });
  if (points.length < 2) throw spline.error('a spline needs at least two points.');
  return {
    kind: 'spline',
    order,
    points: points.sort(([a], [b]) => a - b),
    extrapolate: spline.flag('extrapolate', false),
  };
}

function readTerms(polynomial: Element): Polynomial {
  polynomial.need('Term');
  return polynomial.children('Term').reduce<Polynomial>((sum, term) => {
    const exponent = term.number('exponent');
    if (!isPower(exponent)) throw term.unsupported(`the exponent ${exponent} of <Term>`);
    return add(sum, [...Array<number>(exponent).fill(0), term.number('coefficient')]);
  }, []);
}

/** A formula in reverse Polish notation, as long as it comes to a polynomial of the raw value. */
function readFormula(formula: Element): Polynomial {
  const stack: Polynomial[] = [];
  for (const part of formula.children(
    'ValueOperand',
    'ThisParameterOperand',
    'ParameterInstanceRefOperand',
    'Operator',
  )) {
    if (part.name === 'ParameterInstanceRefOperand') throw part.unsupported();
    else if (part.name === 'ThisParameterOperand') stack.push([0, 1]);
    else if (part.name === 'ValueOperand') stack.push([part.toNumber(part.text, '<ValueOperand>')]);
    else {
      const [a, b] = stack.splice(-2);
      const result = b && operate(part.text, a, b);
      if (!result || !isPower(result.length - 1) || !result.every(Number.isFinite))
        throw part.unsupported(`this use of "${part.text}" in <${formula.name}>`);
      stack.push(result);
    }
  }
  if (stack.length !== 1) throw formula.error(`<${formula.name}> must leave one value, not ${stack.length}.`);
  return stack[0];
}

function operate(operator: string, a: Polynomial, b: Polynomial): Polynomial | undefined {
  if (operator === '+') return add(a, b);
  if (operator === '-') return add(a, multiply(b, [-1]));
  if (operator === '*') return multiply(a, b);
  if (b.length > 1) return undefined;
  if (operator === '/') return a.map((coefficient) => coefficient / b[0]);
  if (operator !== '^') return undefined;
  if (a.length === 1) return [a[0] ** b[0]];
  return isPower(b[0]) ? Array<Polynomial>(b[0]).fill(a).reduce(multiply, [1]) : undefined;
}

const isPower = (exponent: number): boolean => Number.isInteger(exponent) && exponent >= 0 && exponent <= HIGHEST_POWER;

function add(a: Polynomial, b: Polynomial): Polynomial {
  return Array.from({ length: Math.max(a.length, b.length) }, (_, power) => (a[power] ?? 0) + (b[power] ?? 0));
}

function multiply(a: Polynomial, b: Polynomial): Polynomial {
  const product = Array<number>(a.length + b.length - 1).fill(0);
  a.forEach((x, i) => b.forEach((y, j) => (product[i + j] += x * y)));
  return product;
}
