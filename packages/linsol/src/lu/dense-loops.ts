import { invertComplex, isUsablePivot, swapRanges } from './factorization.js';

// Dense LU in plain loops, on an n x n block that is stored by rows from `a[at]`. The factors are
// L below the diagonal, the reciprocal pivots on it and U above it. Step k exchanged rows k and
// `pivots[first + k]`. Complex entries are pairs of neighbours.

export function factorDense(
  a: Float64Array,
  at: number,
  n: number,
  pivots: Int32Array,
  first: number,
): boolean {
  for (let k = 0; k < n; k++) {
    const top = at + k * n;
    let best = k;
    let largest = Math.abs(a[top + k]);
    for (let i = k + 1; i < n; i++) {
      const magnitude = Math.abs(a[at + i * n + k]);
      if (magnitude > largest) {
        best = i;
        largest = magnitude;
      }
    }
    if (!isUsablePivot(largest)) return false;
    pivots[first + k] = best;
    if (best !== k) swapRanges(a, top, at + best * n, n);
    const inverse = (a[top + k] = 1 / a[top + k]);
    for (let row = top + n; row < at + n * n; row += n) {
      const multiplier = (a[row + k] *= inverse);
      if (multiplier === 0) continue;
      for (let j = k + 1; j < n; j++) a[row + j] -= multiplier * a[top + j];
    }
  }
  return true;
}

export function factorComplexDense(
  a: Float64Array,
  at: number,
  n: number,
  pivots: Int32Array,
  first: number,
): boolean {
  const stride = 2 * n;
  for (let k = 0; k < n; k++) {
    const top = at + k * stride;
    let best = k;
    let largest = 0;
    for (let i = k, p = top + 2 * k; i < n; i++, p += stride) {
      const magnitude = Math.abs(a[p]) + Math.abs(a[p + 1]);
      if (magnitude > largest) {
        best = i;
        largest = magnitude;
      }
    }
    if (!isUsablePivot(largest)) return false;
    pivots[first + k] = best;
    if (best !== k) swapRanges(a, top, at + best * stride, stride);
    invertComplex(a, top + 2 * k);
    for (let row = top + stride; row < at + n * stride; row += stride) {
      eliminateComplex(a, row + 2 * k, top + 2 * k, n - k - 1);
    }
  }
  return true;
}

/** Turns `a[p]` into a multiplier by the reciprocal pivot `a[q]`, and updates what follows it. */
export function eliminateComplex(a: Float64Array, p: number, q: number, count: number): void {
  const re = a[p] * a[q] - a[p + 1] * a[q + 1];
  const im = a[p] * a[q + 1] + a[p + 1] * a[q];
  if (re === 0 && im === 0) return;
  a[p] = re;
  a[p + 1] = im;
  for (let j = 2; j <= 2 * count; j += 2) {
    const upperRe = a[q + j];
    const upperIm = a[q + j + 1];
    a[p + j] -= re * upperRe - im * upperIm;
    a[p + j + 1] -= re * upperIm + im * upperRe;
  }
}

function exchange(b: Float64Array, pivots: Int32Array, first: number, n: number): void {
  for (let k = first; k < first + n; k++) {
    const other = first + pivots[k];
    const value = b[other];
    b[other] = b[k];
    b[k] = value;
  }
}

/** Σ a[p + j] x[q + j] over j < count, in four chains that the processor overlaps. */
export function dotRanges(
  a: Float64Array,
  p: number,
  x: Float64Array,
  q: number,
  count: number,
): number {
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  const end = p + count;
  for (; p + 3 < end; p += 4, q += 4) {
    s0 += a[p] * x[q];
    s1 += a[p + 1] * x[q + 1];
    s2 += a[p + 2] * x[q + 2];
    s3 += a[p + 3] * x[q + 3];
  }
  for (; p < end; p++, q++) s0 += a[p] * x[q];
  return s0 + s1 + (s2 + s3);
}

export function solveDense(
  a: Float64Array,
  at: number,
  n: number,
  pivots: Int32Array,
  first: number,
  b: Float64Array,
): void {
  exchange(b, pivots, first, n);
  for (let i = 1; i < n; i++) b[first + i] -= dotRanges(a, at + i * n, b, first, i);
  for (let i = n - 1; i >= 0; i--) {
    const diagonal = at + i * n + i;
    const sum = dotRanges(a, diagonal + 1, b, first + i + 1, n - 1 - i);
    b[first + i] = (b[first + i] - sum) * a[diagonal];
  }
}

/** Subtracts Σ a[p + j] x[q + j] over j < count from x[target], in complex arithmetic. */
export function subtractComplexDot(
  a: Float64Array,
  p: number,
  re: Float64Array,
  im: Float64Array,
  q: number,
  count: number,
  target: number,
): void {
  let sumRe = re[target];
  let sumIm = im[target];
  for (const end = q + count; q < end; p += 2, q++) {
    sumRe -= a[p] * re[q] - a[p + 1] * im[q];
    sumIm -= a[p] * im[q] + a[p + 1] * re[q];
  }
  re[target] = sumRe;
  im[target] = sumIm;
}

/** Multiplies x[target] by the complex number at `a[p]`. */
export function scaleComplex(
  a: Float64Array,
  p: number,
  re: Float64Array,
  im: Float64Array,
  target: number,
): void {
  const real = re[target];
  re[target] = real * a[p] - im[target] * a[p + 1];
  im[target] = real * a[p + 1] + im[target] * a[p];
}

export function solveComplexDense(
  a: Float64Array,
  at: number,
  n: number,
  pivots: Int32Array,
  first: number,
  re: Float64Array,
  im: Float64Array,
): void {
  exchange(re, pivots, first, n);
  exchange(im, pivots, first, n);
  for (let i = 1; i < n; i++) subtractComplexDot(a, at + 2 * i * n, re, im, first, i, first + i);
  for (let i = n - 1; i >= 0; i--) {
    const diagonal = at + 2 * (i * n + i);
    subtractComplexDot(a, diagonal + 2, re, im, first + i + 1, n - 1 - i, first + i);
    scaleComplex(a, diagonal, re, im, first + i);
  }
}
