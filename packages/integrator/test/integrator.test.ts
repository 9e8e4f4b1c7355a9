import { createIntegrator, IntegrationError, solve, solveAsync } from 'gnomon-ode';
import { singleRateControllers } from 'gnomon-ode/controllers';
import { explicitMethod, tsitouras5 } from 'gnomon-ode/erkstep';
import { createEngine } from 'gnomon-ode/integrator';
import { hermiteInterpolant } from '@gnomon-ode/integrator/internal';
import { plainSpace } from 'gnomon-ode/nvector';
import { describe, expect, it } from 'vitest';
import { expectNear, failure, refusal } from '../../../tests/support/assertions.js';

const decay = { y0: [1], tspan: [0, 1], rhs: (_t, y) => y.map((x) => -x) };
const oscillator = { y0: [1, 0], tspan: [0, 20], rhs: (_t, y) => [y[1], -y[0]] };

describe('an integrator', () => {
  it('takes the steps of solve, one at a time', () => {
    const integrator = createIntegrator(oscillator);
    const times = [integrator.t];
    while (integrator.step()) times.push(integrator.t);
    const run = solve(oscillator);
    expect(times).toEqual(run.t);
    expect(integrator.stats).toEqual(run.stats);
    const middle = (times.at(-1) + times.at(-2)) / 2;
    expectNear(integrator.interpolate(middle)[0], Math.cos(middle), 1e-4);
  });

  it('applies no event before the caller has reached it', () => {
    const applied = [];
    const events = [{ when: (t) => t - 0.5, apply: (t) => void applied.push(t) }];
    const integrator = createIntegrator(decay, { fixedStep: 1, events });
    integrator.advanceTo(0.4);
    expect(applied).toEqual([]);
    integrator.advanceTo(0.6);
    expect(applied).toEqual([0.5]);
  });

  it('goes on at another size, and counts on', () => {
    const integrator = createIntegrator(decay, { method: 'esdirk436l2sa', atol: [1e-9] });
    const [y] = integrator.advanceTo(0.5);
    const { steps } = integrator.stats;
    refusal(() => integrator.resize([y, 2]), 'atol');
    expect(integrator.y[0]).toBe(y);
    integrator.resize([y, 2], { options: { atol: 1e-9 } });
    const final = integrator.advanceTo(1);
    expect([...final]).toEqual([
      expect.closeTo(Math.exp(-1), 5),
      expect.closeTo(2 * Math.exp(-0.5), 5),
    ]);
    expect(integrator.stats.steps).toBeGreaterThan(steps);
  });

  it('can be reset after a failure, and not used after dispose', () => {
    const integrator = createIntegrator({ y0: [1], tspan: [0, 2], rhs: (_t, [y]) => [y * y] });
    failure(() => integrator.advanceTo(2), /./);
    integrator.reset(0, [-1]);
    expectNear(integrator.advanceTo(2)[0], -1 / 3, 1e-5);
    integrator.dispose();
    refusal(() => integrator.step(), 'integrator');
  });
});

