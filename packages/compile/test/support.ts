import { expect } from 'vitest';
import { compileWith } from '../src/internal.js';

export const wave = (n: number, phase = 0) =>
  Float64Array.from({ length: n }, (_, i) => 1.1 + Math.sin(1.7 * i + phase));

export function output(term, t: number, y: Float64Array, params?: unknown): Float64Array {
  const out = new Float64Array(y.length);
  const result = term(t, y, out, params);
  return typeof result === 'object' ? Float64Array.from(result) : out;
}

export function compiled(rhs, { n = 4, scope = {}, params = undefined, backEnd = undefined } = {}) {
  return compileWith({ y0: wave(n), tspan: [0, 1], params, rhs }, { scope }, backEnd);
}

export function denseJacobian(jacobian, t: number, y: Float64Array, params?: unknown): number[][] {
  const rows = Array.from(y, () => Array.from(y, () => 0));
  jacobian(t, y, { set: (i, j, value) => (rows[i][j] = value) }, params);
  return rows;
}

/** Central differences of the fourth order. */
export function slope(f: (h: number) => Float64Array, h = 1e-4): Float64Array {
  const [a, b, c, d] = [-2, -1, 1, 2].map((k) => f(k * h));
  return a.map((_, i) => (8 * (c[i] - b[i]) - (d[i] - a[i])) / (12 * h));
}

/** Relative to the largest entry. */
export function expectClose(
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
  tolerance: number,
): void {
  let [gap, size] = [0, 0];
  for (let i = 0; i < expected.length; i++) {
    gap = Math.max(gap, Math.abs(actual[i] - expected[i]));
    size = Math.max(size, Math.abs(expected[i]));
  }
  expect(actual.length).toBe(expected.length);
  expect(gap).toBeLessThanOrEqual(tolerance * size);
}

/** Both back ends give what the function gives, at a point that compiling did not try. */
export function expectAgreement(rhs, settings = {} as Parameters<typeof compiled>[1]): void {
  const y = wave(settings.n ?? 4, 0.4);
  for (const backEnd of ['wasm', 'javascript']) {
    const fast = compiled(rhs, { ...settings, backEnd });
    expectClose(
      output(fast.rhs, 0.3, y, settings.params),
      output(rhs, 0.3, y, settings.params),
      1e-14,
    );
  }
}
