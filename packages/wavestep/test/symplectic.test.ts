import { solve } from 'gnomon-ode';
import { knownProblem, measureOrder } from 'gnomon-ode/testing';
import { describe, expect, it } from 'vitest';
import { angularMomentum, energy, kepler } from '../../../examples/kepler/problem.js';
import { expectNear, maxDifference, refusal } from '../../../tests/support/assertions.js';
import { keplerEnergyErrors } from '../../bench/src/papers/kepler-energy.js';
import { drivenPendulum, forcedOscillator, harmonic, methodsOf } from './problems.js';

describe.each(methodsOf('symplectic'))('$name', ({ name, order }) => {
  const span = order > 6 ? 6 : 2;
  const steps = order > 6 ? [6, 8, 11, 16] : [8, 16, 32, 64];

  it('keeps its order under a time-dependent force, both ways and between the steps', () => {
    for (const [from, to, dense] of [
      [0, span, false],
      [span, 0, false],
      [0, span, true],
    ]) {
      const measured = measureOrder(name, { problem: drivenPendulum(from, to), dense, steps });
      expect(measured.order).toBeGreaterThan(order - (order > 6 ? 0.6 : 0.25));
    }
  });

  it('shows the order that it has with a nonlinear drift', () => {
    const problem = knownProblem('wave', { tspan: [0, order > 6 ? 4 : 1] });
    const expected = /mclachlan[45]/.test(name) ? 3 : order;
    expect(measureOrder(name, { problem }).order).toBeGreaterThan(0.9 * expected);
  });

  it('keeps area', () => {
    const force = (_t, u, out) => void (out[0] = -Math.sin(u[0]));
    const step = (u, v) =>
      solve({ u0: [u], v0: [v], tspan: [0, 1], force }, { method: name, fixedStep: 1 }).final;
    const d = 1e-5;
    const slope = (du, dv) => {
      const behind = step(1 - du, 0.5 - dv);
      return step(1 + du, 0.5 + dv).map((x, i) => (x - behind[i]) / (2 * d));
    };
    const [byU, byV] = [slope(d, 0), slope(0, d)];
    expectNear(byU[0] * byV[1] - byU[1] * byV[0], 1, 1e-8);
  });
});

describe('Kepler', () => {
  it("matches ARKODE 7.5's run of mclachlan4", () => {
    const { y, final, stats } = solve(
      { ...kepler(0.6, 1), tspan: [0, 100] },
      {
        method: 'mclachlan4',
        fixedStep: 0.01,
        saveAt: Array.from({ length: 51 }, (_, k) => 2 * k),
      },
    );
    const theirs = [
      -0.10418435697896877, -0.6947419482294346, 1.2361779941014006, 0.5646213086696082,
    ];
    expect(maxDifference(final, theirs)).toBeLessThan(1e-10);
    expect(stats).toMatchObject({ steps: 10_000, evaluations: { drift: 40_000, force: 40_000 } });
    expectNear(Math.max(...y.map((state) => Math.abs(energy(state) + 0.5))), 2.19e-9, 1e-11);
    expectNear(angularMomentum(final), 0.8, 1e-14);
  });

  it('has an energy error that stays bounded over 10,000 orbits, where that of pirk4 grows', () => {
    const symplectic = keplerEnergyErrors('mclachlan4', 10_000, 0.08);
    expect(symplectic.all).toBeLessThan(Math.min(1.05 * symplectic.first, 1e-4));
    const other = keplerEnergyErrors('pirk4', 1000, 0.08);
    expect(other.last).toBeGreaterThan(10 * other.first);
  });
});

it('adds up increments that are below the rounding of the state', () => {
  const coasting = { ...harmonic, v0: [1e-17], tspan: [0, 1000], force: () => [0] };
  expect(solve(coasting, { method: 'leapfrog', fixedStep: 1 }).final[0]).toBe(1 + 1e-14);
});

it('skips zero coefficients, and hands the last slope to the next step', () => {
  const count = (method) => solve(harmonic, { method, fixedStep: 0.1 }).stats.evaluations;
  expect(count('leapfrog')).toEqual({ drift: 11, force: 10 });
  expect(count('yoshida6')).toEqual({ drift: 70, force: 71 });
});

it('refuses what would spoil it, by name', () => {
  const options = { method: 'leapfrog', fixedStep: 0.1 };
  refusal(() => solve(forcedOscillator, options), 'damping');
  refusal(() => solve({ ...forcedOscillator, damping: undefined }, options), 'drift');
  refusal(() => solve({ y0: [1], tspan: [0, 1], rhs: () => [1] }, options), 'force');
  expect(refusal(() => solve(harmonic, { method: 'leapfrog' }), 'method').message).toMatch(
    'fixedStep',
  );
});
