import { createIntegrator, restoreIntegrator, solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { vanDerPol } from '../../../examples/classic/oscillators.js';
import { expectNear, maxDifference } from '../../../tests/support/assertions.js';
import { heat, STIFF, stiffSine } from './problems.js';

const evaluations = (problem, options) =>
  solve(problem, { ...options, saveAt: 'end' }).stats.evaluations.rhs;
const methodsOf = ({ stats }) => stats.switches.map(({ method }) => method);

describe.each(
  Object.entries({
    lorenz: [
      [1, 1, 1],
      10,
      (_t, [x, y, z]) => [10 * (y - x), x * (28 - z) - y, x * y - (8 / 3) * z],
    ],
    kepler: [
      [0.1, 0, 0, Math.sqrt(19)],
      20,
      (_t, [x, y, p, q]) => [p, q, -x / Math.hypot(x, y) ** 3, -y / Math.hypot(x, y) ** 3],
    ],
    oscillator: [[1, 0], 200, (_t, [x, v]) => [v, -x]],
    predators: [[1, 1], 50, (_t, [x, y]) => [1.5 * x - x * y, x * y - 3 * y]],
    forced: [[1], 100, (t, [y]) => [Math.sin(t) - y]],
  }),
)('on the non-stiff problem %s', (_name, [y0, end, rhs]) => {
  const problem = { y0, tspan: [0, end], rhs };

  it.each([1e-3, 1e-6, 1e-8])('costs at most 5% more than tsitouras5 at %f', (rtol) => {
    const { stats } = solve(problem, { rtol, saveAt: 'end' });
    expect(stats.switches).toEqual([]);
    const fifthOrder = evaluations(problem, { rtol, method: 'tsitouras5' });
    expect(stats.evaluations.rhs).toBeLessThanOrEqual(1.05 * fifthOrder);
  });

  it('costs less at a tight tolerance', () => {
    const options = { rtol: 1e-10, atol: 1e-10 };
    const fifthOrder = evaluations(problem, { ...options, method: 'tsitouras5' });
    expect(evaluations(problem, options)).toBeLessThan(0.7 * fifthOrder);
  });
});

describe('on a problem that is stiff only from t = 10 to 20', () => {
  const problem = stiffSine((t) => 1e6 * Math.exp(-(((t - 15) / 3.6) ** 8)), 60);

  it.each([1e-4, 1e-7, 1e-10])('goes there and back at %f', (rtol) => {
    const { stats, t, y } = solve(problem, { rtol, atol: rtol });
    const [there, back] = stats.switches;
    expect(stats.switches).toHaveLength(2);
    expect(STIFF).toContain(there.method);
    expect(STIFF).not.toContain(back.method);
    expectNear(there.t, 10.3, 0.5);
    expect(back.t).toBeGreaterThan(19);
    expect(
      maxDifference(
        y.map(([value]) => value),
        t.map(Math.sin),
      ),
    ).toBeLessThan(30 * rtol);
  });

  it('is restored to the same bits on either side of each switch', () => {
    const whole = solve(problem);
    const around = whole.stats.switches.map(({ t }) => whole.t.indexOf(t));
    for (const steps of around.flatMap((at) => [at - 1, at, at + 1])) {
      const first = createIntegrator(problem);
      for (let i = 0; i < steps; i++) first.step();
      const second = restoreIntegrator(problem, first.checkpoint());
      second.advanceTo(60);
      expect(second.y).toEqual(whole.final);
      expect(second.stats).toEqual(whole.stats);
    }
  });
});

it('takes the stiff method that suits the size and the tolerance', () => {
  const small = stiffSine(() => 1e6);
  expect(methodsOf(solve(small, { rtol: 1e-3 }))).toEqual(['rodas5p']);
  expect(methodsOf(solve(small))).toEqual(['radau-iia5']);
  expect(methodsOf(solve(small, { maxOrder: 2, rtol: 1e-3 }))).toEqual(['bdf']);
});

describe.each([
  [50, undefined],
  [300, undefined],
  [3000, undefined],
  [3000, { band: [1, 1] }],
])('on the heat equation with %i points and the sparsity %j', (n, sparsity) => {
  it.each([1e-3, 1e-8])('turns to bdf soon, and stays, at %f', (rtol) => {
    const { problem, exact } = heat(n);
    const solution = solve({ ...problem, sparsity }, { rtol, atol: rtol, saveAt: 'end' });
    expect(methodsOf(solution)).toEqual(['bdf']);
    expect(solution.stats.steps).toBeLessThan(300);
    expect(maxDifference(solution.final, exact(3))).toBeLessThan(10 * rtol);
  });
});

it('stays near the better method where stiffness comes and goes', () => {
  const problem = { ...vanDerPol(1e-3), tspan: [0, 10] };
  for (const rtol of [1e-3, 1e-4, 1e-6]) {
    const options = { rtol, atol: rtol };
    const stiff = evaluations(problem, { ...options, method: 'radau-iia5' });
    expect(evaluations(problem, options)).toBeLessThan(1.3 * stiff);
  }
});

it('sees the limit set by a stiff oscillation that has died out', () => {
  // Problem B1 of Enright, Hull and Lindberg (1975).
  const rhs = (_t, [a, b, c, d]) => [b - a, -100 * a - b, d - 100 * c, -1e4 * c - 100 * d];
  const problem = { y0: [1, 0, 1, 0], tspan: [0, 20], rhs };
  const options = { rtol: 1e-2, atol: 1e-5 };
  const explicit = evaluations(problem, { ...options, method: 'tsitouras5' });
  expect(evaluations(problem, options)).toBeLessThan(explicit / 3);
});

it.each(['radau-iia5', 'esdirk436l2sa', 'auto'])('%s sees that stiffness has ended', (method) => {
  // An old Jacobian pins y, while z hides that from the rate of Newton's corrections.
  const rhs = (t, [y, z]) => [
    Math.sin(t) - (1 + 1e8 / (1 + Math.exp(20 * (t - 3)))) * (y - 1),
    -z * z,
  ];
  const { final } = solve({ y0: [1, 1], tspan: [0, 30], rhs }, { method });
  expectNear(final[0], 1 + (Math.sin(30) - Math.cos(30)) / 2, 1e-4);
});
