import { createIntegrator, restoreIntegrator, solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { maxDifference } from '../../../tests/support/assertions.js';

const CELLS = 40;
const total = (y) => y.reduce((sum, value) => sum + value, 0);

/** Burgers' equation for a block of density, by centred fluxes, which undershoot at the shock. */
function shock(seen) {
  return {
    y0: Array.from({ length: CELLS }, (_, i) => Number(i >= 5 && i < 15)),
    tspan: [0, 0.3],
    rhs: (_t, y, ydot) => {
      seen.least = Math.min(seen.least, ...y);
      for (let i = 0; i < CELLS; i++) {
        const [here, next] = [y[i], y[(i + 1) % CELLS]];
        const flux = CELLS * ((here + next) ** 2 / 8 - 0.05 * (next - here));
        ydot[i] -= flux;
        ydot[(i + 1) % CELLS] += flux;
      }
    },
  };
}

/** Cuts off negative values, and takes the mass that this adds from the other cells. */
function keepPositive(_t, y) {
  const mass = total(y);
  for (let i = 0; i < y.length; i++) y[i] = Math.max(y[i], 0);
  const share = mass / total(y);
  for (let i = 0; i < y.length; i++) y[i] *= share;
}

describe.each([
  ['ssprk43', 'plain'],
  ['cash-karp5', 'plain'],
  ['tsitouras5', 'plain'],
  ['dop853', 'simd'],
])('afterStage under %s on %s vectors', (method, vectors) => {
  const options = { method, vectors, rtol: 1e-3, atol: 1e-3, initialStep: 1e-3 };
  const limited = { ...options, afterStage: keepPositive };

  it('keeps every state that the term sees positive', () => {
    const [free, kept] = [{ least: 0 }, { least: 0 }];
    solve(shock(free), options);
    const { y, final } = solve(shock(kept), limited);
    expect(free.least).toBeLessThan(-0.01);
    expect([kept.least, Math.min(...y.flatMap((row) => [...row]))]).toEqual([0, 0]);
    expect(total(final)).toBeCloseTo(10, 10);
  });

  it('gets the time of each stage', () => {
    const problem = { y0: [0], tspan: [0, 1], rhs: () => [1] };
    const gaps = [];
    solve(problem, { ...options, afterStage: (t, y) => gaps.push(Math.abs(t - y[0])) });
    expect(gaps.length).toBeGreaterThan(30);
    expect(Math.max(...gaps)).toBeLessThan(1e-12);
  });

  it('has output that ends on the limited state, and survives a checkpoint', () => {
    const problem = shock({ least: 0 });
    const run = createIntegrator(problem, limited);
    for (let k = 0; k < 4; k++) run.step();
    expect(maxDifference(run.interpolate(run.t - 1e-12), run.y)).toBeLessThan(1e-9);
    const restored = restoreIntegrator(problem, run.checkpoint(), limited);
    expect(restored.advanceTo(0.3)).toEqual(run.advanceTo(0.3));
  });
});
