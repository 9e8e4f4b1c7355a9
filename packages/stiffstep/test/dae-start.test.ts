import fc from 'fast-check';
import {
  getMethod,
  listMethods,
  createIntegrator,
  restoreIntegrator,
  solve,
  timeSeries,
} from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import {
  ADDER_REFERENCE,
  ADDER_STOPS,
  twoBitAdder,
} from '../../../examples/classic/two-bit-adder.js';
import { expectNear, failure, maxDifference, refusal } from '../../../tests/support/assertions.js';
import { knownDae, transistorAmplifier } from './problems.js';

const METHODS = ['auto', 'rodas5p', 'bdf', 'esdirk436l2sa'];
const initialize = 'algebraic';

/** The first row of the algebraic equations g(z) = 0, solved from a guess. */
const rootFrom = (guess, g, options = {}) =>
  solve(
    { y0: guess, tspan: [0, 1], mass: guess.map(() => 0), rhs: (_t, z) => g(z) },
    { initialize, ...options },
  ).y[0];

const diode = ([u]) => [(5 - u) / 10 - 1e-12 * Math.expm1(u / 0.026)];
const halved = { y0: [1, 0.5], tspan: [0, 2], mass: [1, 0], rhs: (_t, [x, z]) => [-z, z - x / 2] };
const dose = { when: (t) => t - 1, apply: (_t, y) => void (y[0] += 1) };

describe.each(METHODS)('%s', (method) => {
  it('follows a steep algebraic equation through a jump at a stop', () => {
    const rhs = (t, [, e]) => [
      -1e-4 * Math.sinh(e / 0.05),
      (t < 1 ? 0 : 5) - 0.1 * Math.sinh(e / 0.05),
    ];
    const { final } = solve(
      { y0: [1, 0], tspan: [0, 2], mass: [1, 0], rhs },
      { method, stopAt: [1] },
    );
    expect(maxDifference(final, [0.995, 0.05 * Math.asinh(50)])).toBeLessThan(1e-7);
  });

  it('saves the consistent start, and keeps the differential components exactly', () => {
    const { y, final } = solve({ ...knownDae.problem, y0: [1, 7] }, { method, initialize });
    expect(y[0][0]).toBe(1);
    expectNear(y[0][1], 2, 1e-8);
    expect(maxDifference(final, knownDae.exact(1))).toBeLessThan(1e-5);
  });

  it('solves the algebraic equations after an event', () => {
    const { t, y, final } = solve(halved, { method, events: [dose] });
    expectNear(final[0], Math.exp(-1) + Math.exp(-0.5), 1e-5);
    const after = y[t.findLastIndex((time) => time <= 1 + 1e-9)];
    expectNear(after[1], after[0] / 2, 1e-8);
    expect(after[0]).toBeGreaterThan(1.6);
  });

  it('sees only the inside of the span at its end', () => {
    const rhs = (t, [, z]) => [z, (t < 1 ? 0 : 1) - z];
    expect(solve({ y0: [0, 0], tspan: [0, 1], mass: [1, 0], rhs }, { method }).final[0]).toBe(0);
  });

  it('solves the algebraic equations after timed events, and after new parameters', () => {
    const rhs = (_t, [x, z], ydot, p) => {
      ydot[0] = -z;
      ydot[1] = z - p.rate * x;
    };
    const problem = { ...halved, tspan: [0, Infinity], params: { rate: 0.5 }, rhs };
    const events = [{ at: [0, 1], apply: dose.apply }];
    const integrator = createIntegrator(problem, { method, events });
    const x = 2 * Math.exp(-1) + Math.exp(-0.5);
    expectNear(integrator.advanceTo(2)[0], x, 1e-5);
    integrator.setParams({ rate: 2 });
    expectNear(integrator.y[1], 2 * x, 1e-4);
    expectNear(integrator.advanceTo(3)[0], x * Math.exp(-2), 1e-5);
  });

  it('follows the jumps of a time series', () => {
    const params = { inflow: timeSeries([0, 1, 2], [1, 8, 27], { between: 'hold' }) };
    const rhs = (t, [, z], ydot, p) => [z, z ** 3 - p.inflow(t)];
    const { final } = solve({ y0: [0, 1], tspan: [0, 3], mass: [1, 0], params, rhs }, { method });
    expect(maxDifference(final, [6, 3])).toBeLessThan(1e-6);
  });

  it.each([1e-9, 1])('takes a badly scaled regular matrix over a span of %f', (end) => {
    const rhs = (_t, [v, T]) => [(1 - v) / 1e3, 20 - T];
    const { final } = solve({ y0: [0, 20], tspan: [0, end], mass: [1e-12, 100], rhs }, { method });
    expectNear(final[0], -Math.expm1(-end / 1e-9), 1e-5);
  });

  it('does not take a fast differential component for an algebraic one', () => {
    const rhs = (_t, [v, T, z]) => [(1 - v) / 1e3, 20 - T, z - v];
    const problem = { y0: [0, 20, 3], tspan: [0, 1e3], mass: [1e-12, 100, 0], rhs };
    const { y } = solve(problem, { method, initialize, saveAt: [0, 1e-9] });
    expect(maxDifference(y[0], [0, 20, 0])).toBeLessThan(1e-11);
    expectNear(y[1][2], 1 - Math.exp(-1), 1e-5);
  });

  it('starts a floating capacitor beside a circuit that is a billion times faster', () => {
    const mass = [
      [1e-3, -1e-3, 0],
      [-1e-3, 1e-3, 0],
      [0, 0, 1e-9],
    ];
    const rhs = (_t, [a, b, c]) => [(1 - a) / 1e3, -b / 1e3, b - c];
    const { final } = solve({ y0: [0, 0, 0], tspan: [0, 2], mass, rhs }, { method, initialize });
    expectNear(final[2], Math.exp(-1) / 2, 1e-5);
  });

  it('is restored to the same bits after each of its first steps, and after an event', () => {
    const problem = { ...halved, y0: [1, 3] };
    const options = { method, initialize, events: [dose] };
    const whole = solve(problem, options);
    for (const steps of [0, 1, whole.t.findIndex((t) => t >= 1 - 1e-9)]) {
      const first = createIntegrator(problem, options);
      for (let i = 0; i < steps; i++) first.step();
      const second = restoreIntegrator(problem, first.checkpoint(), options);
      expect(second.advanceTo(2)).toEqual(whole.final);
    }
  });
});

