import fc from 'fast-check';
import { getMethod, IntegrationError, RetryStep } from 'gnomon-ode';
import { denseSolver } from 'gnomon-ode/linsol';
import { expect, it } from 'vitest';
import { families } from '../support/families.js';

const exact = (t) => [1 / (1 + t * t), 2 + Math.sin(3 * t)];
const RTOL = 1e-4;
/** In tolerances. */
const ALLOWED = 30;

const problem = {
  y0: exact(0),
  tspan: [0, 1],
  rhs: (t, y, ydot) => {
    ydot[0] = -2 * t * y[0] * y[0];
    ydot[1] = -20 * y[0] * (y[1] - 2 - Math.sin(3 * t)) + 3 * Math.cos(3 * t);
  },
  jacobian: (t, y, J) => {
    J.set(0, 0, -4 * t * y[0]);
    J.set(1, 0, -20 * (y[1] - 2 - Math.sin(3 * t)));
    J.set(1, 1, -20 * y[0]);
  },
};

const retry = () => {
  throw new RetryStep();
};

/** Each site wraps a part so that it goes wrong, in one of three ways, whenever `strikes` says. */
const sites = {
  term: (strikes, way) => ({
    rhs: (t, y, ydot) => {
      problem.rhs(t, y, ydot);
      if (strikes()) ydot[way % 2] = way === 2 ? retry() : [NaN, Infinity][way];
    },
  }),
  jacobian: (strikes, way) => ({
    jacobian: (t, y, J) => {
      problem.jacobian(t, y, J);
      if (strikes()) J.set(1, way % 2, way === 2 ? retry() : [NaN, -Infinity][way]);
    },
  }),
  linearSolver: (strikes, way) => ({
    options: {
      linearSolver: (context) => {
        const solver = denseSolver(context);
        const [factor, solveWith] = [solver.factor.bind(solver), solver.solve.bind(solver)];
        solver.factor = (...args) => (way === 0 && strikes() ? 'singular-matrix' : factor(...args));
        solver.solve = (b, tolerance) => {
          if (way === 0 || !strikes()) return solveWith(b, tolerance);
          // A solver that says that it failed may leave any numbers behind.
          context.space.fill(b, way === 1 ? 7 : NaN);
          return way === 1 ? 'linear-solver' : undefined;
        };
        return solver;
      },
    },
  }),
  innerIntegrator: (strikes, way) => {
    const method = (context) => {
      const stepper = getMethod('bogacki-shampine3').create(context);
      const attempt = stepper.attempt.bind(stepper);
      stepper.attempt = (t, h, y, yNew) => {
        const error = attempt(t, h, y, yNew);
        if (!strikes()) return error;
        context.space.fill(yNew, way === 0 ? NaN : 7);
        return [error, NaN, 'nonlinear-solver'][way];
      };
      return stepper;
    };
    return { options: { fast: { method }, parts: [{ method }, { method }] } };
  },
};

function run(family, site: string, strikes: () => boolean, way: number, options) {
  const { options: faulty, ...changes } = sites[site](strikes, way);
  // These two are posed in forms that have no use for a Jacobian.
  const unused = /^(semi|pirk)/.test(family.name) ? { jacobian: undefined } : {};
  return family.solve(
    { ...problem, ...changes, ...unused },
    { rtol: RTOL, atol: 1e-7, ...options, ...faulty },
  );
}

function errorOf(t: number, y: Float64Array): number {
  return Math.max(...exact(t).map((value, i) => Math.abs(y[i] / value - 1))) / RTOL;
}

const modes = [
  {},
  { saveAt: [0.2, 0.45, 0.9] },
  { events: [{ when: (_t, y) => y[0] - 0.8 }] },
  { fixedStep: 0.01 },
];

/** Each way to run each family, with the sites that it reaches and their numbers of calls. */
const targets = families.flatMap((family) =>
  modes.flatMap((options) =>
    Object.keys(sites).flatMap((site) =>
      [0, 1, 2].flatMap((way) => {
        let calls = 0;
        run(family, site, () => ++calls < 0, way, options);
        return calls > 0 ? [{ family, site, way, options, calls }] : [];
      }),
    ),
  ),
);

/** Runs with one fault. It throws unless the outcome is a right answer or a typed failure. */
function inject({ target: { family, site, way, options, calls }, moment, lasts }) {
  let since = -(moment % calls) - 1;
  const strikes = () => ++since >= 0 && since < lasts;
  let solution;
  let outcome = 'solved';
  try {
    solution = run(family, site, strikes, way, options);
    expect(solution.finalTime).toBe(1);
  } catch (error) {
    if (!(error instanceof IntegrationError)) throw error;
    solution = error.partial;
    expect([solution.finalTime, solution.final]).toEqual([error.t, error.y]);
    outcome = 'failed';
  }
  expect(since, 'the fault never struck').toBeGreaterThanOrEqual(0);
  const { t, y, finalTime, final, events } = solution;
  const errors = t.map((time, k) => errorOf(time, y[k]));
  const atEvents = events.map((event) => errorOf(event.t, event.y));
  expect(Math.max(errorOf(finalTime, final), ...errors, ...atEvents)).toBeLessThan(ALLOWED);
  if (options.events && finalTime > 0.51) expect(events.length).toBe(1);
  return outcome;
}

it.each([
  ['term', 4000],
  ['jacobian', 2000],
  ['linearSolver', 2000],
  ['innerIntegrator', 2000],
])('a failing %s, %d times, gives a right answer or the last good state', (site, numRuns) => {
  const faults = fc.record({
    target: fc.noBias(fc.constantFrom(...targets.filter((target) => target.site === site))),
    moment: fc.oneof(fc.nat(20), fc.noBias(fc.nat(2 ** 20))),
    lasts: fc.constantFrom(1, 1, 2, 7, Infinity),
  });
  const outcomes = { solved: 0, failed: 0 };
  const wrong = {};
  for (const fault of fc.sample(faults, { seed: Number(process.env.SEED ?? 4), numRuns })) {
    try {
      outcomes[inject(fault)]++;
    } catch (error) {
      const { target, moment, lasts } = fault;
      const where = `${target.family.name} ${Object.keys(target.options)}`;
      wrong[where] ??=
        `call ${moment % target.calls} for ${lasts}, way ${target.way}: ${error.message}`;
    }
  }
  expect(Object.entries(wrong).join('\n')).toBe('');
  expect(Math.min(outcomes.solved, outcomes.failed)).toBeGreaterThan(numRuns / 20);
});
