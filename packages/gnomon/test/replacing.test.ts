import {
  createContainer,
  createIntegrator,
  definePlugin,
  getMethod,
  InputError,
  restoreIntegrator,
  solve,
  TOKENS,
} from 'gnomon-ode';
import { singleRateControllers } from 'gnomon-ode/controllers';
import { denseSolver, sparseSolver } from 'gnomon-ode/linsol';
import { plainSpace } from 'gnomon-ode/nvector';
import { describe, expect, it, vi } from 'vitest';

const decay = { y0: [1], tspan: [0, 1], rhs: (_t, y) => [-y[0]] };
const rk4 = getMethod('rk4');

function replacing(token, name, part) {
  const container = createContainer();
  container.bind(token).toConstantValue(part).whenNamed(name);
  return container;
}

describe('a replaced part is used where a built-in one would have chosen it', () => {
  const heat = (n, more) => ({
    y0: Array.from({ length: n }, (_, i) => Math.sin((Math.PI * (i + 1)) / (n + 1))),
    tspan: [0, 0.1],
    rhs(_t, y, ydot) {
      for (let i = 0; i < n; i++) {
        ydot[i] = (n + 1) ** 2 * ((y[i - 1] ?? 0) - 2 * y[i] + (y[i + 1] ?? 0));
      }
    },
    ...more,
  });
  const expectDecayed = ({ y0 }, final) => {
    const rate = 4 * ((y0.length + 1) * Math.sin(Math.PI / (2 * y0.length + 2))) ** 2;
    expect(final[3] / y0[3]).toBeCloseTo(Math.exp(-0.1 * rate), 4);
  };
  const realOnly = (context) => {
    const solver = denseSolver(context);
    return {
      linearize: (...args) => solver.linearize(...args),
      factor: (...args) => solver.factor(...args),
      solve: (...args) => solver.solve(...args),
    };
  };

  it.each([
    ['dense', heat(8), {}],
    ['band', heat(100, { sparsity: { band: [1, 1] } }), {}],
    ['band', heat(100), {}],
    ['gmres', heat(8), { preconditioner: 'jacobi' }],
  ])('%s, by the automatic linear solver %#', (chosen, problem, more) => {
    const names = ['dense', 'band', 'block', 'sparse', 'gmres'];
    const builtIn = (name) => createContainer().get(TOKENS.linearSolver, { name });
    const linearSolvers = Object.fromEntries(names.map((name) => [name, vi.fn(builtIn(name))]));
    const container = createContainer(definePlugin({ linearSolvers }));
    for (const method of ['bdf', 'radau-iia5']) {
      expectDecayed(problem, solve(problem, { container, method, ...more }).final);
    }
    expect(names.filter((name) => linearSolvers[name].mock.calls.length > 1)).toEqual([chosen]);
  });

  it('a solver with no complex systems, by the default method', () => {
    const create = vi.fn(realOnly);
    const container = replacing(TOKENS.linearSolver, 'dense', create);
    const problem = { y0: [0], tspan: [0, 1], rhs: (t, y) => [-1e6 * (y[0] - Math.cos(t))] };
    const { final, warnings } = solve(problem, { container });
    expect(final[0]).toBeCloseTo(Math.cos(1), 5);
    expect([create.mock.calls.length > 0, warnings]).toEqual([true, []]);
    const radau = solve(problem, { container, method: 'radau-iia5', onWarning() {} });
    expect(radau.warnings.map(({ code }) => code)).toEqual(['replacement-unused']);
  });

  it('a linear solver, across checkpoints from before and after it was replaced', () => {
    const problem = heat(100);
    const container = replacing(TOKENS.linearSolver, 'band', sparseSolver);
    for (const written of [{ container }, {}]) {
      const integrator = createIntegrator(problem, { method: 'bdf', ...written });
      integrator.advanceTo(0.03);
      const restored = restoreIntegrator(problem, integrator.checkpoint(), { container });
      expect(restored.advanceTo(0.1)).toEqual(integrator.advanceTo(0.1));
    }
  });

  it.each([
    ['plain', 8],
    ['simd', 100],
  ])('the vector space %s', (name, n) => {
    const create = vi.fn(plainSpace);
    const container = replacing(TOKENS.vectorSpace, name, create);
    for (const size of [8, 100]) solve(heat(size), { container, method: 'bdf' });
    expect(create.mock.calls).toEqual([[n]]);
  });

  it('the default controller of explicit methods', () => {
    const container = replacing(TOKENS.controller, 'predictive', singleRateControllers.h211);
    const options = { method: 'tsitouras5', rtol: 1e-10 };
    const { t } = solve(decay, { container, ...options });
    expect(t).toEqual(solve(decay, { controller: 'h211', ...options }).t);
    expect(t).not.toEqual(solve(decay, options).t);
  });
});

describe("a plugin's own option", () => {
  const seen = [];
  const create = (context) => (
    seen.push(context.options.gain),
    getMethod('dop853').create(context)
  );
  const gain = (value, field) => {
    if (!(value > 0)) throw new InputError(field, 'it must be positive.');
  };
  const container = createContainer(
    definePlugin({ methods: [{ ...rk4, name: 'mine', create }], options: { gain } }),
  );
  const multirate = { y0: [1], tspan: [0, 1], explicit: decay.rhs, fast: decay.rhs };

  it('reaches its stepper, in an inner integrator and after a checkpoint too', () => {
    const bytes = createIntegrator(decay, { container, method: 'mine', gain: 2 }).checkpoint();
    restoreIntegrator(decay, bytes, { container });
    solve(multirate, { container, fast: { method: 'mine', gain: 3 } });
    expect(seen.slice(0, 3)).toEqual([2, 2, 3]);
  });

  it('is checked, suggested, and unknown in other containers', () => {
    expect(() => solve(decay, { container, gain: -1 })).toThrow(/^gain: it must be positive/);
    expect(() => solve(multirate, { container, fast: { gain: 0 } })).toThrow(/^fast.gain: it must/);
    expect(() => solve(decay, { container, gian: 1 })).toThrow(/Did you mean "gain"/);
    expect(() => solve(decay, { gain: 1 })).toThrow(/unknown field/);
  });
});
