import fc from 'fast-check';
import { solve } from 'gnomon-ode';
import { singleRateControllers, soderlindController } from 'gnomon-ode/controllers';
import { roughPower } from '@gnomon-ode/controllers/internal';
import { expect, it } from 'vitest';

it('takes powers to six digits', () => {
  const logarithm = fc.double({ min: -300, max: 300, noNaN: true });
  const exponent = fc.double({ min: -1, max: 1, noNaN: true });
  fc.assert(
    fc.property(
      logarithm,
      exponent,
      (l, a) => Math.abs(roughPower(10 ** l, a) / (10 ** l) ** a - 1) < 1e-6,
    ),
    { seed: 1, numRuns: 2000 },
  );
});

// Gustafsson, 1991 and 1994; Söderlind, 2003.
it.each([
  ['i', [1, 0, 0, 0, 0]],
  ['pi', [0.8, -0.31, 0, 0, 0]],
  ['pid', [0.58, -0.21, 0.1, 0, 0]],
  ['gustafsson-explicit', [0.367 + 0.268, -0.268, 0, 0, 0]],
  ['gustafsson-implicit', [0.98 + 0.95, -0.95, 0, 1, 0]],
  ['h0321', [5 / 4, 1 / 2, -3 / 4, 1 / 4, 3 / 4]],
  ['h0211', [1 / 2, 1 / 2, 0, -1 / 2, 0]],
  ['h211', [1 / 4, 1 / 4, 0, -1 / 4, 0]],
  ['h312', [1 / 8, 1 / 4, 1 / 8, -3 / 8, -1 / 8]],
])('%s follows its formula, and acts as i without a history', (name, k) => {
  for (const controller of [singleRateControllers[name](), soderlindController(k)()]) {
    expect(controller.propose(1, 0.3, 3)).toBeCloseTo(0.3 ** -0.25, 5);
    controller.accept(-1, 0.2);
    controller.accept(-2, 0.7);
    const errors = 0.4 ** (-k[0] / 4) * 0.7 ** (-k[1] / 4) * 0.2 ** (-k[2] / 4);
    expect(controller.propose(-3, 0.4, 3)).toBeCloseTo(errors * 1.5 ** k[3] * 2 ** k[4], 5);
    controller.reset();
    expect(controller.propose(1, 0.3, 3)).toBeCloseTo(0.3 ** -0.25, 5);
  }
});

it('takes the smaller of the two Gustafsson rules for ImEx', () => {
  const controller = singleRateControllers['gustafsson-imex']();
  controller.accept(1, 0.7);
  const rule = (a, b) => 0.4 ** (-a / 4) * (0.4 / 0.7) ** (-b / 4);
  expect(controller.propose(2, 0.4, 3)).toBeCloseTo(rule(0.367, 0.268), 5);
  expect(controller.propose(0.5, 0.4, 3)).toBeCloseTo(0.5 * rule(0.95, 0.95), 5);
});

it('meets the tolerance with each controller, each in its own way', () => {
  const problem = { y0: [1 / 2], tspan: [-1, 10], rhs: (t, y) => [-2 * t * y[0] ** 2] };
  const runs = Object.keys(singleRateControllers).map((controller) =>
    solve(problem, { controller }),
  );
  for (const { final } of runs) expect(final[0] * 101).toBeCloseTo(1, 4);
  expect(new Set(runs.map(({ final }) => final[0])).size).toBe(runs.length);
});

// Gustafsson, 1994.
it('predictive follows a trend towards shorter steps, and no other', () => {
  const controller = singleRateControllers.predictive();
  const elementary = (error) => error ** -0.25;
  expect(controller.propose(1, 0.3, 3)).toBeCloseTo(elementary(0.3), 5);
  controller.accept(-2, 0.2);
  expect(controller.propose(-1, 0.4, 3)).toBeCloseTo(elementary(0.4) * 0.5 * elementary(2), 5);
  expect(controller.propose(-3, 0.4, 3)).toBeCloseTo(elementary(0.4), 5);
  expect(controller.propose(-1, 4, 3)).toBeCloseTo(elementary(4), 5);
  controller.reset();
  expect(controller.propose(-1, 0.4, 3)).toBeCloseTo(elementary(0.4), 5);
});
