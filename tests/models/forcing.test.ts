import { solve, timeSeries } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { expectNear, failure, refusal } from '../support/assertions.js';
import { codes, model, quiet, solvers } from '../support/models.js';

/** Rain in about a tenth of the hours, and the exact level of a store that leaks 1% an hour. */
function rainfall(count) {
  const hours = Array.from({ length: count }, (_, k) => k);
  const rain = hours.map((k) => ((k * k * 7 + k * 13) % 101 < 10 ? 1 + (k % 7) : 0));
  const level = rain.reduce((y, r) => y * Math.exp(-0.01) - 100 * r * Math.expm1(-0.01), 0);
  return { series: timeSeries(hours, rain, { between: 'hold' }), level };
}

describe.each(solvers)('forcing, under $name', ({ name, solve, create }) => {
  it('zeroes the output of a term at every call', () => {
    const rhs = (t, _y, ydot) => void (t < 1 && (ydot[0] = 1));
    expectNear(solve({ y0: [0], tspan: [0, 2], rhs }).final[0], 1, 1e-3);
  });

  it('misses no pulse longer than a tenth of the span', () => {
    for (const [start, length] of [
      [40, 30],
      [50, 30],
      [55, 30],
      [60, 30],
      [13.7, 10.1],
      [71, 10.1],
      [88, 10.1],
    ]) {
      const pulse = model([0], [0, 100], (t) => [t > start && t < start + length ? 1 : 0]);
      expectNear(solve(pulse).final[0], length, 0.02);
    }
  });

  it('sees every hour of measured rain', () => {
    const count = name === 'the default' ? 8760 : 500;
    const { series, level } = rainfall(count);
    const store = model([0], [0, count], (t, y, p) => [p.rain(t) - 0.01 * y[0]], {
      params: { rain: series },
    });
    const run = solve(store, { saveAt: 'end' });
    expectNear(run.final[0], level, 1e-4 * level);
    expect(run.warnings).toEqual([]);
  });

  it('acts on setParams at once', () => {
    const params = { inflow: 0 };
    const integrator = create(model([0], [0, 1000], (_t, _y, p) => [p.inflow], { params }));
    integrator.advanceTo(10);
    integrator.setParams({ inflow: 1 });
    expect(integrator.t).toBe(10);
    expectNear(integrator.advanceTo(20)[0], 10, 1e-6);
    expect(params.inflow).toBe(0);
  });

  it('passes a jump that no step above the rounding of t can', () => {
    const late = model([0], [0, 2e6], (t, [a]) => [(t > 1e6 ? 100 : 0) - a / 6e4]);
    expectNear(solve(late).final[0], -6e6 * Math.expm1(-1e6 / 6e4), 60);
  });

  it('follows a neuron through spikes that are briefer than the rounding of t', () => {
    // The adaptive exponential integrate-and-fire model (Brette and Gerstner, 2005). LSODA gives the times.
    const neuron = model([-70, 0], [0, 500], (_t, [v, w]) => [
      (-30 * (v + 70) + 60 * Math.exp((v + 50) / 2) - w + 900) / 280,
      (4 * (v + 70) - w) / 140,
    ]);
    const apply = (_t, y) => void ([y[0], y[1]] = [-70, y[1] + 80]);
    const run = solve(neuron, { events: [{ when: (_t, y) => y[0] - 20, apply }], rtol: 1e-5 });
    expect(run.events).toHaveLength(14);
    expectNear(run.events[13].t, 489.1814, 0.5);
    for (const { y } of run.events) expectNear(y[0], 20, 1e-3);
    expect(run.t.every((t, k) => k === 0 || t > run.t[k - 1])).toBe(true);
  });

  it('starts with steps far below the rounding of t', () => {
    const run = solve(
      model([1e5], [1, 2], (_t, y) => [1e45 / y[0]]),
      { rtol: 1e-5 },
    );
    expectNear(run.final[0] / Math.sqrt(2e45), 1, 1e-3);
  });

  it('still fails at a pole in time', () => {
    for (const rate of [(t) => 1 / Math.cos(t) ** 2, Math.tan]) {
      const error = failure(
        () =>
          solve(
            model([0], [0, 2], (t) => [rate(t)]),
            { rtol: 1e-5 },
          ),
        /./,
      );
      expectNear(error.t, Math.PI / 2, 1e-6);
    }
  });

  it('sticks under dry friction, or names the chatter quickly', () => {
    const block = model([10, 0], [0, 30], (_t, [x, v]) => [v, -x - 1.5 * Math.sign(v)]);
    let run;
    try {
      run = solve(block, { saveAt: 'end' });
    } catch (error) {
      expect([error.code, error.message]).toEqual([
        'chatter',
        expect.stringContaining('component 1'),
      ]);
      expect(error.partial.stats.steps).toBeLessThan(30_000);
      run = error.partial;
    }
    expectNear(run.final[0], -1, 5e-3);
  });
});

