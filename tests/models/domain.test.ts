import { solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { expectNear, failure } from '../support/assertions.js';
import { codes, model, quiet, solvers } from '../support/models.js';

const lowest = (rows) => Math.min(...rows.map((row) => Math.min(...row)));
const epidemic = model([999, 1], [0, 20000], (_t, [S, I]) => [
  (1000 - S) / 27000 - 4.5e-4 * S * I,
  4.5e-4 * S * I - (0.1 + 1 / 27000) * I,
]);

describe.each(solvers)('the edge of the domain, under $name', ({ name, solve }) => {
  it('starts from zero under square roots', () => {
    const tanks = model([0, 0], [0, 100], (_t, [a, b]) => [
      1 - Math.sqrt(a),
      Math.sqrt(a) - Math.sqrt(b),
    ]);
    const { final } = solve(tanks, { dense: true });
    expectNear(final[0], 1, 1e-4);
    expectNear(final[1], 1, 1e-4);
  });

  it('starts from zero under a fractional power', () => {
    const goodwin = (n) =>
      model(new Array(n).fill(0), [0, 50], (_t, y) =>
        y.map((value, i) => (i === 0 ? 1 / (1 + y[n - 1] ** 8.5) : y[i - 1]) - value / 2),
      );
    expectNear(solve(goodwin(4)).final[0], 0.28534933, 1e-3);
    expect(solve(goodwin(5)).finalTime).toBe(50);
  });

  it('decays to zero under a fractional power', () => {
    const effect = model([10, 0], [0, 500], (_t, [c, e]) => [
      -c / 2,
      c ** 2.5 / (1 + c ** 2.5) - 0.05 * e,
    ]);
    expectNear(solve(effect).final[1], 7.2875e-11, 5e-9);
  });

  // Only terms are continued beyond an edge, and this form has the root in its `matrix` callback too.
  it.runIf(name !== 'semi-imex2l')('comes to rest on an edge that is not at zero', () => {
    const tanks = model([2, 0], [0, 10], (_t, [a, b]) => [-Math.sqrt(a - b), Math.sqrt(a - b)]);
    for (const level of solve(tanks, { rtol: 1e-4, maxSteps: 5000 }).final.slice(0, 2))
      expectNear(level, 1, 2e-3);
  });

  it('still fails where the solution really leaves the domain', () => {
    const error = failure(
      () => solve(model([1, 0], [0, 2], (_t, y) => [-1, Math.sqrt(y[0])])),
      /non-finite/,
    );
    expectNear(error.t, 1, 1e-4);
  });

  it('keeps the signs of transit compartments', () => {
    const chain = model([1, 0, 0, 0, 0], [0, 100], (_t, y) =>
      y.map((value, i) => (y[i - 1] ?? 0) - value),
    );
    const run = solve(chain, { constraints: '>=0', saveEvery: 0.25 });
    expect(lowest(run.y)).toBeGreaterThanOrEqual(0);
    run.t.forEach((t, k) => expectNear(run.y[k][4], (t ** 4 * Math.exp(-t)) / 24, 2e-5));
  });

  it('lets a tank run dry', () => {
    const tank = model([4], [0, 10], (_t, [h]) => [-Math.sqrt(Math.max(h, 0))]);
    const run = solve(tank, { constraints: '>=0', saveEvery: 0.1 });
    expect(lowest(run.y)).toBeGreaterThanOrEqual(0);
    run.t.forEach((t, k) => expectNear(run.y[k][0], Math.max(2 - t / 2, 0) ** 2, 2e-4));
  });

  it.each(['>=0', '>0'])('saves no row of a decay that breaks %s', (constraints) => {
    const run = solve(
      model([1], [0, 100], (_t, y) => [-y[0]]),
      { constraints, saveEvery: 0.1, dense: true },
    );
    const rows = [...run.y, ...run.t.map((t) => run.at(0.999 * t))];
    expect(lowest(rows)).toBeGreaterThanOrEqual(constraints === '>0' ? Number.MIN_VALUE : 0);
    expect(run.warnings).toEqual([]);
  });

  it('fails quickly on a constraint that the equations break', () => {
    const error = failure(
      () =>
        solve(
          model([1], [0, 2], () => [-1]),
          { constraints: '>=0' },
        ),
      'constraint',
    );
    expectNear(error.t, 1, 1e-6);
    expect(error.partial.stats.steps).toBeLessThan(2000);
  });

  it.each([undefined, '>=0'])(
    'follows an epidemic through its trough or warns, with constraints %s',
    (constraints) => {
      let run;
      try {
        run = solve(epidemic, { ...quiet, constraints, saveAt: 'end', maxSteps: 1e5 });
      } catch (error) {
        run = error.partial;
      }
      if (run.warnings.length === 0) return expectNear(run.final[0], 295.709, 0.5);
      const { message } = run.warnings.find(({ code }) => code === 'growth-below-atol');
      expect(message).toContain('component 1');
    },
  );
});

describe('growth from below atol', () => {
  it('is followed, with no warning, once atol is low enough', () => {
    const run = solve(epidemic, { atol: 1e-200, rtol: 1e-8 });
    expectNear(run.final[0], 295.709, 1e-2);
    expect(run.warnings).toEqual([]);
  });

  it('is noticed where two components grow only together, and from a tiny seed', () => {
    const exposed = model([999, 0, 1], [0, 20000], (_t, [S, E, I]) => [
      (1000 - S) / 27000 - 4.5e-4 * S * I,
      4.5e-4 * S * I - 0.2 * E,
      0.2 * E - 0.1 * I,
    ]);
    expect(codes(solve(exposed, quiet))).toContain('growth-below-atol');
    const seed = model([1e-30], [0, 100], (_t, [y]) => [y * (1 - y)]);
    expect(codes(solve(seed, quiet))).toEqual(['growth-below-atol']);
  });

  it('is noticed in a large system, of which only a sample is watched', () => {
    const towns = 300;
    const y0 = Array.from({ length: 2 * towns }, (_, i) => epidemic.y0[i % 2]);
    const rhs = (t, y, ydot) => {
      for (let i = 0; i < y.length; i += 2)
        epidemic.rhs(t, y.subarray(i, i + 2), ydot.subarray(i, i + 2));
    };
    const options = { ...quiet, constraints: '>=0', method: 'tsitouras5' };
    expect(codes(solve({ ...epidemic, y0, rhs }, options))).toContain('growth-below-atol');
  });

  it('is not suspected of a state that is exactly zero, decays, or is fed', () => {
    expect(solve({ ...epidemic, y0: [999, 0] }).warnings).toEqual([]);
    expect(solve(model([1, 0], [0, 500], (_t, [x, v]) => [v, -x - v])).warnings).toEqual([]);
    const fed = model([1e-30], [0, 100], (_t, [y]) => [1e-10 + y * (1 - y)]);
    expect(solve(fed).warnings).toEqual([]);
  });
});
