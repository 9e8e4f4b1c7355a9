import { solve, type Problem, type Options, type StepperFactory } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import golden from './data/three-cells.json' with { type: 'json' };
import { accurate, distance, EXPLICIT, heat, METHODS, threeCells } from './support.js';

const TIGHT = { rtol: 1e-12, atol: 1e-12 };
const rms = (values: number[]) => Math.hypot(...values) / Math.sqrt(values.length);

describe.each(golden.cases)('$terms, $s stages, ell $ell, theta $theta', (reference) => {
  const problem = threeCells(reference);
  const stabilised = {
    stages: reference.s,
    variant: reference.ell === 2 ? 'plain' : 'damped',
  } as const;

  it('takes the steps of an independent implementation', () => {
    const { y } = solve(problem, { method: 'pirock', fixedStep: 0.05, stabilised, ...TIGHT });
    expect(distance(y[1], reference.y1)).toBeLessThan(1e-10);
    expect(distance(y[10], reference.y10)).toBeLessThan(1e-10);
  });

  // The advective estimate, with its power, decides under the loose tolerance only.
  it.each([1, 1e-12])('has its error estimate, with atol %d', (atol) => {
    let error = NaN;
    const method: StepperFactory = (context) => {
      const stepper = context.createStepper('pirock', { estimateError: true });
      return { order: 2, attempt: (...step) => (error = stepper.attempt(...step) as number) };
    };
    const nonlinear = { tolerance: 1e-14 / atol };
    solve(
      { ...problem, tspan: [0, 0.05] },
      { method, fixedStep: 0.05, stabilised, rtol: 0, atol, nonlinear },
    );
    const [d, a, r] = [reference.errD, reference.errA, reference.errR].map((e) => rms(e) / atol);
    expect(error / Math.max(d, a ** (2 / 3), r)).toBeCloseTo(1, 7);
  });
});

function observedOrder(problem: Problem, exact: ArrayLike<number>, options: Options) {
  const [coarse, fine] = [80, 160].map((steps) =>
    distance(solve(problem, { ...options, ...TIGHT, fixedStep: 0.5 / steps }).final, exact),
  );
  return Math.log2(coarse / fine);
}

const SHAPES = [
  { stages: 1 },
  ...[3, 5, 13].flatMap((stages) => [
    { stages },
    { stages, variant: 'damped' },
    { stages, variant: 'plain' },
  ]),
] as Options['stabilised'][];

describe('order, with every term nonlinear and dependent on t', () => {
  it.each(SHAPES)('is 2 for pirock with %o', (stabilised) => {
    expect(observedOrder(threeCells(), golden.exactAtHalf, { stabilised })).toBeCloseTo(2, 1);
  });

  it.each([
    ['D', 4, 2],
    ['DA', 4, 2],
    ['DR', 4, 2],
    ['D', 1, 3],
    ['DA', 1, 3],
    ['A', 1, 3],
    ['AR', 1, 2],
    ['R', 1, 2],
  ])('of the terms %s with %d stages is %d', (terms, stages, order) => {
    const problem = threeCells({ terms });
    const observed = observedOrder(problem, accurate(problem).final, {
      method: 'pirock',
      stabilised: { stages },
    });
    expect(observed).toBeCloseTo(order, 1);
  });

  it.each(['DAR', 'DR', 'AR', 'R'])('is at least 2 for irkc with the terms %s', (terms) => {
    const problem = threeCells({ terms });
    const exact = accurate(problem).final;
    for (const stages of [3, 4, 11]) {
      const order = observedOrder(problem, exact, { method: 'irkc', stabilised: { stages } });
      expect(order).toBeGreaterThan(1.9);
      if (terms === 'DAR') expect(order).toBeCloseTo(2, 1);
    }
  });

  it.each(EXPLICIT)('is as listed for %s', (method) => {
    for (const stages of [undefined, 3, 8]) {
      const order = observedOrder(threeCells(), golden.exactAtHalf, {
        method,
        stabilised: { stages },
      });
      expect(order).toBeCloseTo(method.endsWith('2') ? 2 : 1, 1);
    }
  });
});

