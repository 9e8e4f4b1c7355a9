import { describe, expect, it } from 'vitest';
import {
  checkOrder,
  createIntegrator,
  getMethod,
  restoreIntegrator,
  solve,
  solveAsync,
} from 'gnomon-ode';
import { decay } from '../support/families.js';

describe('a problem with fields of its own', () => {
  it('is solved as it is without them', () => {
    const notes = { name: 'decay', stiff: false, params: { k: 1 }, exact: (t) => [Math.exp(-t)] };
    expect(solve({ ...decay, ...notes }).final).toEqual(solve(decay).final);
  });

  it('may be an instance of a class, through a checkpoint and a resize', () => {
    class Decay {
      #rate = 2;
      y0 = [1];
      tspan = [0, 1];
      rhs(_t, y) {
        return y.map((x) => -this.#rate * x);
      }
      timeDerivative(_t, _y, out) {
        out.fill(0);
      }
    }
    const first = createIntegrator(new Decay(), { method: 'rodas5p' });
    first.advanceTo(0.5);
    const second = restoreIntegrator(new Decay(), first.checkpoint());
    second.resize([second.y[0], 1]);
    const [a, b] = second.advanceTo(1);
    expect(a).toBeCloseTo(Math.exp(-2), 6);
    expect(b).toBeCloseTo(Math.exp(-1), 6);
  });

  it.each([
    [{ jacobain: () => [[-1]] }, /jacobain.*"jacobian"/],
    [{ massMatrix: [[2]] }, /massMatrix.*"mass"/],
    [{ spectralradius: 1 }, /"spectralRadius"/],
    [{ slow: (_t, y) => y }, /slow.*"explicit"/],
    [{ source: (_t, _y, out) => out.fill(1) }, /source.*looks like a term/],
    [{ rtol: 1e-9 }, /rtol: is an option/],
  ])('is refused if one was meant for the solver: %o', (field, message) => {
    expect(() => solve({ ...decay, ...field })).toThrow(message);
  });
});

it.each([
  [{ jacobian: () => [[-1]] }, /field of the problem/],
  [{ fast: { dense: true } }, /fast.dense.*outermost/],
  [{ t_eval: [1] }, /Did you mean "saveAt"\?/],
  [{ method: 'RK45' }, /Did you mean "dormand-prince5"\?/],
])('says what to write for the options %o', (options, message) => {
  expect(() => solve(decay, options)).toThrow(message);
});

it('does not see later changes to the problem or the options', async () => {
  const problem = { ...decay, tspan: [0, 1] };
  const options = { rtol: 1e-8, saveAt: [0.5, 1] };
  const expected = solve(problem, options);
  const pending = solveAsync(problem, options);
  const integrator = createIntegrator(problem, options);
  problem.tspan[1] = options.saveAt[0] = options.rtol = 0.1;
  integrator.resize([1]);
  expect(integrator.advanceTo(1)).toEqual(expected.final);
  expect((await pending).y).toEqual(expected.y);
});

it('gives the parts of a splitting methods that suit a tight tolerance', () => {
  const { rhs, ...start } = decay;
  const problem = { ...start, diffusion: rhs, reaction: rhs, cellSize: 1 };
  const { final, stats } = solve(problem, {
    method: 'strang',
    fixedStep: 0.25,
    rtol: 1e-10,
    atol: 1e-12,
  });
  expect(final[0]).toBeCloseTo(Math.exp(-2), 9);
  expect(stats.evaluations.diffusion + stats.evaluations.reaction).toBeLessThan(2000);
});

it('takes a mass matrix written like a Jacobian, unless it reads y', () => {
  const { final } = solve({ ...decay, mass: (_t, y, M) => M.set(y.length - 1, 0, 2) });
  expect(final[0]).toBeCloseTo(Math.exp(-0.5), 6);
  const mass = (_t, y, M) => M.set(0, 0, y[0]);
  expect(() => solve({ ...decay, mass })).toThrow(/cannot depend on y/);
});

it('refuses a matrix that is written as an array, and would stay zero', () => {
  const matrix = (_t, _y, G) => void (G[0] = -1);
  expect(() => solve({ y0: [1], tspan: [0, 1], matrix })).toThrow(/matrix.*set\(i, j, value\)/);
});

describe.each([1, -1])('a time that rounding puts outside the span, in direction %i', (sign) => {
  const problem = { ...decay, tspan: [0, sign * 0.3] };
  const end = sign * 3 * 0.1;
  const { final } = solve(problem);

  it('stands for its end', () => {
    const saveAt = [sign * (0.3 - 3 * 0.1), sign * 0.1, end];
    const solution = solve(problem, { saveAt, dense: true });
    expect(solution.t).toEqual(saveAt);
    expect([solution.y[0][0], solution.y[2], solution.at(end)]).toEqual([1, final, final]);
    const integrator = createIntegrator(problem);
    expect(integrator.advanceTo(end)).toEqual(final);
    expect(integrator.interpolate(end)).toEqual(final);
    expect(integrator.done).toBe(true);
  });

  it('is refused if it is more than rounding', () => {
    expect(() => solve(problem, { saveAt: [end + sign * 1e-12] })).toThrow(/outside/);
    const late = { ...decay, tspan: [1e12, 1e12 + sign] };
    expect(() => solve(late, { saveAt: [1e12 + sign * 1.01] })).toThrow(/outside/);
  });
});

describe('published forms of tables', () => {
  it('takes a pair that names its halves', () => {
    const method = { explicit: 'ars222-erk', implicit: 'ars222-dirk' };
    const problem = { y0: [1], tspan: [0, 1], explicit: decay.rhs, implicit: decay.rhs };
    expect([checkOrder(method).order, checkOrder('rk4').order]).toEqual([2, 4]);
    expect(solve(problem, { method, fixedStep: 0.1 }).final).toEqual(
      solve(problem, { method: 'ars222', fixedStep: 0.1 }).final,
    );
  });

  it('runs a symplectic table whose order holds for a linear drift, and no higher claim', () => {
    const { a, aHat } = getMethod('mclachlan4').table;
    const problem = { u0: [1], v0: [0], tspan: [0, 1], force: (_t, u) => [-u[0]] };
    const run = (order) => solve(problem, { method: { a, aHat, order }, fixedStep: 0.1 });
    expect(run(4).final[0]).toBeCloseTo(Math.cos(1), 6);
    expect(() => run(5)).toThrow(/attain order 4/);
  });

  it('points to the name of a method that has no table form', () => {
    expect(() => solve(decay, { method: { name: 'bdf', order: 5 } })).toThrow(/Pass its name/);
  });
});
