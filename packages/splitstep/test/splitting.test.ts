import {
  createIntegrator,
  InputError,
  IntegrationError,
  listMethods,
  restoreIntegrator,
  RetryStep,
  solve,
} from 'gnomon-ode';
import { knownProblem, measureOrder } from 'gnomon-ode/testing';
import { describe, expect, it } from 'vitest';

const splittings = listMethods().filter(({ family }) => family === 'splitting');
const distance = (a, b) => Math.max(...Array.from(a, (value, i) => Math.abs(value - b[i])));
const worstError = ({ t, y }, exact) =>
  Math.max(...t.map((time, i) => distance(y[i], exact(time))));

/** A fast rotation and a slow decay. They commute, so every splitting is exact. */
const spiral = {
  problem: {
    y0: [1, 0],
    tspan: [0, 2],
    parts: [(t, y) => [-40 * y[1], 40 * y[0]], (t, y) => [-y[0], -y[1]]],
  },
  exact: (t) => [Math.exp(-t) * Math.cos(40 * t), Math.exp(-t) * Math.sin(40 * t)],
};

describe.each(splittings)('$name', ({ name, order }) => {
  const steps = order > 4 ? [8, 12, 16] : [16, 24, 32];
  const expectOrder = (settings) => {
    const measured = measureOrder(name, { steps, ...settings }).order;
    expect(measured).toBeGreaterThan(order - 0.25);
    expect(measured).toBeLessThan(order + 0.6);
  };

  it.each(['parts', 'three-parts'])(`has order ${order} on %s`, (form) => {
    expectOrder({ problem: knownProblem(form) });
  });

  it('has it between steps, backwards in time', () => {
    expectOrder({ problem: knownProblem('parts', { tspan: [1, 0] }), dense: true });
  });
});

describe('splitting by term', () => {
  it.each(['imex', 'imex-multirate', 'diffusion-advection-reaction', 'matrix', 'damped-wave'])(
    'takes a problem of the form %s',
    (form) => {
      const options = { rtol: 1e-8, atol: 1e-8 };
      const { order } = measureOrder('strang', {
        problem: knownProblem(form),
        steps: [8, 16],
        options,
      });
      expect(order).toBeCloseTo(2, 0.3);
    },
  );

  it('gives each part its own method, by position or by name', () => {
    const { problem } = knownProblem('imex');
    const explicit = { method: 'rk4', fixedStep: 0.025 };
    const implicit = { method: 'backward-euler', fixedStep: 0.1 };
    const run = (parts) => solve(problem, { method: 'lie-trotter', fixedStep: 0.1, parts });
    const listed = run([explicit, implicit]);
    expect(listed.stats.inner.explicit.steps).toBe(4 * listed.stats.steps);
    expect(listed.stats.inner.implicit.steps).toBe(listed.stats.steps);
    expect(listed.stats.factorizations).toBeGreaterThan(0);
    expect(run({ implicit, explicit }).final).toEqual(listed.final);
  });

  it('gives the fast term the options of the fast scale', () => {
    const options = { method: 'lie-trotter', fixedStep: 0.1, fast: { fixedStep: 0.02 } };
    const { stats } = solve(knownProblem('multirate').problem, options);
    expect(stats.inner.fast.steps).toBe(5 * stats.steps);
  });

  it('nests: Strang in Strang is Strang of three parts', () => {
    const { problem } = knownProblem('three-parts');
    const [first, ...rest] = problem.parts;
    const options = { method: 'strang', fixedStep: 0.1, rtol: 1e-12, atol: 1e-12 };
    const nested = solve(
      { ...problem, parts: [first, { parts: rest }] },
      { ...options, parts: [undefined, { method: 'strang', fixedStep: 1 }] },
    );
    expect(distance(nested.final, solve(problem, options).final)).toBeLessThan(1e-11);
  });

  it('is the fast method of a multirate one', () => {
    const { problem, exact } = knownProblem('three-parts');
    const [explicit, ...parts] = problem.parts;
    const nested = { y0: problem.y0, tspan: problem.tspan, explicit, fast: { parts } };
    const { order } = measureOrder('mri-gark-erk22a', {
      problem: { problem: nested, exact },
      steps: [16, 32],
      options: (h) => ({ fast: { method: 'strang', fixedStep: h / 4 } }),
    });
    expect(order).toBeCloseTo(2, 0.3);
  });

  it.each(['strang', 'forcing'])('%s takes a mass matrix', (method) => {
    const { problem } = knownProblem('parts');
    const scaled = (f) => (t, y, out) => {
      f(t, y, out);
      out.set([2 * out[0] + out[1], 3 * out[1]]);
    };
    // prettier-ignore
    const withMass = { ...problem, parts: problem.parts.map(scaled), mass: [[2, 1], [0, 3]] };
    const options = { method, fixedStep: 0.1, rtol: 1e-11, atol: 1e-11 };
    expect(distance(solve(withMass, options).final, solve(problem, options).final)).toBeLessThan(
      1e-9,
    );
  });

  it('keeps a balance of a source and a sink with the forcing method, which Lie-Trotter loses', () => {
    const problem = { y0: [1], tspan: [0, 1], parts: [() => [10], (t, y) => [-10 * y[0]]] };
    const end = (method) => solve(problem, { method, fixedStep: 0.25 }).final[0];
    expect(end('forcing')).toBeCloseTo(1, 12);
    expect(end('lie-trotter')).toBeLessThan(0.3);
  });

  it.each([
    [{ parts: [{}, {}, {}] }, /parts: has 3 entries/],
    [{ parts: { implict: {} } }, /parts\.implict.*"implicit"/],
    [{ parts: [{ rTol: 1 }] }, /rTol.*"rtol"/],
    [{ parts: ['rk4'] }, /parts\[0\]/],
    [{ parts: 2 }, /parts/],
    [{ fixedStep: undefined }, /no error estimate/],
  ])('refuses bad options (%#)', (options, message) => {
    const run = () =>
      solve(knownProblem('imex').problem, { method: 'strang', fixedStep: 0.1, ...options });
    expect(run).toThrow(InputError);
    expect(run).toThrow(message);
  });

  it('says what a problem with one term lacks', () => {
    const run = () => solve(knownProblem('rhs').problem, { method: 'strang', fixedStep: 0.1 });
    expect(run).toThrow(/rhs is the only one\. Give parts/);
  });

  it('fails with the last good state when a part does', () => {
    const refusing = (t, y) => {
      if (t > 0.55) throw new RetryStep();
      return [-y[0]];
    };
    const problem = { y0: [1], tspan: [0, 1], parts: [(t, y) => [-y[0]], refusing] };
    const run = () => solve(problem, { fixedStep: 0.25 });
    expect(run).toThrow(IntegrationError);
    const { final } = solve({ ...problem, tspan: [0, 0.5] }, { fixedStep: 0.25 });
    expect(run).toThrow(expect.objectContaining({ t: 0.5, y: final }));
  });
});

