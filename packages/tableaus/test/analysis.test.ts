import fc from 'fast-check';
import { getMethod, InputError, solve, type Matrix } from 'gnomon-ode';
import {
  analyseStability,
  errorConstant,
  realStabilityLimit,
  sspCoefficient,
  stabilityFunction,
  stageOrder,
} from 'gnomon-ode/tableaus';
import { createArbitraries, tableFamilies } from 'gnomon-ode/testing';
import { describe, expect, it } from 'vitest';
import { gauss, gauss2, heun, lobatto3a, radau2, rk4 } from './tables.js';

const arbitraries = createArbitraries(fc);
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 12));

/** The first-order method whose stability function is T_s(1 + z/s²), stable on [−2s², 0]. */
function chebyshev(s: number) {
  const rows = [Array(s).fill(0), Array(s).fill(0)];
  rows[1][0] = 1 / s ** 2;
  for (let j = 2; j <= s; j++) {
    rows.push(rows[j - 1].map((a, k) => 2 * a - rows[j - 2][k] + (k === j - 1 ? 2 / s ** 2 : 0)));
  }
  return { A: rows.slice(0, s), b: rows[s] };
}

describe('the stability function', () => {
  it.each([
    [rk4, [1, 1, 1 / 2, 1 / 6, 1 / 24], [1]],
    [gauss2, [1, 1 / 2, 1 / 12], [1, -1 / 2, 1 / 12]],
    [lobatto3a, [1, 1 / 2, 1 / 12], [1, -1 / 2, 1 / 12]],
    [radau2, [1, 1 / 3], [1, -2 / 3, 1 / 6]],
  ])('is a Padé approximant %#', (table, numerator, denominator) => {
    const R = stabilityFunction(table);
    expect(R).toMatchObject({ numerator: near(numerator), denominator: near(denominator) });
  });

  it('equals one real step on y′ = λy', () => {
    const tables = fc.oneof(arbitraries.explicitTable(), arbitraries.diagonallyImplicitTable());
    const [real, imaginary] = [arbitraries.coefficient(-3, 0), arbitraries.coefficient(-3, 3)];
    const property = fc.property(tables, real, imaginary, (method, re, im) => {
      const rows = [
        [re, -im],
        [im, re],
      ];
      const problem = {
        tspan: [0, 1],
        y0: [1, 0],
        rhs: (_t: number, y: Float64Array) => rows.map(([a, b]) => a * y[0] + b * y[1]),
        jacobian: (_t: number, _y: Float64Array, J: Matrix) =>
          rows.forEach((row, i) => row.forEach((entry, j) => J.set(i, j, entry))),
      };
      const { final } = solve(problem, { method, fixedStep: 1 });
      const R = stabilityFunction(method).at(re, im);
      const size = 1 + Math.hypot(R.re, R.im);
      expect(Math.hypot(final[0] - R.re, final[1] - R.im) / size).toBeLessThan(1e-10);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('is that of the embedding on request', () => {
    expect(stabilityFunction(heun, { embedded: true }).numerator).toEqual([1, 1]);
    expect(() => stabilityFunction(rk4, { embedded: true })).toThrow(/no bEmbedded/);
  });
});

describe('stability', () => {
  it('has the limits of the Taylor polynomials', () => {
    expect(analyseStability(heun)).toMatchObject({ realLimit: 2, imaginaryLimit: 0, angle: null });
    expect(analyseStability(getMethod('heun3')).imaginaryLimit).toBeCloseTo(Math.sqrt(3), 9);
    const { realLimit, imaginaryLimit, aStable, atInfinity } = analyseStability(rk4);
    expect(realLimit).toBeCloseTo(2.785293563, 8);
    expect(imaginaryLimit).toBeCloseTo(Math.sqrt(8), 9);
    expect([aStable, atInfinity]).toEqual([false, Infinity]);
  });

  it.each([2, 5, 12, 25, 60])('reaches 2s² with %i Chebyshev stages, where |R| touches 1', (s) => {
    expect(realStabilityLimit(chebyshev(s)) / (2 * s * s)).toBeCloseTo(1, 7);
  });

  it('stops at a narrow gap', () => {
    // R = 1 + z + a z² dips below −1 for z from −3.99 to −4.01 or so.
    const a = 1 / 8 - 1e-6;
    const limit = (1 - Math.sqrt(1 - 8 * a)) / (2 * a);
    expect(realStabilityLimit({ A: [[], [a]], b: [0, 1] })).toBeCloseTo(limit, 7);
  });

  it('tells A- from L-stability', () => {
    const kind = (table: object) => {
      const { aStable, lStable } = analyseStability(table);
      return lStable ? 'L' : aStable ? 'A' : 'neither';
    };
    const { theta, sdirk2 } = tableFamilies;
    const lStable = [radau2, theta(1), sdirk2(1 - Math.SQRT1_2), getMethod('ark548l2sa')];
    const aStable = [gauss2, gauss(5), lobatto3a, theta(0.5), sdirk2(0.25), getMethod('kvaerno4')];
    expect(lStable.map(kind)).toEqual(lStable.map(() => 'L'));
    expect(aStable.map(kind)).toEqual(aStable.map(() => 'A'));
    expect([theta(0.499), sdirk2(0.249)].map(kind)).toEqual(['neither', 'neither']);
  });

  it('is not fooled by a pole on the left, with a stable imaginary axis', () => {
    // R = (1 − z/4) / ((1 − z)(1 + z/4)), whose modulus on that axis is 1 / |1 − z|.
    const table = { A: [[1], [0, -0.25]], b: [0.6, -0.1] };
    expect(analyseStability(table)).toMatchObject({ imaginaryLimit: Infinity, aStable: false });
  });

  it('gives the angle at which a ray first leaves the region', () => {
    // Extrapolated backward Euler, T₃₃: 89.85° in Hairer and Wanner, 1996.
    const A = [[1], [0, 1 / 2], [0, 1 / 2, 1 / 2], [0, 0, 0, 1 / 3]];
    A.push([0, 0, 0, 1 / 3, 1 / 3], [0, 0, 0, 1 / 3, 1 / 3, 1 / 3]);
    const table = { A, b: [1 / 2, -2, -2, 3 / 2, 3 / 2, 3 / 2] };
    const { angle, aStable } = analyseStability(table);
    expect(aStable).toBe(false);
    expect(Math.abs((angle as number) - 89.85)).toBeLessThan(0.01);
  });
});

describe('other measures', () => {
  it('stage order', () => {
    const tables = [
      rk4,
      radau2,
      lobatto3a,
      gauss(4),
      getMethod('esdirk436l2sa'),
      getMethod('sdirk4'),
    ];
    expect(tables.map((table) => stageOrder(table))).toEqual([1, 2, 3, 4, 2, 1]);
  });

  it('error constants of Dormand and Prince, 1980, and Tsitouras, 2011', () => {
    expect(errorConstant(getMethod('dormand-prince5'))).toBeCloseTo(3.99e-4, 6);
    expect(errorConstant(getMethod('tsitouras5'))).toBeCloseTo(1.38e-4, 5);
    expect(errorConstant(heun, { embedded: true })).toBe(0.5);
    expect(errorConstant(heun)).toBeCloseTo(Math.hypot(1 / 12, 1 / 6), 14);
  });

  it.each([
    ['ssprk33', 1],
    ['ssprk43', 2],
    ['ssprk93', 6],
    ['ssprk10-4', 6],
    ['ssprk54', 1.508],
    ['rk4', 0],
    ['implicit-midpoint', 2],
    ['trapezoidal', 2],
    ['backward-euler', Infinity],
  ])('SSP coefficient of %s (Gottlieb, Ketcheson and Shu, 2011)', (name, coefficient) => {
    expect(sspCoefficient(getMethod(name))).toBeCloseTo(coefficient, 3);
  });

  it('refuses what has no such measure', () => {
    expect(() => sspCoefficient(getMethod('ars222'))).toThrow(/halves/);
    expect(() => stageOrder(getMethod('bdf'))).toThrow(InputError);
    const huge = { A: [[], [1e200], [0, 1e200]], b: [0, 0, 1] };
    expect(() => analyseStability(huge)).toThrow(/overflows/);
  });
});
