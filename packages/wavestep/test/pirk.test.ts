import { solve } from 'gnomon-ode';
import { knownProblem, measureOrder } from 'gnomon-ode/testing';
import { describe, expect, it } from 'vitest';
import { dampedOscillator } from '../../../examples/damped-oscillator/problem.js';
import { nonlinearWave } from '../../../examples/nonlinear-wave/problem.js';
import { sphericalWave } from '../../../examples/spherical-wave/problem.js';
import { expectNear, maxDifference, refusal } from '../../../tests/support/assertions.js';
import { energyError, PUBLISHED_CFL } from '../../bench/src/papers/cfl-limits.js';
import { afterSteps } from '../../bench/src/papers/fixed-steps.js';
import { forcedOscillator, harmonic, methodsOf } from './problems.js';
import reference from './reference.json';

const methods = methodsOf('pirk');

function expectErrors(problem, exact, { steps, errors }, floor) {
  for (const { name } of methods) {
    steps.forEach((count, k) => {
      const final = afterSteps(problem, count, { method: name }).subarray(0, exact.length);
      const wanted = errors[name][k];
      expect(Math.abs(maxDifference(final, exact) - wanted), `${name}, ${count}`).toBeLessThan(
        1e-3 * wanted + floor,
      );
    });
  }
}

describe('errors of an independent program', () => {
  it('covers every method', () => {
    expect(methods.map(({ name }) => name)).toEqual(Object.keys(reference.tables));
  });

  it('forced oscillator', () => {
    const { final } = reference.forcedOscillator;
    expectErrors(forcedOscillator, final, reference.forcedOscillator, 5e-12);
  });

  it.each(reference.dampedOscillator)('damped oscillator, σ = $sigma', (run) => {
    const { problem, exact } = dampedOscillator(run.sigma, Math.PI / run.piOverPhi);
    expectErrors(problem, exact(10), run, 1e-13);
  });

  it.each(reference.sphericalWave)('spherical wave on $grid', (run) => {
    const { problem, exact, shortestLength } = sphericalWave(run.grid);
    const u = exact(problem.tspan[1]);
    const tight = afterSteps(problem, 400, { method: 'dop853' }).subarray(0, u.length);
    expectNear(shortestLength, run.shortestLength, 1e-15);
    expectNear(maxDifference(tight, u) / run.spatialError, 1, 1e-3);
    expectErrors(problem, tight, { ...run, steps: run.steps.slice(0, 2) }, 5e-14);
  });
});

describe.each(methods)('$name', ({ name, order }) => {
  it('shows its order forwards, backwards and between the steps', () => {
    for (const [tspan, dense] of [
      [[0, 1], false],
      [[1, 0], false],
      [[0, 1], true],
    ]) {
      const problem = knownProblem('damped-wave', { tspan });
      const measured = measureOrder(name, { problem, dense, steps: [16, 32, 64, 128] });
      expect(measured.order).toBeGreaterThan(order - 0.25);
    }
  });

  it('evaluates each term s times a step, and solves nothing', () => {
    const stages = reference.tables[name].c.length - 1;
    // The outputs fall in three steps. An interpolant of degree 4 costs one evaluation in each.
    for (const [saveAt, extra] of [
      ['end', 0],
      [[0.01, 0.33, 0.34, 2.21, 5], order === 4 ? 3 : 0],
    ]) {
      const count = 100 * stages + extra;
      const { stats } = solve(forcedOscillator, { method: name, fixedStep: 0.05, saveAt });
      const { force, ...others } = stats.evaluations;
      expect(others).toEqual({ drift: count, damping: count });
      expect([0, 1]).toContain(force - count);
      expect(stats).toMatchObject({ maxStages: stages, jacobians: 0, factorizations: 0 });
    }
  });

  it('takes about as many adaptive steps as an independent program', () => {
    const { stats } = solve(forcedOscillator, { method: name, rtol: 1e-6, atol: 1e-6 });
    expectNear(stats.steps / reference.forcedOscillator['stepsAt1e-6'][name], 1, 0.05);
  });
});

describe('Table 6 of the paper, on 100 points', () => {
  it.each(Object.entries(PUBLISHED_CFL))('%s is stable up to %d', (method, limit) => {
    if (limit > 0) expect(energyError(method, 100, limit)).toBeLessThan(1);
    expect(energyError(method, 100, limit + (limit > 0 ? 0.1 : 0.5))).toBe(Infinity);
  });
});