describe('initialize', () => {
  it.each([0, 5, -20, 18])('finds the voltage of a diode from %f', (guess) => {
    expectNear(rootFrom([guess], diode)[0], 0.6964846, 1e-7);
  });

  it.each([
    [
      'a flat start',
      [0],
      ([u]) => [1e-3 - 1e-16 * Math.expm1(u / 0.026)],
      [0.026 * Math.log1p(1e13)],
    ],
    ['a singular Jacobian at the guess', [0], ([z]) => [z ** 3 - 8], [2]],
    ['a guess outside the domain', [0], ([z]) => [Math.log(z) + 3], [Math.exp(-3)]],
    ['a first step outside the domain', [100], ([z]) => [Math.log(z)], [1]],
    ['an infinite slope at the guess', [0], ([z]) => [Math.sqrt(z) - 3], [9]],
    ['a saturating function', [30], ([z]) => [Math.atan(z) - 0.5], [Math.tan(0.5)]],
    ['a curved valley', [-1.2, 1], ([a, b]) => [10 * (b - a * a), 1 - a], [1, 1]],
    [
      'very different units',
      [0, 0],
      ([p, c]) => [1e-20 * (p - 1e8), 1e15 * (c - 1e-12 * p)],
      [1e8, 1e-4],
    ],
  ])('copes with %s', (_name, guess, g, root) => {
    const found = rootFrom(guess, g);
    root.forEach((value, i) => expectNear(found[i] / value, 1, 1e-6));
  });

  it('keeps a solution at which the Jacobian is singular', () => {
    const rhs = (_t, [x, z]) => [-x, z * z * (z - 0.02)];
    const integrator = createIntegrator(
      { y0: [1, 0], tspan: [0, 1], mass: [1, 0], rhs },
      { initialize },
    );
    expect([...integrator.y]).toEqual([1, 0]);
  });

  it('keeps the charges of a matrix that is not diagonal', () => {
    const { problem } = transistorAmplifier;
    const shifts = [0.3, 0.3, 0, -2, -2, 0, 1, 1];
    const y0 = problem.y0.map((value, i) => value + shifts[i]);
    const integrator = createIntegrator({ ...problem, y0 }, { initialize, atol: 1e-12 });
    expect(maxDifference(integrator.y, problem.y0)).toBeLessThan(1e-7);
  });

  it.each(['gmres', 'band'])('works on a large system through %s', (linearSolver) => {
    // Heat flows between two ends whose temperatures obey z³ + z = 10.
    const n = 120;
    const isEnd = (i) => i === 0 || i === n - 1;
    const rhs = (_t, u, out) => {
      for (let i = 0; i < n; i++) {
        out[i] = isEnd(i) ? u[i] ** 3 + u[i] - 10 : 100 * (u[i - 1] - 2 * u[i] + u[i + 1]);
      }
    };
    const mass = Array.from({ length: n }, (_, i) => (isEnd(i) ? 0 : 1));
    const problem = { y0: mass.map(() => 0), tspan: [0, 1], mass, rhs, sparsity: { band: [1, 1] } };
    const { y } = createIntegrator(problem, { initialize, linearSolver });
    expect(
      maxDifference(
        y,
        mass.map((m) => 2 - 2 * m),
      ),
    ).toBeLessThan(1e-7);
  });

  it('applies to a reset, and backwards in time', () => {
    const integrator = createIntegrator({ ...halved, tspan: [2, 0] }, { initialize });
    integrator.reset(1, [4, 0]);
    expectNear(integrator.y[1], 2, 1e-8);
    expectNear(integrator.advanceTo(0)[0], 4 * Math.exp(0.5), 1e-5);
  });

  it('is suggested, with the true solution, where it is not set', () => {
    const { message } = refusal(() => rootFrom([0], diode, { initialize: undefined }), 'y0');
    expect(message).toMatch(/initialize: 'algebraic'.* about 0\.6964846\.$/);
  });

  it('says so if there is no solution, at the start or later', () => {
    expect(refusal(() => rootFrom([1], ([z]) => [z * z + 1]), 'y0').message).toMatch(/no solution/);
    const rhs = (t, [z]) => [z * z - (t < 1 ? 1 : -1)];
    const run = () => solve({ y0: [1], tspan: [0, 2], mass: [0], rhs }, { stopAt: [1] });
    expect(failure(run, /./).message).toMatch(/at t = 1\. .*no solution of the algebraic/);
  });
});