describe('a run', () => {
  it('reports each step, and counts each call', () => {
    const seen = [];
    let calls = 0;
    const rhs = (t, y) => (calls++, oscillator.rhs(t, y));
    const options = { method: 'esdirk436l2sa', dense: true, onStep: (t) => seen.push(t) };
    const run = solve({ ...oscillator, rhs }, options);
    expect(seen).toEqual(run.t.slice(1));
    expect(run.stats.evaluations).toEqual({ rhs: calls });
  });

  it('keeps its output when it is cancelled', () => {
    const controller = new AbortController();
    const onStep = (t) => t > 5 && controller.abort('enough');
    const error = failure(
      () => solve(oscillator, { signal: controller.signal, onStep }),
      'aborted',
    );
    expect(error.cause).toBe('enough');
    expect(error.partial.t.at(-1)).toBe(error.t);
    expectNear(error.y[0], Math.cos(error.t), 1e-4);
  });

  it('lets timers run under solveAsync, with the result of solve', async () => {
    expect((await solveAsync(oscillator)).y).toEqual(solve(oscillator).y);
    const endless = { ...oscillator, tspan: [0, 1e12] };
    const options = { signal: AbortSignal.timeout(5), saveAt: 'end', maxSteps: Infinity };
    await expect(solveAsync(endless, options)).rejects.toThrow(IntegrationError);
  });

  it('keeps to the step limits', () => {
    const { t } = solve(oscillator, { initialStep: 1e-3, maxStep: 0.05 });
    expect(t[1]).toBe(1e-3);
    expect(Math.max(...t.slice(1).map((time, k) => time - t[k]))).toBeLessThan(0.05 + 1e-9);
    failure(() => solve(oscillator, { minStep: 2 }), 'step-too-small');
    refusal(() => solve(oscillator, { fixedStep: 1e-12 }), 'fixedStep');
  });

  it('stops at the output limit with what it has', () => {
    const error = failure(() => solve(oscillator, { maxOutputBytes: 10_000 }), 'output-limit');
    expect(error.partial.t.length).toBeGreaterThan(10);
  });

  it('sees a flight that starts on the root and ends within one step', () => {
    const throwUp = { y0: [0, 5], tspan: [0, 3], rhs: (_t, y) => [y[1], -10] };
    const run = solve(throwUp, {
      fixedStep: 3,
      events: [{ when: (_t, y) => y[0], terminal: true }],
    });
    expectNear(run.finalTime, 1, 1e-12);
  });

  it('takes the state that an event returns, and gives it at that time', () => {
    const events = [{ when: (_t, y) => y[0] - 0.5, apply: () => [1] }];
    const run = solve({ ...decay, tspan: [0, 3] }, { events, dense: true });
    expect(run.events.map(({ t }) => t / Math.LN2)).toEqual(
      [1, 2, 3, 4].map((k) => expect.closeTo(k, 4)),
    );
    expectNear(run.events[0].y[0], 0.5, 1e-12);
    expect(run.at(run.events[0].t)[0]).toBe(1);
  });

  it('keeps sign constraints that a free run breaks', () => {
    const fading = { y0: [1], tspan: [0, 100], rhs: (_t, [y]) => [-10 * y] };
    const lowest = (options) =>
      Math.min(
        ...solve(fading, { method: 'heun-euler2', atol: 1e-3, ...options }).y.flatMap(([y]) => y),
      );
    expect(lowest({ method: 'bogacki-shampine3' })).toBeLessThan(0);
    expect(lowest({ method: 'bogacki-shampine3', constraints: '>=0' })).toBeGreaterThanOrEqual(0);
    refusal(() => solve(fading, { constraints: ['<0'] }), 'y0');
    failure(() => solve({ ...fading, rhs: () => [-1] }, { constraints: '>0' }), 'constraint');
  });

  it.each(['rk4', 'ssprk33', 'esdirk436l2sa'])('conserves an invariant under %s', (method) => {
    const pendulum = { y0: [1.5, 0], tspan: [0, 50], rhs: (_t, [q, p]) => [p, -Math.sin(q)] };
    const invariant = ([q, p]) => (p * p) / 2 - Math.cos(q);
    const free = solve(pendulum, { method, fixedStep: 0.3 });
    const relaxed = solve(pendulum, { method, fixedStep: 0.3, invariant, dense: true });
    expect(Math.abs(invariant(free.final) + Math.cos(1.5))).toBeGreaterThan(1e-6);
    for (const y of relaxed.y) expectNear(invariant(y), -Math.cos(1.5), 1e-14);
    const exact = solve(pendulum, { method: 'dop853', rtol: 1e-11, saveAt: [33.3, 50] }).y;
    expectNear(relaxed.at(33.3)[0], exact[0][0], 0.01);
    expectNear(relaxed.final[0], exact[1][0], 0.01);
  });

  it('says what is wrong with a problem', () => {
    const f = decay.rhs;
    const span = { y0: [1], tspan: [0, 1] };
    refusal(() => solve(span), 'problem');
    refusal(() => solve({ ...decay, explicit: f }), 'rhs');
    refusal(() => solve({ ...span, implict: f }), 'implict');
    refusal(() => solve({ ...span, explicit: f, implicit: f, jacobian: f }), 'jacobian');
    refusal(() => solve({ ...span, reaction: f }), 'cellSize');
    refusal(() => solve({ ...span, rhs: (_t, y) => -y[0] }), 'rhs');
    refusal(() => solve({ ...decay, sparsity: { pattern: [[2]] } }), 'sparsity.pattern[0]');
    refusal(() => solve(decay, { linearSolver: 'dence' }), 'linearSolver');
    refusal(() => solve(undefined), 'problem');
    refusal(() => solve(decay, null), 'options');
  });

  it('needs no container', () => {
    const parts = {
      method: explicitMethod(tsitouras5),
      controller: singleRateControllers.i,
      vectors: plainSpace,
    };
    expectNear(createEngine().solve(decay, parts).final[0], Math.exp(-1), 1e-6);
    refusal(() => createEngine().solve(decay, { ...parts, method: 'tsitouras5' }), 'method');
  });
});

it.each([3, 4, 5, 6, 7, 8, 9, 10, 11, 12])(
  'Hermite degree %i is exact for its polynomials',
  (degree) => {
    const rhs = (t, _y, out) => void (out[0] = degree * t ** (degree - 1));
    const interpolant = hermiteInterpolant({ space: plainSpace(1), rhs }, { degree });
    interpolant.prepare(-0.5, 1.5, Float64Array.of((-0.5) ** degree), Float64Array.of(1));
    const out = new Float64Array(1);
    for (const theta of [0.1, 0.5, 0.8]) {
      interpolant.evaluate(theta, out);
      expectNear(out[0], (1.5 * theta - 0.5) ** degree, 1e-11);
    }
  },
);
