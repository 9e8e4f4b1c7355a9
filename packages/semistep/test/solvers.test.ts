import { createIntegrator, restoreIntegrator, RetryStep, solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { Channel } from '../../../examples/channel-flow/problem.js';
import { nonlinearDiffusion } from '../../../examples/nonlinear-diffusion/problem.js';
import { expectNear, failure, maxDifference, refusal } from '../../../tests/support/assertions.js';
import { methods, relaxation, rod, scalar } from './problems.js';

const band = { sparsity: { band: [1, 1] } };

describe('linear solvers', () => {
  const { problem, matrixFree, exact } = rod(40, 100);
  const options = { method: 'semi-imex3b', fixedStep: 0.05, rtol: 1e-9, atol: 1e-9 };
  const direct = () => solve(problem, { ...options, linearSolver: 'dense' }).final;

  it('dense is accurate, with three factorisations a step and no iteration', () => {
    const { final, stats } = solve(problem, { ...options, linearSolver: 'dense' });
    expect(maxDifference(final, exact(1))).toBeLessThan(1e-3);
    expect(stats).toMatchObject({ factorizations: 60, jacobians: 0, nonlinearIterations: 0 });
  });

  it.each(['band', 'sparse', 'gmres', 'fgmres', 'bicgstab', 'tfqmr', 'cg'])(
    '%s agrees, on G as a matrix and as an operator',
    (linearSolver) => {
      for (const form of [problem, matrixFree]) {
        const { final } = solve({ ...form, ...band }, { ...options, linearSolver });
        expect(maxDifference(final, direct())).toBeLessThan(2e-8);
      }
    },
  );

  it('a preconditioner is built from the matrix, beside an operator', () => {
    const both = { ...problem, ...matrixFree, ...band };
    const run = (more) => solve(both, { ...options, linearSolver: 'gmres', ...more }).stats;
    expect(run({ preconditioner: 'band' }).linearIterations).toBeLessThanOrEqual(120);
    expect(run({}).linearIterations).toBeGreaterThan(600);
  });

  it("a user's own gets the time, the frozen state and γ", () => {
    const linearSolver = () => {
      let [G, pivot] = [0, 0];
      return {
        linearize: (t, y) => void (G = Math.cos(t) - y[0]),
        factor: (gamma) => void (pivot = 1 - gamma * G),
        solve: (b) => void (b[0] /= pivot),
      };
    };
    expectNear(solve(scalar, { linearSolver }).final[0], solve(scalar).final[0], 1e-12);
  });

  it('a G that is declared constant is taken in the first step only, and factored once', () => {
    const constant = {
      ...scalar,
      matrix: (_t, _y, G) => G.set(0, 0, -1),
      linear: { matrix: true },
    };
    const { final, stats } = solve(constant, { fixedStep: 1 / 64 });
    expectNear(final[0], Math.exp(Math.sin(0.5) - 0.5), 1e-4);
    expect([stats.evaluations.matrix, stats.factorizations]).toEqual([2, 1]);
  });
});

it('takes a mass matrix that depends on time', () => {
  // (1 + t) y' = −y², from y = 1.
  const problem = {
    y0: [1],
    tspan: [0, 1],
    mass: (t, M) => M.set(0, 0, 1 + t),
    matrix: (_t, y, G) => G.set(0, 0, -y[0]),
  };
  const { at } = solve(problem, { method: 'semi-imex3b', rtol: 1e-7, dense: true });
  for (const t of [0.33, 1]) expectNear(at(t)[0], 1 / (1 + Math.log(1 + t)), 1e-6);
});

describe('output between steps', () => {
  it.each(methods)('of $name stays between the ends if G is very stiff', ({ name }) => {
    const problem = { y0: [1], tspan: [0, 1], matrix: (_t, _y, G) => G.set(0, 0, -1e9) };
    const { at, final } = solve(problem, { method: name, fixedStep: 1, dense: true });
    for (const t of [0.1, 0.5, 0.9]) expectNear(at(t)[0], 1 - t + t * final[0], 1e-6);
  });

  it.each(['semi-imex2l', 'semi-imex3b'])('of %s is as good as the steps when stiff', (method) => {
    const saveAt = [0.3, 0.7, 1.1, 1.9];
    const { y } = solve(relaxation, { method, rtol: 1e-5, atol: 1e-5, saveAt });
    const tight = solve(relaxation, { method: 'esdirk436l2sa', rtol: 1e-9, atol: 1e-9, saveAt });
    y.forEach((state, k) => expect(maxDifference(state, tight.y[k])).toBeLessThan(5e-5));
  });
});

describe.each([
  ['semi-imex1', rod(30, 10).problem, {}],
  ['semi-imex2-ssp', rod(30, 10).matrixFree, { linearSolver: 'gmres' }],
  ['semi-imex2l', nonlinearDiffusion(), { linearSolver: 'sparse' }],
  ['semi-imex3b', new Channel(40, 4).problem(), {}],
])('%s', (method, problem, more) => {
  const options = { method, rtol: 1e-3, atol: 1e-3, ...more };

  it('goes on from a checkpoint to the same bits and counts', () => {
    for (const move of [() => {}, (run) => run.step(), (run) => run.advanceTo(0.41)]) {
      const first = createIntegrator(problem, options);
      move(first);
      const restored = restoreIntegrator(problem, first.checkpoint(), options);
      for (const t of [first.t + 1e-4, 1])
        expect(restored.advanceTo(t)).toEqual(first.advanceTo(t));
      expect(restored.stats).toEqual(first.stats);
    }
  });

  it('is not changed by looking, and hardly by SIMD vectors', () => {
    const { final } = solve(problem, { ...options, vectors: 'plain' });
    expect(solve(problem, { ...options, vectors: 'plain', dense: true }).final).toEqual(final);
    const simd = solve(problem, { ...options, vectors: 'simd' });
    expect(maxDifference(simd.final, final)).toBeLessThan(1e-7);
  });
});

describe('faults', () => {
  it('names the term that a problem lacks', () => {
    const problem = { y0: [1], tspan: [0, 1], rhs: () => [1] };
    refusal(() => solve(problem, { method: 'semi-imex2l' }), 'matrix');
  });

  it('fails on a singular stage with fixed steps', () => {
    const growth = { y0: [1], tspan: [0, 1], matrix: (_t, _y, G) => G.set(0, 0, 1) };
    failure(() => solve(growth, { method: 'semi-imex1', fixedStep: 1 }), 'singular-matrix');
  });

  it('fails where G stops being valid', () => {
    const retry = () => {
      throw new RetryStep();
    };
    for (const bad of [() => NaN, retry]) {
      const matrix = (t, _y, G) => G.set(0, 0, t > 0.25 ? bad() : -1);
      expectNear(failure(() => solve({ ...scalar, matrix }), 'non-finite').t, 0.25, 1e-6);
    }
  });
});
