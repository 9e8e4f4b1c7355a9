import { singleRateControllers } from 'gnomon-ode/controllers';
import { describe, expect, it } from 'vitest';
import { expectNear, failure, refusal } from '../support/assertions.js';
import { decay, families, scalar } from '../support/families.js';

describe.each(families)('numbers that go wrong, under $name', ({ solve, explicit, newton }) => {
  it('refuses bad input before any work', () => {
    const untouched = { ...decay, rhs: () => expect.unreachable() };
    refusal(() => solve({ ...untouched, y0: [NaN] }), /[yu]0\[0\]/);
    refusal(() => solve({ ...untouched, y0: [Infinity] }), /[yu]0\[0\]/);
    refusal(() => solve({ ...untouched, tspan: [0, NaN] }), 'tspan');
    refusal(() => solve(untouched, { rtol: -1 }), 'rtol');
    refusal(() => solve(untouched, { fixedStep: 0 }), 'fixedStep');
    refusal(() => solve(untouched, { minStep: 1, maxStep: 0.5 }), 'minStep');
    refusal(() => solve(untouched, { atol: [1, 1, 1] }), 'atol');
  });

  it('names the nearest option to a misspelt one', () => {
    expect(refusal(() => solve(decay, { rTol: 1e-3 }), 'rTol').message).toContain('mean "rtol"');
  });

  it('rejects a trial step with NaN, which leaves nothing stale', () => {
    const run = solve(
      scalar((_t, y) => -Math.sqrt(y), 1, [0, 1.9]),
      { initialStep: 1.9 },
    );
    expectNear(run.final[0], 0.0025, 1e-5);
    const loops = [run.stats, ...Object.values(run.stats.inner)];
    expect(loops.some(({ rejectedSteps }) => rejectedSteps > 0)).toBe(true);
  });

  it.each([undefined, 0.01])(
    'blames a term that is NaN for good, with fixedStep %s',
    (fixedStep) => {
      const problem = scalar((t, y) => (t > 0.5 ? NaN : -y), 1, [0, 1]);
      const error = failure(() => solve(problem, { fixedStep }), 'non-finite');
      expect(error.message).toMatch(/The term \S+ gave NaN/);
      expectNear(error.t, 0.5, 0.011);
      expectNear(error.y[0], Math.exp(-error.t), 1e-3);
    },
  );

  if (newton) {
    it('names a NaN Jacobian', () => {
      const jacobian = (_t, _y, J) => J.set(0, 0, NaN);
      failure(() => solve({ ...decay, jacobian }), 'non-finite-jacobian');
    });
  }

  it('fails where the solution blows up', () => {
    const error = failure(() => solve(scalar((_t, y) => y * y, 1, [0, 2])), /./);
    expectNear(error.t, 1, 1e-3);
  });

  it('names a component whose weight would be 1/0', () => {
    const rhs = (_t, y, ydot) => ydot.set([-y[0], y[0]]);
    const error = refusal(() => solve({ y0: [1, 0], tspan: [0, 1], rhs }, { atol: 0 }), 'atol');
    expect(error.message).toContain('component 1');
  });

  it.each(Object.keys(singleRateControllers))('grows from zero error under %s', (controller) => {
    for (const slope of [0, 1]) {
      const { t, final } = solve(
        scalar(() => slope, 0, [0, 1]),
        { controller },
      );
      expectNear(final[0], slope, 1e-9);
      expect(t[1]).toBeGreaterThan(0);
      expect(t.length).toBeLessThan(80);
    }
  });

  it('fails at once on impossible accuracy', () => {
    const error = failure(() => solve(decay, { rtol: 1e-30, atol: 1e-30 }), 'too-much-accuracy');
    expect(error.partial.stats.steps).toBe(0);
  });

  if (explicit) {
    it('suggests an implicit method at the step budget', () => {
      const stiff = scalar((t, y) => -1e9 * (y - Math.cos(t)), 1, [0, 1]);
      const error = failure(() => solve(stiff, { maxSteps: 2000 }), 'max-steps');
      expect(error.message).toContain('implicit');
      expect(error.partial.t).toHaveLength(2001);
    });
  }
});
