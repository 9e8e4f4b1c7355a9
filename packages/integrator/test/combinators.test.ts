import { getMethod, solve, stepDoubling, symmetricComposition, type Problem } from 'gnomon-ode';
import { checkStepper, knownProblem, measureOrder } from 'gnomon-ode/testing';
import { describe, expect, it } from 'vitest';

const midpoint = { A: [['1/2']], b: [1] };

const CASES = [
  [stepDoubling('rk4'), 5, 'rhs'],
  [stepDoubling('backward-euler'), 2, 'rhs'],
  [stepDoubling('ars222', { extrapolate: false }), 2, 'imex'],
  [stepDoubling('lie-trotter'), 2, 'parts'],
  [stepDoubling('strang', { extrapolate: false }), 2, 'three-parts'],
  [stepDoubling('symplectic-euler'), 2, 'wave'],
  [symmetricComposition(midpoint), 4, 'rhs'],
  [symmetricComposition('trapezoidal', { order: 6 }), 6, 'rhs'],
  [symmetricComposition('leapfrog', { scheme: 'triple-jump' }), 4, 'wave'],
  [symmetricComposition('strang'), 4, 'parts'],
  [stepDoubling(symmetricComposition('leapfrog'), { extrapolate: false }), 4, 'wave'],
] as const;

describe.each(CASES.map((row) => [row[0].name, ...row] as const))(
  '%s',
  (_, method, order, form) => {
    it(`has order ${order}`, () => {
      const problem = knownProblem(form, { tspan: [0, order > 4 ? 4 : 1] });
      const measured = measureOrder(method, {
        problem,
        steps: order > 4 ? [48, 96] : [12, 24],
      }).order;
      expect(Math.abs(measured - order)).toBeLessThan(0.35);
    });

    it('passes the conformance suite', () => checkStepper(method, { problem: form }));
  },
);

describe('stepDoubling', () => {
  it('makes the error follow the tolerance', () => {
    const { problem, exact } = knownProblem('parts', { tspan: [0, 5] });
    for (const rtol of [1e-4, 1e-7]) {
      const { final } = solve(problem, { method: stepDoubling('strang'), rtol, atol: rtol });
      expect(Math.abs(final[0] - exact(5)[0])).toBeLessThan(3 * rtol);
    }
  });

  it('interpolates the long steps of a splitting that is exact', () => {
    const problem: Problem = {
      tspan: [0, 20],
      y0: [1, 0],
      parts: [(_t, y) => [y[1], -y[0]], (_t, y) => [-0.05 * y[0], -0.05 * y[1]]],
    };
    const part = { rtol: 1e-10, atol: 1e-10 };
    const method = stepDoubling('strang');
    const options = { method, parts: [part, part], dense: true, maxStep: Infinity };
    const solution = solve(problem, options);
    expect(solution.stats.steps).toBeLessThan(12);
    for (let t = 0.1; t < 20; t += 0.37) {
      expect(solution.at(t)[0]).toBeCloseTo(Math.exp(-0.05 * t) * Math.cos(t), 5);
    }
  });

  it('interpolates a very stiff problem without magnifying errors', () => {
    const problem: Problem = {
      tspan: [0, 3],
      y0: [1],
      rhs: (t, y) => [-1e9 * (y[0] - Math.cos(t)) - Math.sin(t)],
    };
    const solution = solve(problem, { method: stepDoubling('ars222-dirk'), dense: true });
    expect(solution.stats.steps).toBeLessThan(50);
    for (let t = 0.1; t < 3; t += 0.1) expect(solution.at(t)[0]).toBeCloseTo(Math.cos(t), 5);
  });

  it('takes three steps of its method for each attempt, and knows its orders', () => {
    const method = stepDoubling(getMethod('rk4'));
    expect(method).toMatchObject({ order: 5, embeddedOrder: 4 });
    const { stats } = solve(knownProblem().problem, { method, fixedStep: 0.1 });
    expect(stats.evaluations.rhs).toBe(10 * 3 * 4);
  });
});

describe('symmetricComposition', () => {
  it('retraces its steps backwards', () => {
    const { problem } = knownProblem('wave');
    const options = { method: symmetricComposition('leapfrog'), fixedStep: 0.25 };
    const [u, v] = solve(problem, options).final;
    const { final } = solve({ ...problem, tspan: [1, 0], u0: [u], v0: [v] }, options);
    expect(final[0]).toBeCloseTo(Object(problem.u0)[0], 13);
    expect(final[1]).toBeCloseTo(Object(problem.v0)[0], 13);
  });

  it.each([
    ['wave', ['pseudo-leapfrog', 'yoshida6'], ['mclachlan2', 'mclachlan4', 'pirk2b']],
    ['parts', ['strang', 'split-yoshida4'], ['split-best2', 'split-symmetric-parallel']],
    ['matrix', ['trapezoidal'], ['semi-imex2l', 'rock2', 'sdirk212']],
    ['multirate', [], ['mri-gark-erk22a']],
  ] as const)('tells the symmetric methods for %s from the rest', (form, symmetric, others) => {
    const run = (name: string) => () =>
      solve(knownProblem(form).problem, { method: symmetricComposition(name), fixedStep: 0.5 });
    for (const name of symmetric) expect(run(name)).not.toThrow();
    for (const name of others) expect(run(name)).toThrow(/needs a symmetric method/);
  });
});

describe('a combinator', () => {
  it.each([stepDoubling('rk4'), symmetricComposition('trapezoidal')])(
    'keeps to its own side of a stop: $name',
    (method) => {
      const rhs = (t: number) => [t < 0 || t > 0.9 ? NaN : t < 0.3 ? 0 : 1];
      const options = { method, fixedStep: 0.07, stopAt: [0.3], dense: true };
      const solution = solve({ tspan: [0, 0.9], y0: [0], rhs }, options);
      expect(solution.at(0.295)[0]).toBeCloseTo(0, 15);
      expect(solution.final[0]).toBeCloseTo(0.6, 13);
    },
  );

  it.each([
    [() => stepDoubling('bdf'), /one-step method/],
    [() => stepDoubling(() => ({ order: 1, attempt() {} })), /returned undefined/],
    [() => stepDoubling('rk5'), /Did you mean/],
    [() => stepDoubling(4 as never), /expected a name/],
    [() => stepDoubling('rk4', { extrapolated: true } as never), /"extrapolate"/],
    [() => symmetricComposition('rk4'), /symmetric method/],
    [() => symmetricComposition('ars222'), /symmetric method/],
    [() => symmetricComposition('backward-euler'), /symmetric method/],
    [() => symmetricComposition(midpoint, { order: 5 }), /even order/],
    [() => symmetricComposition(symmetricComposition(midpoint), { order: 4 }), /order 4 already/],
  ])('refuses what it cannot take %#', (create, message) => {
    expect(() => solve(knownProblem().problem, { method: create(), fixedStep: 0.1 })).toThrow(
      message,
    );
  });
});