describe('the default without a fixed step', () => {
  const cases = ['parts', 'three-parts'].map((form) => knownProblem(form, { tspan: [0, 5] }));
  it.each([1e-3, 1e-6, 1e-9])('meets a tolerance of %d', (tolerance) => {
    for (const { problem, exact } of [...cases, spiral]) {
      const solution = solve(problem, { rtol: tolerance, atol: tolerance });
      expect(worstError(solution, exact)).toBeLessThan(10 * tolerance);
    }
  });
});

describe('output between steps', () => {
  const times = Array.from({ length: 41 }, (_, i) => (2 * i * i) / 1600);
  const tight = { fixedStep: 0.5, rtol: 1e-9, atol: 1e-9 };

  it('follows a part that turns several times in a step', () => {
    const solution = solve(spiral.problem, { ...tight, saveAt: times, dense: true });
    expect(worstError(solution, spiral.exact)).toBeLessThan(1e-7);
    for (const t of [0.01, 0.333, 1.2345, 1.999]) {
      expect(distance(solution.at(t), spiral.exact(t))).toBeLessThan(1e-7);
    }
  });

  it('finds every event of that part', () => {
    const { events } = solve(spiral.problem, { ...tight, events: [{ when: (t, y) => y[0] }] });
    expect(events).toHaveLength(25);
    events.forEach(({ t }, k) => expect(t).toBeCloseTo(((k + 0.5) * Math.PI) / 40, 7));
  });

  const stiff = {
    y0: [2, 1],
    tspan: [0, 2],
    explicit: (t, y) => [0, -y[1]],
    implicit: (t, y) => [-1e9 * (y[0] - y[1]), 0],
  };

  it.each(['lie-trotter', 'strang', 'forcing'])('%s stays sane with a rate of 1e9', (method) => {
    const solution = solve(stiff, { method, fixedStep: 0.1, saveAt: times, dense: true });
    for (const t of [...times.slice(1), 1e-7, 0.0501, 1.23]) {
      // Strang ends on half a step of the decay, which leaves y[0] behind by h/2.
      expect(distance(solution.at(t), [Math.exp(-t), Math.exp(-t)])).toBeLessThan(0.06);
    }
  });

  it.each(['strang', 'forcing'])('%s ends on the same bits, looked at or restored', (method) => {
    const options = { method, fixedStep: 0.25 };
    const { final } = solve(stiff, options);
    expect(solve(stiff, { ...options, saveAt: times }).final).toEqual(final);
    const integrator = createIntegrator(stiff, options);
    for (let i = 0; i < 3; i++) integrator.step();
    integrator.interpolate(0.7);
    const restored = restoreIntegrator(stiff, integrator.checkpoint(), options);
    expect(restored.interpolate(0.6)).toEqual(integrator.interpolate(0.6));
    restored.advanceTo(2);
    expect(restored.y).toEqual(final);
  });
});
