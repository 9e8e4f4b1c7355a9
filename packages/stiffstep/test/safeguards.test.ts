import { solve } from 'gnomon-ode';
import { expect, it } from 'vitest';
import { classicError, classicProblems } from '../../../examples/classic/problem.js';
import { expectNear } from '../../../tests/support/assertions.js';

// Each test fails without the safeguard that it names.

/** The largest error, in tolerances, on y' = wave cos t plus a unit step, wherever the jump is. */
function worstAtJump(method, tol, wave = 0) {
  const errors = Array.from({ length: 40 }, (_, k) => {
    const at = 1 + k / 13;
    const problem = { y0: [0], tspan: [0, 5], rhs: (t) => [wave * Math.cos(t) + Number(t > at)] };
    const { final } = solve(problem, { method, rtol: 0, atol: tol, saveAt: 'end' });
    return Math.abs(final[0] - wave * Math.sin(5) - (5 - at)) / tol;
  });
  return Math.max(...errors);
}

it("Radau's kink guard catches a jump of f before the first stage", () => {
  expect(worstAtJump('radau-iia5', 1e-6)).toBeLessThan(30);
});

it('BDF does not discount the error at a jump by the length of its history', () => {
  expect(worstAtJump('bdf', 1e-7, 1)).toBeLessThan(60);
});

it.each(['ark436l2sa', 'ark437l2sa'])('%s notices a sudden gap at its inner stages', (method) => {
  expect(worstAtJump(method, 1e-6)).toBeLessThan(100);
});

const errorOn = (name, method, rtol) => {
  const classic = classicProblems().find((one) => one.name === name);
  const { final } = solve(classic.problem, { method, rtol, atol: rtol * classic.scale });
  return classicError(classic, final) / rtol;
};

it("BDF's strictness keeps errors from adding up at a tight tolerance", () => {
  expect(errorOn('hires', 'bdf', 1e-8)).toBeLessThan(4);
});

it('the slack of DIRK stages keeps iteration errors from adding up at a tight tolerance', () => {
  expect(errorOn('hires', 'esdirk547l2sa2', 1e-10)).toBeLessThan(5);
});

it.each(['bdf', 'radau-iia5'])('%s keeps its history when each step is projected', (method) => {
  const rotation = { y0: [1, 0], tspan: [0, 20], rhs: (_t, [x, y]) => [-y, x] };
  const afterStep = (_t, y) => y.set(y.map((entry) => entry / Math.hypot(...y)));
  const [plain, projected] = [{}, { afterStep }].map((hook) =>
    solve(rotation, { method, ...hook }),
  );
  expectNear(projected.final[0], Math.cos(20), 1e-4);
  expect(projected.stats.evaluations.rhs).toBeLessThan(1.2 * plain.stats.evaluations.rhs);
});
