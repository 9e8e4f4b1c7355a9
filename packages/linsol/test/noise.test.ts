import { createIntegrator, restoreIntegrator, solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { classicError, classicProblems } from '../../../examples/classic/problem.js';
import { e5 } from '../../bench/src/testset/kinetics.js';
import { denseSolver } from '../src/index.js';
import { contextFor, linearized, random } from './support.js';

/** The derivative of a scalar term at `y`, as the solver has it, and the calls that it took. */
function slopeOf(f, y = 1) {
  let calls = -1;
  const evaluate = (_t, x, out) => (calls++, (out[0] = f(x[0])));
  const context = contextFor(1, [{ name: 'rhs', role: 'rhs', evaluate }], {
    adaptive: true,
    tolerance: { rtol: 1e-3, atol: 0 },
    weights: Float64Array.of(1e3),
  });
  const solver = linearized(denseSolver, context, Float64Array.of(y));
  const x = Float64Array.of(1);
  solver.factor(1, 0);
  solver.solve(x, 0);
  return { slope: 1 - 1 / x[0], calls };
}

function inSinglePrecision({ y0, tspan, rhs }) {
  const rounded = new Float32Array(y0.length);
  const coarse = (t, y, ydot) => {
    rounded.set(y);
    rhs(t, rounded, ydot);
    rounded.set(ydot);
    ydot.set(rounded);
  };
  return { y0, tspan, rhs: coarse };
}

describe('difference increments', () => {
  it.each([1e-6, 1e-4, 1e-2])('stand clear of random noise of %d', (size) => {
    for (const seed of [1, 2, 3]) {
      const next = random(seed);
      expect(Math.abs(slopeOf((y) => -3 * y + (size * next()) / 2).slope + 3)).toBeLessThan(0.15);
    }
  });

  it('stand clear of the stairs of a rounded value', () => {
    expect(slopeOf((y) => Math.round(-3e4 * y) / 1e4).slope).toBeCloseTo(-3, 1);
  });

  it.each([
    ['a jump', (y) => -3 * y + (y > 1.00005 ? 1 : 0) + (y - 1) ** 2],
    ['a kink', (y) => -3 * y + 100 * Math.max(y - 1.00005, 0)],
    ['a kink far closer than the tolerance', (y) => -3 * y + 100 * Math.max(y - 1.000001, 0)],
    ['a sharp bend', (y) => -3 * y + Math.exp((y - 1.0005) / 1e-5)],
  ])('stay short beside %s', (_name, f) => {
    expect(slopeOf(f).slope).toBeCloseTo(-3, 3);
  });

  it('shorten at zero inside a layer far thinner than the tolerance, but not into round-off', () => {
    expect(slopeOf((y) => -Math.tanh(y / 1e-7), 0).slope / -1e7).toBeCloseTo(1, 3);
    expect(slopeOf((y) => 1e3 * (1e6 - (1e6 + 1.7 * y)), 0).slope / -1.7e3).toBeCloseTo(1, 3);
  });

  it('cost a smooth term one more evaluation', () => {
    expect(slopeOf((y) => -(y ** 3)).calls).toBe(2);
  });

  const single = classicProblems().filter(({ problem }) => !problem.mass);
  it.each(single)('solve $name in single precision, with about the usual work', (classic) => {
    const options = { method: 'bdf', rtol: 1e-4, atol: 1e-4 * classic.scale, saveAt: 'end' };
    const { final, stats } = solve(inSinglePrecision(classic.problem), options);
    expect(classicError(classic, final)).toBeLessThan(5e-3);
    expect(stats.steps).toBeLessThan(1.5 * solve(classic.problem, options).stats.steps);
  });

  it('resume to the bit under noise', () => {
    const problem = inSinglePrecision(single[0].problem);
    const options = { method: 'radau-iia5', rtol: 1e-4, atol: 1e-12 };
    const first = createIntegrator(problem, options);
    for (let k = 0; k < 30; k++) first.step();
    const second = restoreIntegrator(problem, first.checkpoint(), options);
    for (const each of [first, second]) each.advanceTo(1e6);
    expect([...second.y]).toEqual([...first.y]);
    expect(second.stats).toEqual(first.stats);
  });

  it.each(['bdf', 'radau-iia5'])("keep E5's invariant at a loose tolerance under %s", (method) => {
    const { final } = solve(e5(), { method, rtol: 1e-4, atol: 1.7e-24, saveAt: 'end' });
    // Hairer and Wanner's value for both.
    for (const i of [1, 2]) expect(Math.abs(final[i] / 1.01925826e-20 - 1)).toBeLessThan(5e-3);
  });
});
