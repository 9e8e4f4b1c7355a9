import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { captureContext } from '../../testing/src/probes.js';

const TOLERANCE = 1e-6;
const times = (rows, x) => rows.map((row) => row.reduce((sum, a, j) => sum + a * x[j], 0));
const product = (A, B) =>
  A.map((row) =>
    B[0].map(
      (_, j) =>
        times(
          [row],
          B.map((b) => b[j]),
        )[0],
    ),
  );
const fill = (rows, J) => rows.forEach((row, i) => row.forEach((a, j) => J.set(i, j, a)));

/** The matrix with these decay rates, whose eigenvectors are the axes turned by an angle. */
function turned([first, second], angle) {
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  const off = (second - first) * c * s;
  return [
    [-first * c * c - second * s * s, off],
    [off, -first * s * s - second * c * c],
  ];
}

/** Solves a stage equation of y' = A y, whose solution is (1, 1), with `claimed` given as A. */
function solveStage(A, claimed, guess, mass = undefined) {
  const weighted = (rows) => (mass ? product(mass, rows) : rows);
  let calls = 0;
  const problem = {
    y0: [1, 1],
    tspan: [0, 1],
    rhs: (_t, y) => (calls++, times(weighted(A), y)),
    jacobian: (_t, _y, J) => fill(weighted(claimed), J),
    ...(mass && { mass }),
  };
  const context = captureContext(problem, { rtol: TOLERANCE, atol: TOLERANCE });
  const base = Float64Array.from(times(A, [1, 1]), (slope) => 1 - 0.1 * slope);
  const z = Float64Array.from(guess);
  calls = 0;
  const failure = context.createNonlinearSolver(context.terms).solve(0, 0.1, base, z, 1);
  return { failure, calls, off: Math.max(...z.map((x) => Math.abs(x - 1))) / TOLERANCE };
}

const angles = fc.integer({ min: 0, max: 314 }).map((k) => k / 100);
const powers = (min, max) => fc.integer({ min, max }).map((k) => 10 ** k);
const masses = fc.option(
  fc.tuple(powers(-8, 4), fc.constantFrom(0, 0.4)).map(([unit, beside]) => [
    [unit, beside * unit],
    [-beside * unit, 2 * unit],
  ]),
  { nil: undefined, freq: 2 },
);
/** A guess that is 1,000 tolerances off in the first mode, and 3 in the second. */
const guessAt = (angle) => [
  1 + 1e-3 * Math.cos(angle) - 3e-6 * Math.sin(angle),
  1 + 1e-3 * Math.sin(angle) + 3e-6 * Math.cos(angle),
];

describe('in any basis, beside any other mode, and with any mass matrix', () => {
  const forAll = (law) =>
    fc.assert(fc.property(angles, powers(4, 11), powers(0, 7), masses, law), {
      seed: 15,
      numRuns: 150,
    });

  it('does not accept a solve that a huge Jacobian has frozen', () =>
    forAll((angle, claimed, other, mass) => {
      const [A, wrong] = [turned([1, other], angle), turned([claimed, other], angle)];
      expect(solveStage(A, wrong, guessAt(angle), mass).failure).toBe('nonlinear-solver');
    }));

  it('accepts a huge Jacobian that is right, for at most three evaluations', () =>
    forAll((angle, rate, other, mass) => {
      const A = turned([Math.min(rate, 1e8), other], angle);
      const { failure, calls, off } = solveStage(A, A, guessAt(angle), mass);
      expect(failure).toBeUndefined();
      expect(calls).toBeLessThanOrEqual(3);
      expect(off).toBeLessThan(0.1);
    }));
});

it('does not accept a solve whose new Jacobian holds only over a sliver of the tolerance', () => {
  const rhs = (_t, [v]) => [1.2 - Math.tanh(v / 1e-12)];
  const jacobian = (_t, [v], J) => J.set(0, 0, -1e12 / Math.cosh(v / 1e-12) ** 2);
  const context = captureContext({ y0: [0], tspan: [0, 1], rhs, jacobian }, { atol: TOLERANCE });
  const z = Float64Array.of(0);
  const solver = context.createNonlinearSolver(context.terms);
  // The solution is 0.02, and the corrections are of the size of 1e-12.
  expect(solver.solve(0, 0.1, Float64Array.of(0), z, 1)).toBe('nonlinear-solver');
});

it.each([0.9, 0.9999, 0.999999])('does not stop at a wall that it is leaving, from %d', (guess) => {
  const rhs = (_t, [y]) => [1 + 1e10 * Math.max(0, 1 - y)];
  const context = captureContext({ y0: [1], tspan: [0, 1], rhs }, { atol: TOLERANCE });
  const solver = context.createNonlinearSolver(context.terms);
  // The solution is 1.1, and the first correction leads to the wall at 1.
  expect(solver.solve(0, 0.1, Float64Array.of(1), Float64Array.of(guess), 1)).toBe(
    'nonlinear-solver',
  );
});
