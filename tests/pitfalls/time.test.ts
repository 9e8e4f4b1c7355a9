import { describe, expect, it } from 'vitest';
import { expectNear, failure } from '../support/assertions.js';
import { decay, families, scalar } from '../support/families.js';

describe.each(families)('time, under $name', ({ solve }) => {
  it('goes backwards, with limits, stops, outputs and events', () => {
    const backward = { ...decay, tspan: [1, 0] };
    const events = [{ when: (_t, y) => y[0] - 2, direction: 1 }];
    const run = solve(backward, { rtol: 1e-7, maxStep: 0.1, stopAt: [0.25], events });
    expectNear(run.final[0], Math.E, 1e-4);
    expect(run.t).toContain(0.25);
    expect(Math.max(...run.t.slice(1).map((t, i) => run.t[i] - t))).toBeLessThan(0.1 + 1e-9);
    expect(run.events).toHaveLength(1);
    expectNear(run.events[0].t, 1 - Math.LN2, 1e-4);
    const sampled = solve(backward, { saveAt: [1, 0.6, 0] });
    expect(sampled.t).toEqual([1, 0.6, 0]);
    expectNear(sampled.y[1][0], Math.exp(0.4), 1e-4);
  });

  it('returns the initial state for an empty span', () => {
    const run = solve({ ...decay, tspan: [2, 2] });
    expect(run.t).toEqual([2]);
    expect(run.final[0]).toBe(1);
    expect(run.stats.steps).toBe(0);
  });

  it('never evaluates beyond a short span', () => {
    const guarded = (t, y) => {
      if (t > 1e-9 || t < 0) throw new Error(`called at ${t}`);
      return -y;
    };
    expectNear(solve(scalar(guarded, 1, [0, 1e-9]), { dense: true }).final[0], 1 - 1e-9, 1e-12);
  });

  it('has no absolute scale of time', () => {
    const unit = solve(decay);
    for (const rate of [2 ** 40, 2 ** -40]) {
      const scaled = solve(scalar((_t, y) => -rate * y, 1, [0, 1 / rate]));
      expectNear(scaled.final[0], Math.exp(-1), 1e-4);
      expectNear(scaled.stats.steps, unit.stats.steps, 1);
    }
  });

  it('fails when t + h is t', () => {
    failure(
      () => solve({ ...decay, tspan: [1e16, 1e16 + 8] }, { fixedStep: 0.5 }),
      'step-too-small',
    );
  });

  it('does not drift with fixed steps', () => {
    const tenths = solve(decay, { fixedStep: 0.1 });
    expect(tenths.stats.steps).toBe(10);
    expect(tenths.t.at(-1)).toBe(1);
    const { t } = solve(decay, { fixedStep: 0.3 });
    expect(t).toEqual([0, 0.3, 0.6, 3 * 0.3, 1]);
  });

  it('passes close stops, which do not shrink the next step', () => {
    const close = solve(decay, { stopAt: [0.3, 0.1 + 0.2] });
    expect(close.t).toEqual(expect.arrayContaining([0.3, 0.1 + 0.2]));
    expectNear(close.final[0], Math.exp(-1), 1e-4);
    const once = solve(decay, { stopAt: [0.3] });
    const twice = solve(decay, { stopAt: [0.3, 0.3 + 1e-9] });
    const stepAfter = (run, stop) => run.t[run.t.indexOf(stop) + 1] - stop;
    expect(stepAfter(twice, 0.3 + 1e-9)).toBeGreaterThan(0.9 * stepAfter(once, 0.3));
  });

  it('delivers an output and a stop of one step in order', () => {
    const run = solve(
      { ...decay, tspan: [0, 2] },
      { fixedStep: 0.5, stopAt: [1], saveAt: [0.9, 1] },
    );
    expect(run.t).toEqual([0.9, 1]);
    expectNear(run.y[0][0], Math.exp(-0.9), 0.03);
    expectNear(run.y[1][0], Math.exp(-1), 0.03);
  });

  it.each([
    ['t >= 1', (t) => (t >= 1 ? 1 : 0)],
    ['t > 1', (t) => (t > 1 ? 1 : 0)],
  ])('shows each side of a stop only its own branch of %s', (_name, step) => {
    for (const fixedStep of [undefined, 0.25]) {
      const { y } = solve(scalar(step, 0, [0, 2]), { stopAt: [1], saveAt: [1, 2], fixedStep });
      expectNear(y[0][0], 0, 1e-14);
      expectNear(y[1][0], 1, 1e-12);
    }
  });

  it('sees a narrow pulse whose edges are declared', () => {
    const pulse = scalar((t) => (t >= 5 && t < 5.001 ? 1000 : 0), 0, [0, 10]);
    expectNear(solve(pulse, { stopAt: [5, 5.001] }).final[0], 1, 1e-9);
  });
});