describe('adaptive runs of the default method', () => {
  it.each([1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8])('end within 20 times %d', (tol) => {
    const damped = dampedOscillator(-0.1, Math.PI / 3);
    for (const [problem, exact] of [
      [forcedOscillator, reference.forcedOscillator.final],
      [damped.problem, damped.exact(10)],
    ]) {
      const { final } = solve(problem, { rtol: tol, atol: tol });
      expect(maxDifference(final, exact)).toBeLessThan(20 * tol);
    }
  });

  const wave = nonlinearWave(200);
  const short = { ...wave.problem, tspan: [0, 20] };
  const limit = 1.879 * wave.spacing;
  const stepsOf = ({ t }) => Array.from(t, (time, k) => Math.abs(time - (t[k - 1] ?? time)));

  it.each([1e-1, 1e-2, 1e-3])('stay just below the CFL limit at the tolerance %d', (tol) => {
    const bounded = { ...short, spectralRadius: { force: wave.spectralRadius } };
    for (const problem of [short, bounded, { ...short, tspan: [20, 0] }]) {
      const solution = solve(problem, { rtol: tol, atol: tol });
      const { y, final, stats } = solution;
      expect(Math.max(...stepsOf(solution))).toBeLessThan(limit);
      expect(stats.steps).toBeLessThan((1.1 * 20) / limit);
      expect(stats.rejectedSteps).toBe(0);
      expect(stats.evaluations.force).toBeLessThan(5.2 * stats.steps);
      expectNear(wave.energy(final) / wave.energy(y[0]), 1, 1e-4);
    }
  });

  it('follow a wave speed that rises and falls again', () => {
    const speed = (t) => 1 + 2 * Math.sin((Math.PI * t) / 20) ** 2;
    const drift = (t, _u, v, out) => v.forEach((x, i) => (out[i] = speed(t) ** 2 * x));
    const solution = solve({ ...short, drift }, { rtol: 1e-3, atol: 1e-3 });
    const exact = solve({ ...short, drift }, { method: 'dop853', rtol: 1e-7, atol: 1e-7 });
    expect(solution.stats.steps).toBeLessThan((1.25 * 40) / limit);
    expect(maxDifference(solution.final, exact.final)).toBeLessThan(2e-2);
  });

  it('obey the bounds on drift and damping too', () => {
    const run = (spectralRadius) =>
      Math.max(
        ...stepsOf(solve({ ...forcedOscillator, spectralRadius }, { rtol: 0.1, atol: 0.1 })),
      );
    // The limits are 4.62 on the imaginary axis and 5.33 on the real one.
    expectNear(run({ force: 400, drift: 25 }), 0.0455, 0.001);
    expectNear(run({ force: 0, drift: 0, damping: 100 }), 0.0525, 0.001);
  });

  it('find a stiff spring in a small system', () => {
    const force = (_t, u, out) => {
      out[0] = -u[0];
      out[1] = -1e6 * (u[1] - u[0]);
    };
    const problem = { u0: [1, 1.000001], v0: [0, 0], tspan: [0, 3], force };
    const { stats, final } = solve(problem, { rtol: 1e-3, atol: 1e-3 });
    expect(stats.rejectedSteps).toBeLessThan(10);
    expectNear(final[1], Math.cos(3), 1e-4);
  });
});

describe('other problems', () => {
  const decay = { y0: [1], tspan: [0, 1], rhs: (_t, y, ydot) => void (ydot[0] = -y[0]) };

  it('pirk4 names the term that it lacks, and erk4 needs none', () => {
    refusal(() => solve(decay, { method: 'pirk4' }), 'force');
    expectNear(solve(decay, { method: 'erk4' }).final[0], Math.exp(-1), 1e-5);
  });

  it.each(['pirk4', 'yoshida6'])('%s takes a mass that keeps u and v apart', (method) => {
    const run = (row) => solve({ ...harmonic, mass: [row, [0, 4]] }, { method, fixedStep: 0.05 });
    expectNear(run([1, 0]).final[0], Math.cos(0.5), 1e-8);
    refusal(() => run([1, 0.5]), 'mass');
  });
});
