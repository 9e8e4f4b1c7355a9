import { createIntegrator, InputError, restoreIntegrator, solve } from 'gnomon-ode';
import { customPreconditioner } from 'gnomon-ode/linsol';
import { describe, expect, it } from 'vitest';
import { distance, posed, reactionDiffusion } from './problems.js';

const system = reactionDiffusion(6, 4);
const end = system.start.tspan[1];
const solvers = [
  'auto',
  'dense',
  'band',
  'block',
  'sparse',
  'gmres',
  'fgmres',
  'bicgstab',
  'tfqmr',
  'cg',
];
const choices = {
  ...Object.fromEntries(solvers.map((linearSolver) => [linearSolver, { linearSolver }])),
  ...Object.fromEntries(
    ['jacobi', 'block', 'band', 'ilu0', 'lu'].map((name) => [`+${name}`, { preconditioner: name }]),
  ),
  '+custom': {
    preconditioner: customPreconditioner(
      ({ gamma }) =>
        (b) =>
          b.map((x) => x / (1 + 800 * gamma)),
    ),
  },
};

function refusal(method, name) {
  if (name === 'cg' && method === 'radau-iia5') return /linearSolver.*complex/;
  // PIROCK alone takes nothing but the reaction implicitly.
  return name === 'block' && method !== 'pirock' ? /linearSolver.*block-diagonal/ : undefined;
}

function expectSameBitsAfterRestore(problem, options, steps) {
  const first = createIntegrator(problem, options);
  for (let k = 0; k < steps; k++) first.step();
  const second = restoreIntegrator(problem, first.checkpoint(), options);
  first.advanceTo(problem.tspan[1]);
  second.advanceTo(problem.tspan[1]);
  expect(distance(first.y, second.y)).toBe(0);
  expect(second.stats).toEqual(first.stats);
  return first;
}

describe.each(Object.entries(posed(system)))('under %s', (method, problem) => {
  it.each(Object.entries(choices))('%s solves and resumes, or is refused', (name, choice) => {
    const options = { method, rtol: 1e-4, atol: 1e-6, maxStep: end / 4, ...choice };
    const reason = refusal(method, name);
    if (reason) {
      expect(() => solve(problem, options)).toThrow(InputError);
      expect(() => solve(problem, options)).toThrow(reason);
      return;
    }
    const { y, stats } = expectSameBitsAfterRestore(problem, options, 2);
    expect(distance(y, system.exact(end))).toBeLessThan(2e-3);
    expect(stats.linearIterations > 0).toBe(!solvers.slice(0, 5).includes(name));
  });
});

describe('a checkpoint keeps what a solver has learnt', () => {
  it.each(['bdf', 'radau-iia5'])('%s: the zeros that a small matrix once lacked', (method) => {
    // Species 0 feeds all others at first, which changes the order of elimination for good.
    const rhs = (t, y, out) => {
      const early = Math.max(0, 0.1 - t) ** 3;
      for (let i = 0; i < 12; i++) {
        out[i] =
          1e3 * (y[(i + 1) % 12] - y[i]) - y[i] ** 2 + Math.sin(9 * t + i) + 1e4 * early * y[0];
      }
    };
    const problem = { y0: Array(12).fill(1), tspan: [0, 1], rhs };
    const steps = solve(problem, { method }).t.findIndex((t) => t > 0.6);
    expectSameBitsAfterRestore(problem, { method }, steps);
  });

  it.each([undefined, 'ilu0'])(
    'a detected pattern, with the preconditioner %s',
    (preconditioner) => {
      const { start, rhs } = reactionDiffusion(16);
      expectSameBitsAfterRestore(
        { ...start, rhs, sparsity: 'detect' },
        { method: 'bdf', preconditioner },
        4,
      );
    },
  );
});
