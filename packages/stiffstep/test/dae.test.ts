import { createIntegrator, solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { robertsonDae } from '../../../examples/robertson/problem.js';
import { expectNear, maxDifference, refusal } from '../../../tests/support/assertions.js';
import { akzoNobel, knownDae, STIFF, transistorAmplifier } from './problems.js';

describe.each([...STIFF, 'auto', 'esdirk436l2sa'])('%s', (method) => {
  it('solves the Akzo Nobel problem', () => {
    const { final } = solve(akzoNobel.problem, { method, rtol: 1e-7, atol: 1e-10 });
    akzoNobel.reference.forEach((y, i) => expectNear(final[i] / y, 1, 2e-6));
  });

  // At loose tolerances, steps end off the steep algebraic equations.
  it.each([1.6e-2, 1e-2, 2.5e-3, 1e-4])('solves the transistor amplifier at %f', (rtol) => {
    const { final } = solve(transistorAmplifier.problem, {
      method,
      rtol,
      atol: rtol,
      saveAt: 'end',
    });
    expect(maxDifference(final, transistorAmplifier.reference)).toBeLessThan(10 * rtol);
  });

  it('meets the algebraic equation between steps', () => {
    const solution = solve(knownDae.problem, { method, dense: true });
    // The interpolant of a DIRK method may miss by ten tolerances.
    const bound = method.startsWith('esdirk') ? 3e-5 : 1e-5;
    for (let t = 0.013; t < 1; t += 0.05) {
      expect(maxDifference(solution.at(t), knownDae.exact(t))).toBeLessThan(bound);
    }
  });

  it('refuses an inconsistent start, and says what would be consistent', () => {
    const error = refusal(() => solve({ ...robertsonDae(), y0: [1, 0, 0.5] }, { method }), 'y0');
    expect(error.message).toMatch(/inconsistent.* C is 0\.5, and they ask for about /);
    expectNear(Number(/about (\S+)\.$/.exec(error.message)[1]), 0, 1e-6);
  });

  it('corrects a start that is only rounded', () => {
    const { final } = solve({ ...knownDae.problem, y0: [1, 2.00001] }, { method });
    expect(maxDifference(final, knownDae.exact(1))).toBeLessThan(1e-5);
  });

  it('refuses an inconsistent reset', () => {
    const integrator = createIntegrator(knownDae.problem, { method });
    integrator.advanceTo(0.5);
    refusal(() => {
      integrator.reset(0.5, [1, 1]);
      integrator.step();
    }, 'y');
  });

  it('lets an algebraic component jump at a stop', () => {
    const switched = {
      y0: [0, 0],
      tspan: [0, 2],
      mass: [
        [1, 0],
        [0, 0],
      ],
      rhs: (t, [y, z]) => [z - y, z + z ** 3 - (t < 1 ? 0 : 2)],
    };
    const { final } = solve(switched, { method, stopAt: [1] });
    expect(maxDifference(final, [1 - Math.exp(-1), 1])).toBeLessThan(1e-5);
  });
});

describe('a mass matrix that depends on t', () => {
  const problem = {
    y0: [1],
    tspan: [0, 3],
    mass: (t, M) => M.set(0, 0, 1 + t),
    rhs: (_t, [y]) => [-y],
  };

  it.each(['bdf', 'auto'])('is taken by %s', (method) => {
    expectNear(solve(problem, { method }).final[0], 0.25, 2e-6);
  });

  it.each(['radau-iia5', 'rodas5p'])('is refused by %s', (method) => {
    expect(refusal(() => solve(problem, { method }), 'mass').message).toMatch(/Use bdf/);
  });
});