describe('time far from zero', () => {
  it('takes any number of steps below the rounding of t while the time moves on', () => {
    const tspan = [1.7e9, 1.7e9 + 0.01];
    const ringing = model([1, 0], tspan, (_t, [x, v]) => [1e5 * v, -1e5 * x]);
    const { final, stats } = solve(ringing, {
      method: 'bogacki-shampine3',
      rtol: 1e-8,
      saveAt: 'end',
    });
    expect(stats.steps).toBeGreaterThan(50_000);
    expectNear(final[0], Math.cos(1e5 * (tspan[1] - tspan[0])), 1e-3);
  });

  it('loses no time where doubles lie 2 apart', () => {
    const run = solve(
      model([1], [1e16, 1e16 + 8], (_t, y) => [-y[0]]),
      { atol: 1e-12 },
    );
    expectNear(run.final[0] / Math.exp(-8), 1, 1e-4);
  });
});

describe('a time series', () => {
  const [t, values] = [
    [0, 1, 3, 4],
    [2, 4, 4, 0],
  ];

  it('holds, joins or smoothly joins its samples, and keeps its end values', () => {
    const at = (between) => [-1, 0, 0.5, 1, 2, 3.5, 4, 9].map(timeSeries(t, values, { between }));
    expect(at('hold')).toEqual([2, 2, 2, 4, 4, 4, 0, 0]);
    expect(at(undefined)).toEqual([2, 2, 3, 4, 4, 2, 0, 0]);
    // The end slopes are 8/3 and -16/3, and the inner ones zero.
    expect(at('cubic')).toEqual(
      [2, 2, 3 + 1 / 3, 4, 4, 2 + 2 / 3, 0, 0].map((y) => expect.closeTo(y, 14)),
    );
    expect([...timeSeries(t, values).times]).toEqual(t);
    expect(timeSeries([5], [7], { between: 'cubic' })(0)).toBe(7);
  });

  it('refuses samples that make no function', () => {
    refusal(() => timeSeries([0, 1, 1], [1, 2, 3]), 'times[2]');
    refusal(() => timeSeries([0, 1], [1]), 'values');
    refusal(() => timeSeries([0, 1], [1, NaN]), 'values[1]');
    refusal(() => timeSeries([], []), 'times');
    refusal(() => timeSeries(t, values, { between: 'spline' }), 'between');
  });

  it.each([
    ['hold', 1e-3],
    ['linear', 1e-3],
    ['cubic', 1e-3],
  ])('has no %s spike missed, wherever it is in params', (between, area) => {
    const spike = timeSeries([0, 49.999, 50, 50.001, 100], [0, 0, 1, 0, 0], { between });
    for (const tspan of [
      [0, 100],
      [100, 0],
    ]) {
      const problem = model([0], tspan, (t, _y, p) => [p.inputs[0].spike(t)], {
        params: { inputs: [{ spike }] },
      });
      expectNear(Math.abs(solve(problem).final[0]), area, 1e-9);
    }
  });

  it('stops only where it is not smooth', () => {
    const hours = Array.from({ length: 1000 }, (_, k) => k);
    const ramp = model([0], [0, 999], (t, _y, p) => [p(t)], { params: timeSeries(hours, hours) });
    expect(solve(ramp).stats.steps).toBeLessThan(20);
  });

  it('draws a warning if a term reads it from outside params', () => {
    const { series } = rainfall(500);
    const store = model([0], [0, 500], (t, y) => [series(t) - 0.01 * y[0]]);
    expect(codes(solve(store, quiet))).toEqual(['undeclared-forcing']);
    expect(codes(solve(store, { stopAt: series.times }))).toEqual([]);
  });
});