describe('output between steps', () => {
  const cases = [
    ...SHAPES.map((stabilised) => ({ method: 'pirock', stabilised })),
    ...[2, 3, 9].flatMap((stages) =>
      ['rkc2', 'rkl2'].map((method) => ({ method, stabilised: { stages } })),
    ),
    { method: 'rock2', stabilised: { stages: 6 } },
    ...[3, 9].map((stages) => ({ method: 'irkc', stabilised: { stages } })),
  ];

  it.each(cases)('has a local error of third order with %o', (options) => {
    const [coarse, fine] = [1 / 400, 1 / 800].map((h) => {
      const problem = threeCells({ end: h });
      const { y } = solve(problem, { ...options, ...TIGHT, fixedStep: h, saveAt: [0.4 * h] });
      return distance(y[0], accurate(problem, [0.4 * h]).y[0]);
    });
    expect(Math.log2(coarse / fine)).toBeGreaterThan(2.85);
  });

  it('does not overshoot a transient that one step jumps', () => {
    const { y } = solve(
      { y0: [1], tspan: [0, 1], cellSize: 1, reaction: (_t, u) => [-1e9 * u[0]] },
      { method: 'pirock', fixedStep: 1, saveAt: [0.1, 0.3, 0.5, 0.7, 0.9] },
    );
    for (const [value] of y) expect(Math.abs(value - 0.5)).toBeLessThanOrEqual(0.5);
  });

  it('is as good as the steps under a very stiff reaction', () => {
    const problem = threeCells({ k: 1e9 });
    const { t, y, at } = solve(problem, { method: 'pirock', rtol: 1e-4, atol: 1e-4, dense: true });
    const later = t.findIndex((time) => time > 0.01);
    const ends = [...t.slice(later)];
    const middles = ends.map((time, i) => (time + t[later + i - 1]) / 2);
    const worst = (times: number[], states: Float64Array[]) =>
      Math.max(...accurate(problem, times).y.map((exact, i) => distance(states[i], exact)));
    expect(worst(middles, middles.map(at))).toBeLessThan(2 * worst(ends, y.slice(later)));
  });

  it.each(METHODS.slice(0, -1))('of %s does not magnify stiff modes', (method) => {
    const { y } = solve(heat(), { method, fixedStep: 0.1, saveAt: [0.02, 0.05, 0.08] });
    for (const state of y) expect(Math.max(...state.map(Math.abs))).toBeLessThan(1.5);
  });
});

describe('adaptive steps', () => {
  const exact = accurate(heat()).final;

  it.each(METHODS)('of %s follow the tolerance', (method) => {
    const [loose, tight] = [1e-3, 1e-5].map((tolerance) =>
      distance(solve(heat(), { method, rtol: tolerance, atol: tolerance }).final, exact),
    );
    expect(loose).toBeLessThan(0.02);
    expect(tight).toBeLessThan(loose / 5);
  });

  // The counts of ARKODE (SUNDIALS 7.5) on its example with varying stiffness.
  it.each([
    ['rkc2', 132007],
    ['rkl2', 142217],
  ])('of %s cost about what they do in ARKODE', (method, evaluations) => {
    const radius = (t: number) => 1e6 + 100 * Math.cos((Math.PI * (10 - t)) / 10);
    const { t, y, stats } = solve(
      {
        y0: [0],
        tspan: [0, 10],
        rhs: (time, u, out) =>
          void (out[0] = 1 / (1 + time ** 2) - radius(time) * (u[0] - Math.atan(time))),
        spectralRadius: radius,
      },
      { method, rtol: 1e-8, atol: 1e-8, saveAt: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10] },
    );
    expect(stats.evaluations.rhs).toBeLessThan(1.2 * evaluations);
    expect(
      distance(
        y.map(([u]) => u),
        t.map(Math.atan),
      ),
    ).toBeLessThan(1e-8);
  });
});
