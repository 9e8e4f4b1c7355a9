import { apply, dot, firstEntryFrom, sum, sumOrZero } from '../arithmetic.js';
import type { Rows } from '../tables.js';

/** A complex number. */
export interface Complex {
  readonly re: number;
  readonly im: number;
}

/** R(z): what one step multiplies y by on y' = λy, for z = hλ. */
export interface StabilityFunction {
  /** Coefficients, in ascending powers of z. */
  readonly numerator: readonly number[];
  readonly denominator: readonly number[];
  /** R(re + i im). */
  at(re: number, im?: number): Complex;
}

function trimmed(polynomial: readonly number[]): number[] {
  return polynomial.slice(0, Math.max(0, polynomial.findLastIndex(Boolean)) + 1);
}

/** The value of a polynomial, given in ascending powers, at re + i im. */
function evaluatePolynomial(p: readonly number[], re: number, im: number): Complex {
  let [x, y] = [0, 0];
  for (let k = p.length - 1; k >= 0; k--) [x, y] = [x * re - y * im + p[k], x * im + y * re];
  return { re: x, im: y };
}

/** a / b, without overflow in the squares. */
export function divideComplex(a: Complex, b: Complex): Complex {
  const size = Math.hypot(b.re, b.im);
  if (size === 0) return { re: Infinity, im: 0 };
  const [re, im] = [b.re / size, b.im / size];
  return { re: (a.re * re + a.im * im) / size, im: (a.im * re - a.re * im) / size };
}

/** The stability function with these coefficients, in ascending powers of z. */
function rationalFunction(
  numerator: readonly number[],
  denominator: readonly number[],
): StabilityFunction {
  const [p, q] = [trimmed(numerator), trimmed(denominator)];
  return {
    numerator: p,
    denominator: q,
    at: (re, im = 0) => divideComplex(evaluatePolynomial(p, re, im), evaluatePolynomial(q, re, im)),
  };
}

/** det(I − zA): from the diagonal if A is triangular, or else by Newton's identities. */
function characteristic(A: Rows): number[] {
  let q = [1];
  if (firstEntryFrom(A, 1) === undefined) {
    A.forEach((row, i) => {
      if (row[i]) q = [...q, 0].map((entry, k) => entry - row[i] * (q[k - 1] ?? 0));
    });
    return q;
  }
  const traces = [0];
  let columns = A.map((_, j) => A.map((_row, i) => Number(i === j)));
  for (let k = 1; k <= A.length; k++) {
    columns = columns.map((column) => apply(A, column));
    traces.push(sum(columns.map((column, j) => column[j])));
    q.push(-sumOrZero(q.map((entry, j) => entry * traces[k - j])) / k);
  }
  return q;
}

/** Runs the stages of an explicit table: with many stages, powers of z would cancel. */
function explicitValue(A: Rows, b: readonly number[], re: number, im: number): Complex {
  const x = b.map(() => 0);
  const y = b.map(() => 0);
  [...A, b].forEach((row, i) => {
    const u = dot(row, x);
    const v = dot(row, y);
    x[i] = 1 + re * u - im * v;
    y[i] = re * v + im * u;
  });
  return { re: x[b.length], im: y[b.length] };
}

/** The table of the stages that the weights depend on. The others would add false poles. */
export function withoutUnusedStages(A: Rows, b: readonly number[]): { A: Rows; b: number[] } {
  const found = new Set(b.flatMap((weight, i) => (weight === 0 ? [] : [i])));
  for (const i of found) A[i].forEach((entry, j) => entry !== 0 && found.add(j));
  const used = [...found].sort((i, j) => i - j);
  return { A: used.map((i) => used.map((j) => A[i][j] ?? 0)), b: used.map((i) => b[i]) };
}

/** R(z) = 1 + z bᵀ(I − zA)⁻¹ 1. */
export function rungeKuttaStability(matrix: Rows, weights: readonly number[]): StabilityFunction {
  const { A, b } = withoutUnusedStages(matrix, weights);
  const series = [1];
  for (let power = b.map(() => 1); series.length <= b.length; power = apply(A, power)) {
    series.push(sumOrZero(b.map((weight, i) => weight * power[i])));
  }
  const q = characteristic(A);
  // The numerator has no higher degree than the number of stages, so this product is all of it.
  const p = series.map((_, k) => sumOrZero(q.map((entry, j) => entry * (series[k - j] ?? 0))));
  const rational = rationalFunction(p, q);
  if (firstEntryFrom(A, 0) !== undefined) return rational;
  return { ...rational, at: (re, im = 0) => explicitValue(A, b, re, im) };
}
