import { createIntegrator, restoreIntegrator, solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { maxDifference } from '../../../tests/support/assertions.js';
import {
  gradientConductivity,
  movingWall,
  rod,
} from '../../bench/src/stiff-survey/families/semi-imex.js';

const at = (tol, more) => ({ rtol: tol, atol: tol, saveAt: 'end', onWarning() {}, ...more });
const reference = (problem) => solve(problem, at(1e-8, { method: 'radau-iia5' })).final;

/** The warnings of the first steps of a run. */
function earlyWarnings(problem, options) {
  const run = createIntegrator(problem, options);
  for (let k = 0; k < 600 && run.warnings.length === 0 && run.step(); k++);
  return run.warnings;
}

describe('a wall value in explicit', () => {
  const nonlinear = rod(
    () => 0,
    3,
    (u) => 1 + u * u,
    { wall: (t) => Math.sin(2 * t) },
  );
  const withMass = {
    ...movingWall,
    constantMass: true,
    mass: (_t, M) => {
      for (let i = 0; i < 100; i++) M.set(i, i, 2);
    },
  };

  it.each([
    [undefined, movingWall, 1e-5, 1000],
    ['semi-imex2l', movingWall, 1e-5, 1000],
    ['semi-imex2a', movingWall, 1e-5, 1000],
    ['semi-imex3b', movingWall, 1e-5, 200],
    ['semi-imex2l', nonlinear, 1e-3, 300],
    ['semi-imex2l', withMass, 1e-3, 200],
  ])('does not shorten the steps of %s (case %#)', (method, problem, tol, most) => {
    const { final, stats, warnings } = solve(problem, at(tol, { method }));
    expect(stats.steps + stats.rejectedSteps).toBeLessThan(most);
    expect(maxDifference(final, reference(problem))).toBeLessThan(5 * tol);
    expect(warnings).toEqual([]);
  });

  it.each(['semi-imex1', 'semi-imex2-midpoint', 'semi-imex3c'])(
    'makes %s name a better method',
    (method) => {
      expect(earlyWarnings(movingWall, at(1e-5, { method }))).toMatchObject([
        { code: 'slow-method', message: expect.stringContaining('Use semi-imex2l') },
      ]);
    },
  );
});

describe('a conductivity that depends on the gradient', () => {
  const steeper = rod(
    (x) => Math.sin(Math.PI * x),
    1,
    (_u, slope) => 0.1 + slope ** 4,
  );

  it.each([gradientConductivity, steeper])('is handed over to bdf by default', (problem) => {
    const { final, stats, warnings } = solve(problem, at(1e-3));
    expect(stats.switches).toMatchObject([{ method: 'bdf' }]);
    expect(stats.steps).toBeLessThan(800);
    expect(maxDifference(final, reference(problem))).toBeLessThan(5e-3);
    expect(warnings).toEqual([]);
  });

  const boundaryRows = { rows: [0], matrix: (_t, _y, C) => C.set(0, 0, 1) };
  it.each([
    [{ method: 'semi-imex2l' }, {}, 'Use bdf'],
    [{ method: 'semi-imex3b' }, {}, 'Use bdf'],
    [{ linearSolver: 'gmres' }, {}, 'Use bdf'],
    [{}, { boundaryRows }, 'Write the conditions'],
  ])('gives a warning where the method must stay: %j', (options, fields, advice) => {
    expect(earlyWarnings({ ...steeper, ...fields }, at(1e-3, options))).toMatchObject([
      { code: 'slow-method', message: expect.stringContaining(advice) },
    ]);
  });

  it('goes on from a checkpoint before, at and after the handover', () => {
    const options = { rtol: 1e-3, atol: 1e-3 };
    const run = createIntegrator(steeper, options);
    const saved = [];
    for (let before; run.step();) {
      const { steps, switches } = run.stats;
      if (steps === 150 || steps === 230) saved.push(run.checkpoint());
      if (switches.length === 1 && before) saved.push(before, run.checkpoint());
      before = switches.length === 0 && steps % 100 === 0 ? run.checkpoint() : undefined;
    }
    expect(saved).toHaveLength(4);
    for (const bytes of saved) {
      const restored = restoreIntegrator(steeper, bytes);
      expect(restored.advanceTo(1)).toEqual(run.y);
      expect(restored.stats).toEqual(run.stats);
    }
  });
});

it('a run that only accuracy makes long is handed over too, and has no warning otherwise', () => {
  const problem = rod(
    (x) => Math.sin(Math.PI * x),
    0.2,
    (u) => 1 + u * u,
  );
  const [handed, kept] = [undefined, 'semi-imex2l'].map((method) =>
    solve(problem, at(1e-7, { method })),
  );
  expect(handed.stats.steps).toBeLessThan(kept.stats.steps / 4);
  expect(maxDifference(handed.final, reference(problem))).toBeLessThan(1e-6);
  expect(kept.warnings).toEqual([]);
});

it('the default takes the run back if bdf does worse, and tries it ever more rarely', () => {
  // Newton's method gets a Jacobian that is far off, which the semi-IMEX stages never ask for.
  const problem = {
    y0: [0],
    tspan: [0, 10],
    explicit: (t) => [1e3 * Math.sin(t)],
    matrix: (_t, _y, G) => G.set(0, 0, -1e3),
    jacobian: { explicit: (_t, _y, J) => J.set(0, 0, 2e9) },
  };
  const { final, stats } = solve(problem, at(1e-7));
  const trial = ['bdf', 'semi-imex2l'];
  expect(stats.switches.map(({ method }) => method)).toEqual([...trial, ...trial, ...trial]);
  expect(final[0]).toBeCloseTo(Math.sin(10) - 1e-3 * Math.cos(10), 5);
});

it('after the handover, bdf keeps its order through the projections of constraints', () => {
  const bump = (x) => Math.max(0, 1 - 100 * (x - 0.5) ** 2);
  const front = rod(bump, 0.01, (u) => u * u);
  const { stats } = solve(front, { constraints: '>=0', saveAt: 'end' });
  expect(stats.switches).toMatchObject([{ method: 'bdf' }]);
  expect(stats.steps).toBeLessThan(1500);
});
