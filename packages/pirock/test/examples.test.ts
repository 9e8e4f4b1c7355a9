import { solve, type TermFunction } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { brusselator2d, type GhostFiller } from '../../../examples/brusselator-2d/problem.js';
import { stiffSolution } from '../../../examples/brusselator-2d/stiff-solution.js';
import { gasProfile, sod, type GasState } from '../../../examples/sod/problem.js';
import { riemannSolution } from '../../../examples/sod/riemann.js';
import converged from './data/shock-tube.json' with { type: 'json' };
import { distance } from './support.js';

function evaluate(term: TermFunction | undefined, y: Float64Array) {
  const out = new Float64Array(y.length);
  term?.(0, y, out);
  return out;
}

const PUBLISHED = { method: 'pirock', stabilised: { variant: 'damped' } } as const;

// Expected figures are from an independent implementation of the same models.
describe('the shock tube', () => {
  it('has the expected terms', () => {
    const { y0, advection, diffusion } = sod();
    for (let i = 0; i < 256; i++) y0[256 + i] = 0.3 * Math.exp(-(((i / 256 - 0.5) / 0.02) ** 2));
    const cell = (term: typeof advection) => evaluate(term, y0).filter((_, k) => k % 256 === 128);
    expect(
      distance(cell(advection), [2.90179532506556, 32.52302855052853, -11.571761917049399]),
    ).toBeLessThan(1e-10);
    expect(distance(cell(diffusion), [0, 2.713403885009996, 0.9717888167051535])).toBeLessThan(
      1e-10,
    );
  });

  const run = (tolerance: number, problem = sod()) =>
    solve(problem, {
      ...PUBLISHED,
      rtol: tolerance,
      atol: tolerance,
      initialStep: 1e-5,
      saveAt: 'end',
    });

  /** The largest errors in density, momentum and pressure, five smoothing widths from the fronts. */
  function riemannErrors(y: Float64Array) {
    const { fronts, at } = riemannSolution(0.2);
    const measures = (gas: GasState) => [gas.density, gas.density * gas.velocity, gas.pressure];
    const errors = { fan: 0, plateaus: 0 };
    gasProfile(y).forEach((gas, i, all) => {
      const x = (i + 0.5) / all.length;
      if (fronts.some((front) => Math.abs(x - front) < 0.05)) return;
      const region = x > fronts[0] && x < fronts[1] ? 'fan' : 'plateaus';
      errors[region] = Math.max(errors[region], distance(measures(gas), measures(at(x))));
    });
    return errors;
  }

  it.each([
    [1e-2, 1.71e-3, 164, 1137, 492],
    [1e-3, 9.4e-4, 167, 1148, 501],
    [1e-4, 6.89e-4, 252, 1558, 756],
    [1e-5, 1.64e-4, 896, 3924, 2688],
  ])('has the expected work and error at tolerance %d', (tolerance, error, ...expected) => {
    const { stats, final } = run(tolerance);
    const work = [
      stats.steps + stats.rejectedSteps,
      stats.evaluations.diffusion,
      stats.evaluations.advection,
    ];
    work.forEach((count, i) => expect(Math.abs(count / expected[i] - 1)).toBeLessThan(0.2));
    // The quench is not smooth: the error moves by up to 70% with the rounding of the first state.
    const rms = Math.hypot(...converged.density.map((value, i) => final[i] - value)) / 16;
    expect(rms).toBeLessThan(1.7 * error);
    expect(riemannErrors(final).plateaus).toBeLessThan(0.005);
  });

  // A smoothed jump opens into a fan that is wider than the exact one by the smoothing, whatever
  // integrates it: the converged density above is off by 0.016 at x = 0.43.
  it('approaches the exact fan as the initial jump and the cells narrow', () => {
    const [coarse, fine] = [256, 512].map((cells) =>
      riemannErrors(run(1e-3, sod(cells, 2.56 / cells)).final),
    );
    expect(fine.fan).toBeLessThan(0.01);
    expect(coarse.fan / fine.fan).toBeGreaterThan(1.8);
    expect(fine.plateaus).toBeLessThan(0.005);
  });

  it('has the star state of Sod (1978)', () => {
    const { density, velocity, pressure } = riemannSolution(0.2).at(0.6);
    expect(distance([density, velocity, pressure], [0.42632, 0.92745, 0.30313])).toBeLessThan(1e-5);
  });
});

describe('the Brusselator', () => {
  it.each([
    ['stiff', 160, [6.499999675e-8, 8.196791135]],
    ['advective', 94, [2.909457448, 0.343998376]],
    ['combined', 153, [1.29999987e-7, 6.946390977]],
  ] as const)('reaches the BDF solution of the %s case', (name, attempts, expected) => {
    const { final, stats } = solve(brusselator2d({ case: name }), {
      ...PUBLISHED,
      rtol: 1e-4,
      atol: 1e-4,
      initialStep: 1e-4,
      saveAt: 'end',
    });
    const at = 2 * (16 * 32 + 8);
    expected.forEach((value, i) => expect(Math.abs(final[at + i] / value - 1)).toBeLessThan(2e-3));
    expect(Math.abs((stats.steps + stats.rejectedSteps) / attempts - 1)).toBeLessThan(0.1);
  });

  it('has a closed form for the stiff case, which agrees with that BDF solution', () => {
    const at = 2 * (16 * 32 + 8);
    expect(
      distance(stiffSolution(32).slice(at, at + 2), [6.499999675e-8, 8.196791135]),
    ).toBeLessThan(1e-6);
  });

  it('is the same in a box of the grid', () => {
    const whole = brusselator2d({ size: 7, case: 'combined' });
    const rows = (y: Float64Array, from: number, to: number) => y.slice(14 * from, 14 * to);
    const fillGhostRows: GhostFiller = (_y, below, above) => {
      below.set(rows(whole.y0, 1, 2));
      above.set(rows(whole.y0, 5, 6));
    };
    const part = brusselator2d({
      size: 7,
      case: 'combined',
      box: { firstRow: 2, rows: 3 },
      fillGhostRows,
    });
    for (const term of ['diffusion', 'advection', 'reaction'] as const) {
      expect(evaluate(part[term], part.y0)).toEqual(rows(evaluate(whole[term], whole.y0), 2, 5));
    }
  });

  it.each(['advective', 'combined'] as const)(
    'has the Jacobians and patterns of its %s terms',
    (name) => {
      const problem = brusselator2d({ size: 4, case: name });
      const { y0 } = problem;
      for (const [term, jacobian] of Object.entries(problem.jacobian ?? {})) {
        const pattern = (problem.sparsity as Record<string, { pattern: number[][] }>)[term]
          ?.pattern;
        const v = y0.map((_, i) => Math.sin(i * i));
        const product = new Float64Array(y0.length);
        const add = (row: number, column: number, value: number) => {
          expect(pattern?.[row] ?? [row, row ^ 1]).toContain(column);
          product[row] += value * v[column];
        };
        jacobian(0, y0, { add });
        const [above, below] = [1e-4, -1e-4].map((e) =>
          evaluate(
            problem[term as 'diffusion'],
            y0.map((u, i) => u + e * v[i]),
          ),
        );
        expect(
          distance(
            product,
            above.map((f, i) => (f - below[i]) / 2e-4),
          ),
        ).toBeLessThan(1e-3);
      }
    },
  );
});