it('finds the rank of the mass matrix in any units', () => {
  const scale = fc.integer({ min: -20, max: 20 }).map((power) => 10 ** power);
  const scales = fc.tuple(scale, scale, scale);
  const regular = [
    [2, 1, 0],
    [1, 3, 1],
    [0, 1, 2],
  ];
  const singular = [
    [0.1, 0.2, 0.3],
    [0.4, 0.5, 0.6],
    [0.7, 0.8, 0.9],
  ];
  const property = fc.property(scales, scales, fc.boolean(), (rows, columns, isSingular) => {
    const mass = (isSingular ? singular : regular).map((row, i) =>
      row.map((entry, j) => rows[i] * entry * columns[j]),
    );
    const rhs = (_t, y) => rows.map((row, i) => -row * columns[i] * y[i]);
    const integrator = createIntegrator({ y0: [0, 0, 0], tspan: [0, 1], mass, rhs });
    integrator.step();
    expect(integrator.stats.switches[0]?.t === 0).toBe(isSingular);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

it('notices a small entry of the mass matrix that depends on t', () => {
  const mass = (t, M) => [1e-18 * (1 + t), 100].forEach((value, i) => M.set(i, i, value));
  const problem = { y0: [1, 1], tspan: [0, 1], mass, rhs: (_t, [a, b]) => [-1e-18 * a, -b] };
  refusal(() => solve(problem, { method: 'radau-iia5' }), 'mass');
});

it('refuses a diagonal of the wrong length or with a NaN', () => {
  refusal(() => solve({ ...halved, mass: [1] }), 'mass');
  refusal(() => solve({ ...halved, mass: [1, NaN] }), 'mass[1]');
});

const stifflyAccurate = listMethods().filter(({ family, name }) => {
  if (family !== 'dirk') return false;
  const { A, b } = getMethod(name).table;
  return b.at(-1) !== 0 && b.every((weight, j) => weight === A.at(-1)[j]);
});

describe.each(stifflyAccurate)('the stiffly accurate $name', ({ name, order, embeddedOrder }) => {
  const error = (options) =>
    maxDifference(solve(knownDae.problem, { method: name, ...options }).final, knownDae.exact(1));

  it('keeps its order on a DAE', () => {
    const [coarse, fine] = (order > 3 ? [0.1, 0.05] : [0.025, 0.0125]).map((fixedStep) =>
      error({ fixedStep, rtol: 1e-13, atol: 1e-13 }),
    );
    expect(Math.log2(coarse / fine)).toBeGreaterThan(order - 0.5);
  });

  it.runIf(embeddedOrder !== null)('controls the error of a DAE, between steps too', () => {
    const options = { method: name, rtol: 1e-5, atol: 1e-5, dense: true };
    const solution = solve(knownDae.problem, options);
    for (let t = 0.013; t < 1; t += 0.05) {
      expect(maxDifference(solution.at(t), knownDae.exact(t))).toBeLessThan(6e-4);
    }
    expect(solution.stats.steps).toBeLessThan(embeddedOrder > 2 ? 100 : 1000);
  });
});

it('solves the two-bit adder', () => {
  const options = { rtol: 1e-3, atol: 1e-3, stopAt: ADDER_STOPS, saveAt: 'end' };
  const { final, warnings } = solve(twoBitAdder(), options);
  for (const [i, value] of ADDER_REFERENCE)
    expectNear(final[i], value, 5e-3 * (1 + Math.abs(value)));
  expect(warnings).toEqual([]);
});
