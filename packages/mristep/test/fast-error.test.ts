import { createIntegrator, restoreIntegrator, solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { maxDifference } from '../../../tests/support/assertions.js';

/** A rotation beside a slow decay, so that one slow step holds hundreds of fast ones. */
function rotation({ omega = 1000, end = 1, amplitude = 1, slow = 'explicit' } = {}) {
  const problem = {
    y0: [amplitude, 0, 1],
    tspan: [0, end],
    fast: (_t, y, out) => {
      out[0] = omega * y[1];
      out[1] = -omega * y[0];
    },
    [slow]: (_t, y, out) => void (out[2] = -0.1 * y[2]),
  };
  const exact = (t) => [
    amplitude * Math.cos(omega * t),
    -amplitude * Math.sin(omega * t),
    Math.exp(-0.1 * t),
  ];
  return { problem, exact };
}

describe('by default, the errors of the fast steps do not add up', () => {
  it('over 1,600 turns', () => {
    const { final } = solve(rotation({ end: 10 }).problem, { rtol: 1e-3, atol: 1e-3 });
    expect(Math.abs(Math.hypot(final[0], final[1]) - 1)).toBeLessThan(5e-3);
  });

  it.each([
    ['with atol = rtol', {}, { rtol: 1e-4, atol: 1e-4 }],
    ['with no rtol', {}, { rtol: 0, atol: 1e-4 }],
    ['with an atol for each component', {}, { rtol: 1e-8, atol: [1e-4, 1e-4, 1e-2] }],
    ['with an atol of the fast scale', {}, { rtol: 1e-8, atol: 1e-2, fast: { atol: 1e-4 } }],
    ['at an amplitude near atol', { amplitude: 0.01 }, { rtol: 1e-3, atol: 1e-4 }],
    ['with errorWeights', {}, { rtol: 0.1, atol: 0.1, errorWeights: () => [1e4, 1e4, 1e4] }],
    ['in the very first step', {}, { rtol: 1e-4, atol: 1e-4, initialStep: 1, maxStep: 1 }],
    ['beside an implicit slow term', { slow: 'implicit' }, { rtol: 1e-4, atol: 1e-4 }],
    ['backwards', { end: -1 }, { rtol: 1e-4, atol: 1e-4 }],
  ])('%s, at the steps and between them', (_name, settings, options) => {
    const { problem, exact } = rotation(settings);
    const saveAt = [0.37, 0.81, 1].map((share) => share * problem.tspan[1]);
    const { y } = solve(problem, { ...options, saveAt });
    saveAt.forEach((t, k) => expect(maxDifference(y[k], exact(t))).toBeLessThan(10e-4));
  });

  it('and an atol near rounding is not tightened beyond it', () => {
    const { problem, exact } = rotation({ omega: 100 });
    const { final } = solve(problem, { rtol: 0, atol: 1e-14, fast: { method: 'dop853' } });
    expect(maxDifference(final, exact(1))).toBeLessThan(1e-12);
  });

  it('and a checkpoint keeps the tolerances of the last step for its output', () => {
    const { problem } = rotation({ omega: 200 });
    const options = { rtol: 1e-3, atol: [1e-3, 1e-3, 1e-3] };
    const run = createIntegrator(problem, options);
    run.step();
    const restored = restoreIntegrator(problem, run.checkpoint());
    expect(restored.interpolate(run.t / 2)).toEqual(run.interpolate(run.t / 2));
    expect(restored.advanceTo(1)).toEqual(run.advanceTo(1));
  });
});
