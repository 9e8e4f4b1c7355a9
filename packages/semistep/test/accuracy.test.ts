import { solve } from 'gnomon-ode';
import { knownProblem, measureOrder } from 'gnomon-ode/testing';
import { describe, expect, it } from 'vitest';
import { cahnHilliard } from '../../../examples/cahn-hilliard/problem.js';
import { Channel } from '../../../examples/channel-flow/problem.js';
import { nonlinearDiffusion } from '../../../examples/nonlinear-diffusion/problem.js';
import { expectNear, maxDifference } from '../../../tests/support/assertions.js';
import { PUBLISHED_ERRORS } from '../../bench/src/papers/cahn-hilliard-errors.js';
import { afterSteps, relativeError } from '../../bench/src/papers/fixed-steps.js';
import {
  cahnHilliardRelaxation,
  diffusionRelaxation,
  LINEAR_SPLITTING,
  REFERENCE_STEPS,
  settles,
} from '../../bench/src/papers/stable-steps.js';
import { methods, relaxation, scalar } from './problems.js';
import reference from './reference.json';

/** Compares the first `runs` errors of each method with those of the independent program. */
function expectErrors(problem, error, { steps, errors }, runs, share) {
  for (const method of Object.keys(errors)) {
    steps.slice(0, runs).forEach((count, k) => {
      const ratio = error(afterSteps(problem, count, { method })) / errors[method][k];
      expect(Math.abs(ratio - 1), `${method}, ${count} steps`).toBeLessThan(share);
    });
  }
}

function expectSamples(y, samples, tolerance) {
  for (const [i, value] of Object.entries(samples)) expectNear(y[i], value, tolerance);
}

describe('errors of an independent program', () => {
  it('scalar', () => {
    expect(methods.map(({ name }) => name)).toEqual(Object.keys(reference.scalar.errors));
    const error = (y) => relativeError(y, [reference.scalar.final]);
    expectErrors(scalar, error, reference.scalar, 6, 1e-3);
  });

  it('stiff relaxation', () => {
    const error = (y) => maxDifference(y, reference.relaxation.final);
    expectErrors(relaxation, error, reference.relaxation, 5, 6e-3);
  });

  it('nonlinear diffusion', () => {
    const tight = afterSteps(nonlinearDiffusion(), 512, { method: 'semi-imex3c' });
    expectSamples(tight, reference.nonlinearDiffusion.samples, 1e-12);
    const error = (y) => relativeError(y, tight);
    expectErrors(nonlinearDiffusion(), error, reference.nonlinearDiffusion, 2, 1e-3);
  });

  it('channel flow, which stays free of divergence', () => {
    const channel = new Channel();
    const tight = afterSteps(channel.problem(), 80, { method: 'semi-imex3a' });
    const { samples } = reference.channel;
    expectNear(tight[channel.u(4, 3)], samples['u[4][3]'], 1e-7);
    expectNear(tight[channel.v(4, 4)], samples['v[4][4]'], 1e-7);
    expectNear(channel.kineticEnergy(tight), samples.kineticEnergy, 1e-7);
    const error = (y) => {
      expect(channel.divergence(y)).toBeLessThan(1e-13);
      return relativeError(y, tight);
    };
    expectErrors(channel.problem(), error, reference.channel, 1, 2e-3);
  });
});

it("gives the first column of Ding's Cahn-Hilliard table to three digits", () => {
  // Extrapolated: as good as the author's 8192 steps for this column, and cheaper.
  const [coarse, fine] = [512, 1024].map((steps) =>
    afterSteps(cahnHilliard(), steps, { method: 'semi-imex3a' }),
  );
  const tight = fine.map((value, i) => value + (value - coarse[i]) / 7);
  expectSamples(tight, reference.cahnHilliard.samples, 3e-11);
  for (const [method, [published]] of Object.entries(PUBLISHED_ERRORS)) {
    const error = relativeError(afterSteps(cahnHilliard(), 256, { method }), tight);
    expectNear(error / published, 1, 3e-3);
  }
});

it.each([
  ['diffusion, κ = 0.25', () => diffusionRelaxation(0.25), 0],
  ['Cahn-Hilliard, ε = 1', () => cahnHilliardRelaxation(1), 3],
])('has the largest stable steps to a factor of 2 on %s', (_name, create, column) => {
  const problem = create();
  for (const method of ['semi-imex2l', LINEAR_SPLITTING]) {
    expect(settles(problem, method, REFERENCE_STEPS[method][column] / 2)).toBe(true);
    expect(settles(problem, method, REFERENCE_STEPS[method][column] * 2)).toBe(false);
  }
});

describe.each(methods)('$name', ({ name, order }) => {
  it('shows its order forwards, backwards and between the steps', () => {
    for (const [tspan, dense] of [
      [[0, 1], false],
      [[1, 0], false],
      [[0, 1], true],
    ]) {
      const problem = knownProblem('matrix', { tspan });
      const measured = measureOrder(name, { problem, dense, steps: [16, 32, 64, 128] });
      expect(measured.order).toBeGreaterThan(order - 0.25);
    }
  });

  it('takes about as many adaptive steps as an independent program', () => {
    const { stats } = solve(nonlinearDiffusion(), { method: name, rtol: 1e-5, atol: 1e-5 });
    const theirs = reference['diffusionStepsAt1e-5'][name];
    expectNear(stats.steps, theirs, 0.05 * theirs + 3);
  });
});

it.each([1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8])(
  'the default method ends within 20 times %d',
  (tol) => {
    const options = { rtol: tol, atol: tol, saveAt: 'end' };
    expectNear(solve(scalar, options).final[0], reference.scalar.final, 20 * tol);
    const stiff = solve(relaxation, options).final;
    expect(maxDifference(stiff, reference.relaxation.final)).toBeLessThan(20 * tol);
    if (tol < 1e-6) return;
    expectSamples(solve(cahnHilliard(), options).final, reference.cahnHilliard.samples, 20 * tol);
  },
);
