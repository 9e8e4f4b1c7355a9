import fc from 'fast-check';
import { createIntegrator, restoreIntegrator, timeSeries } from 'gnomon-ode';
import { expect, it } from 'vitest';
import { expectNear } from '../support/assertions.js';
import { model, solvers } from '../support/models.js';

// Every model is y' = input(t) − k y from zero, so each piece of the input adds a closed form.
const END = 100;
const uniform = (min, max) => fc.noBias(fc.nat(1e6)).map((n) => min + ((max - min) * n) / 1e6);
const setting = {
  solver: fc.constantFrom(...solvers),
  k: uniform(0.001, 0.2),
  pause: uniform(0, END),
};
const samples = fc
  .uniqueArray(fc.tuple(uniform(0, END), uniform(0, 5)), {
    minLength: 2,
    maxLength: 12,
    selector: ([t]) => t,
  })
  .map((pairs) => pairs.toSorted(([a], [b]) => a - b));

/** What an input that goes linearly from `u` at the time a to `v` at b leaves at the end. */
function ramp(k, a, b, u, v = u) {
  if (a >= b) return 0;
  const x = k * (b - a);
  const rising = x < 1e-3 ? 1 / 2 - x / 6 + x ** 2 / 24 : (x + Math.expm1(-x)) / x ** 2;
  return Math.exp(-k * (END - b)) * (b - a) * ((-u * Math.expm1(-x)) / x + (v - u) * rising);
}

/** Solves straight through and across a checkpoint at `pause`, which must agree to the bit. */
function expectSolution({ solver: { pose, method }, k, pause }, input, params, events, exact) {
  const problem = () =>
    pose(model([0], [0, END], (t, y, p) => [input(t, p) - k * y[0]], { params: params() }));
  const options = { method, events, rtol: 1e-5, atol: 1e-6 };
  const first = createIntegrator(problem(), options);
  first.advanceTo(pause);
  const second = restoreIntegrator(problem(), first.checkpoint(), options);
  expect(second.advanceTo(END)).toEqual(first.advanceTo(END));
  expect([second.events, second.stats, second.warnings]).toEqual([first.events, first.stats, []]);
  expectNear(first.y[0], exact, 2e-3 * (exact + 0.1));
}

const holds = (arbitraries, body) =>
  fc.assert(fc.property(fc.record({ ...setting, ...arbitraries }), body), {
    seed: 14,
    numRuns: 40,
  });

it('gives any schedule of doses', () => {
  holds({ doses: samples, every: uniform(7, 60), from: uniform(-20, 50) }, (run) => {
    const { doses, every, from, k } = run;
    const add = (amount) => (_t, y) => void (y[0] += amount);
    const events = [
      ...doses.map(([at, amount]) => ({ at, apply: add(amount) })),
      { every, from, apply: add(1) },
    ];
    const regular = Array.from({ length: 20 }, (_, j) => [from + j * every, 1]).filter(
      ([t]) => t >= 0 && t <= END,
    );
    const exact = [...doses, ...regular].reduce(
      (sum, [t, amount]) => sum + amount * Math.exp(-k * (END - t)),
      0,
    );
    expectSolution(
      run,
      () => 0,
      () => undefined,
      events,
      exact,
    );
  });
});

it('follows any train of pulses that events on roots switch', () => {
  holds({ period: uniform(6, 40), duty: uniform(0.01, 0.9) }, (run) => {
    const { period, duty, k } = run;
    // The pulses are centred half a period after each multiple of the period.
    const when = (t) => -Math.cos((2 * Math.PI * t) / period) - Math.cos(Math.PI * duty);
    const events = [1, -1].map((direction) => ({
      when,
      direction,
      apply: (_t, _y, p) => void (p.on = Number(direction > 0)),
    }));
    let exact = 0;
    for (let centre = period / 2; centre < END + period; centre += period) {
      exact += ramp(
        k,
        centre - (duty * period) / 2,
        Math.min(END, centre + (duty * period) / 2),
        1,
      );
    }
    expectSolution(
      run,
      (_t, p) => p.on,
      () => ({ on: 0 }),
      events,
      exact,
    );
  });
});

it('follows any piecewise forcing', () => {
  holds({ points: samples, kind: fc.constantFrom('hold', 'linear') }, (run) => {
    const { points, kind, k } = run;
    const [times, values] = [0, 1].map((column) => points.map((point) => point[column]));
    const knots = [[0, values[0]], ...points, [END, values.at(-1)]];
    const exact = knots
      .slice(1)
      .reduce(
        (sum, [b, v], j) =>
          sum + ramp(k, knots[j][0], b, knots[j][1], kind === 'hold' ? undefined : v),
        0,
      );
    expectSolution(
      run,
      (t, p) => p.feed(t),
      () => ({ feed: timeSeries(times, values, { between: kind }) }),
      undefined,
      exact,
    );
  });
});
