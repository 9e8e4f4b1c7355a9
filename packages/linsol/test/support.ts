import { sumTerms } from '@gnomon-ode/core';
import { createWorkCounts } from '@gnomon-ode/core/internal';
import { plainSpace } from '@gnomon-ode/nvector';

/** A seeded generator of numbers in [-1, 1). */
export function random(seed) {
  let state = seed | 0;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 31 - 1;
  };
}

export const vector = (size, next) => Float64Array.from({ length: size }, next);

/** The entries [row, column, value] for which `keep` holds. */
export function entriesOf(size, next, keep) {
  const entries = [];
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) if (keep(i, j)) entries.push([i, j, next()]);
  }
  return entries;
}

export function times(entries, x, out = new Float64Array(x.length)) {
  out.fill(0);
  for (const [i, j, value] of entries) out[i] += value * x[j];
  return out;
}

export const writer = (entries) => (matrix) => {
  for (const [i, j, value] of entries) matrix.add(i, j, value);
};

export function patternOf(size, entries) {
  const pattern = Array.from({ length: size }, () => []);
  for (const [i, j] of entries) pattern[i].push(j);
  return { pattern };
}

/** The term y' = J y. */
export function linearTerm(entries, extra = {}) {
  return {
    name: 'rhs',
    role: 'rhs',
    evaluate: (_t, y, out) => times(entries, y, out),
    jacobian: (_t, _y, matrix) => writer(entries)(matrix),
    ...extra,
  };
}

export function contextFor(size, terms, extra = {}) {
  const space = extra.space ?? plainSpace(size);
  const weights = space.create();
  space.fill(weights, 1e6);
  return {
    space,
    weights,
    terms,
    f: sumTerms(space, terms),
    mass: undefined,
    tolerance: { rtol: 1e-6, atol: 1e-6 },
    adaptive: false,
    progress: { steps: 0, attempts: 0, retryAfter: undefined },
    options: {},
    work: createWorkCounts(),
    complex: false,
    preconditioner: undefined,
    ...extra,
  };
}

/** The solver, with J taken at `y`. */
export function linearized(factory, context, y = new Float64Array(context.space.length)) {
  const solver = factory(context);
  const fy = new Float64Array(y.length);
  context.f(0, y, fy);
  const failure = solver.linearize(0, y, fy, 1);
  if (failure) throw new Error(failure);
  return solver;
}

export const largest = (x) => x.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The largest entry of b − (M − γJ) x, all complex, over those of b and x. */
export function residual(entries, mass, [a, c], [xRe, xIm], [bRe, bIm]) {
  const [jRe, jIm] = [times(entries, xRe), times(entries, xIm)];
  const [mRe, mIm] = mass ? [times(mass, xRe), times(mass, xIm)] : [xRe, xIm];
  const re = bRe.map((b, i) => b - mRe[i] + a * jRe[i] - c * jIm[i]);
  const im = bIm.map((b, i) => b - mIm[i] + a * jIm[i] + c * jRe[i]);
  return Math.max(largest(re), largest(im)) / Math.max(...[bRe, bIm, xRe, xIm].map(largest));
}

/** Factors and solves one real and one complex system, and returns the larger residual. */
export function solveBoth(solver, size, entries, mass, gamma, next, tolerance = 0) {
  const zero = new Float64Array(size);
  const b = [vector(size, next), vector(size, next)];
  const x = b[0].slice();
  const z = b.map((part) => part.slice());
  const failure =
    solver.factor(gamma, 0) ??
    solver.factorComplex(0.6 * gamma, 0.7 * gamma, 0) ??
    solver.solve(x, tolerance) ??
    solver.solveComplex(z[0], z[1], tolerance);
  if (failure) throw new Error(failure);
  return Math.max(
    residual(entries, mass, [gamma, 0], [x, zero], [b[0], zero]),
    residual(entries, mass, [0.6 * gamma, 0.7 * gamma], z, b),
  );
}

/** Convection and diffusion on a square grid, by five points. */
export function gridEntries(side, wind = 0) {
  const entries = [];
  for (let k = 0; k < side * side; k++) {
    entries.push([k, k, -4]);
    if (k % side > 0) entries.push([k, k - 1, 1 + wind]);
    if (k % side < side - 1) entries.push([k, k + 1, 1 - wind]);
    if (k >= side) entries.push([k, k - side, 1]);
    if (k < side * side - side) entries.push([k, k + side, 1]);
  }
  return entries;
}
