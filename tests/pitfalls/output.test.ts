import { describe, expect, it } from 'vitest';
import { expectNear, refusal } from '../support/assertions.js';
import { decay, families, scalar } from '../support/families.js';

describe.each(families)('output, under $name', ({ solve, create }) => {
  it('never extrapolates', () => {
    refusal(() => solve(decay, { saveAt: [1.5] }), 'saveAt');
    refusal(() => solve(decay, { dense: true }).at(1.5), 't');
    refusal(() => create(decay).advanceTo(1.5), 't');
    refusal(() => create(decay).interpolate(0.5), 't');
  });

  it('refuses unsorted times, and returns exactly the sorted ones', () => {
    const long = { ...decay, tspan: [0, 10] };
    refusal(() => solve(long, { saveAt: [0.5, 10, 2] }), 'saveAt[2]');
    expect(solve(long, { saveAt: [0, 0.5, 2, 2, 10] }).t).toEqual([0, 0.5, 2, 2, 10]);
  });

  it.each([undefined, 0.07])('takes the same steps however it is looked at (%s)', (fixedStep) => {
    const problem = scalar((t, y) => Math.sin(3 * t) - y * y, 1, [0, 1]);
    const plain = solve(problem, { fixedStep, saveAt: [0, 1] });
    const saveAt = Array.from({ length: 2000 }, (_, i) => i / 1999);
    const events = [{ when: (t) => Math.cos(20 * t) }];
    const watched = solve(problem, { fixedStep, saveAt, dense: true, events });
    expect(watched.stats.steps).toBe(plain.stats.steps);
    expect(watched.final).toEqual(plain.final);
    const integrator = create(problem, { fixedStep });
    for (const k of [300, 301, 1500]) expect(integrator.advanceTo(saveAt[k])).toEqual(watched.y[k]);
    expect(integrator.advanceTo(1)).toEqual(plain.final);
  });

  it('is about as accurate between steps as at them', () => {
    const exact = (t) => 1 / (1 + t * t);
    const run = solve(
      scalar((t, y) => -2 * t * y * y, 1, [0, 3]),
      { dense: true, rtol: 1e-8 },
    );
    const atSteps = Math.max(...run.t.map((t, k) => Math.abs(run.y[k][0] - exact(t))));
    for (let t = 0; t < 3; t += 0.01) expectNear(run.at(t)[0], exact(t), 5 * atSteps + 1e-7);
  });
});
