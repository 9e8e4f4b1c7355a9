import { describe, expect, it } from 'vitest';
import { expectNear, failure } from '../support/assertions.js';
import { decay, families } from '../support/families.js';

const at = (time, more = {}) => ({ when: (t) => t - time, ...more });
const fired = (run) => run.events.map(({ index }) => index);

describe.each(families)('events, under $name', ({ solve, create }) => {
  it.each([undefined, 0.1])('ignores a root at the start, with fixedStep %s', (fixedStep) => {
    expect(solve(decay, { fixedStep, events: [{ when: (_t, y) => y[0] - 1 }] }).events).toEqual([]);
  });

  it('does not fire again on resuming from a root', () => {
    const integrator = create(decay, { events: [{ when: (_t, y) => y[0] - 0.5, terminal: true }] });
    integrator.advanceTo(1);
    expectNear(integrator.t, Math.LN2, 1e-4);
    expect(integrator.done).toBe(true);
    integrator.reset(integrator.t, integrator.y);
    integrator.advanceTo(1);
    expect(integrator.t).toBe(1);
    expect(integrator.events).toHaveLength(1);
  });

  it('orders two roots of one step, and stops at a terminal one', () => {
    expect(fired(solve(decay, { fixedStep: 1, events: [at(0.6), at(0.4)] }))).toEqual([1, 0]);
    const run = solve(decay, { fixedStep: 1, events: [at(0.6), at(0.4, { terminal: true })] });
    expect(fired(run)).toEqual([1]);
    expectNear(run.finalTime, 0.4, 1e-14);
    expect(run.t.at(-1)).toBe(run.finalTime);
  });

  it('reports two roots at one instant once each', () => {
    const run = solve(decay, { events: [at(0.5), at(0.5)] });
    expect(fired(run)).toEqual([0, 1]);
    expect(run.finalTime).toBe(1);
  });

  it('finds two crossings of one function with a short maxStep', () => {
    const when = (t) => (t - 0.4) * (t - 0.6);
    const { events } = solve(decay, { maxStep: 0.1, events: [{ when }] });
    expect(events.map(({ t }) => t)).toEqual([expect.closeTo(0.4, 12), expect.closeTo(0.6, 12)]);
    const rising = solve(decay, { maxStep: 0.1, events: [{ when, direction: 1 }] });
    expect(rising.events.map(({ t }) => t)).toEqual([expect.closeTo(0.6, 12)]);
  });

  it.each([undefined, () => undefined])('fires once on the end of a step', (apply) => {
    const run = solve(decay, { fixedStep: 0.25, dense: true, events: [at(0.5, { apply })] });
    expect(run.events.map(({ t }) => t)).toEqual([0.5]);
    expect(run.t).toEqual([0, 0.25, 0.5, 0.75, 1]);
    expect(run.at(0.5)).toEqual(run.y[2]);
  });

  it('keeps watching a function that jumps across zero', () => {
    const { events } = solve(decay, {
      maxStep: 0.1,
      events: [{ when: (t) => Math.sign(Math.cos(10 * t)) }],
    });
    expect(events.map(({ t }) => (10 * t) / Math.PI)).toEqual(
      [0.5, 1.5, 2.5].map((x) => expect.closeTo(x, 10)),
    );
  });

  it('finds the root of tiny values', () => {
    const { events } = solve(decay, { events: [{ when: (t) => 1e-200 * (t - 0.3) }] });
    expect(events.map(({ t }) => t)).toEqual([expect.closeTo(0.3, 13)]);
  });

  it('returns a terminal event that comes before any output', () => {
    const events = [at(0.2, { terminal: true })];
    const run = solve({ ...decay, tspan: [0, 2] }, { saveAt: [1, 2], events });
    expect(run.t).toEqual([]);
    expectNear(run.events[0].t, 0.2, 1e-14);
    expectNear(run.final[0], Math.exp(-0.2), 1e-4);
  });

  it.each([
    [-1, 0],
    [0, 0],
    [-1, 5],
  ])('fails where bounces pile up, in direction %i on a floor at %i', (direction, floor) => {
    const rhs = (_t, y, ydot) => ydot.set([y[1], -10]);
    const apply = (_t, y) => void (y[1] *= -0.5);
    const events = [{ when: (_t, y) => y[0] - floor, direction, apply }];
    const ball = { y0: [floor + 1, 0], tspan: [0, 3], rhs };
    const error = failure(() => solve(ball, { events, rtol: 1e-8 }), 'event-accumulation');
    expectNear(error.t, 3 * Math.sqrt(0.2), 1e-3);
    expectNear(error.y[0], floor, 1e-6);
    expectNear(error.partial.events[1].t, 2 * Math.sqrt(0.2), 1e-4);
  });
});
