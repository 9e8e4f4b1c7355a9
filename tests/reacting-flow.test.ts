import { createIntegrator, InputError, restoreIntegrator, solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { reflectWalls } from '../examples/reacting-flow/box.js';
import { Chemistry } from '../examples/reacting-flow/chemistry.js';
import { rateCoefficients } from '../examples/reacting-flow/fits.js';
import { initialCell } from '../examples/reacting-flow/initial-state.js';
import { coefficientsAt } from '../examples/reacting-flow/network.js';
import { reactingFlow } from '../examples/reacting-flow/problem.js';
import { RateTable } from '../examples/reacting-flow/rate-table.js';
import { viewState } from '../examples/reacting-flow/state.js';
import { summarize } from '../examples/reacting-flow/summary.js';
import reference from './fixtures/reacting-flow.json';

function expectClose(actual, expected, rtol, atol = 0) {
  expect(actual).toHaveLength(expected.length);
  expected.forEach((value, i) =>
    expect(Math.abs(actual[i] - value), `entry ${i}`).toBeLessThanOrEqual(
      rtol * Math.abs(value) + atol,
    ),
  );
}

describe('the primordial chemistry', () => {
  const chemistry = new Chemistry();
  const derivative = (x) => {
    const out = new Float64Array(10);
    chemistry.evaluate(x, out);
    return out;
  };

  it.each(Object.entries(reference.rates))('has the reference rates at %s K', (T, rates) => {
    expectClose(rateCoefficients(Number(T)), rates, 1e-7);
  });

  it('tabulates the fits on both sides of their breaks, and holds them beyond their range', () => {
    const table = new RateTable();
    for (const T of [
      1, 12, 29.99, 30.01, 616.9, 617.1, 1160.4, 1160.6, 9999, 10001, 4e4, 2e6, 1e9,
    ]) {
      table.lookUp(initialCell(1, T), 0, false);
      expectClose(table.values, coefficientsAt(Math.min(Math.max(T, 10), 1e8)), 1e-6, 1e-12);
    }
  });

  it.each(reference.cells)('follows the reference cell from $T0 K', ({ density, T0, rhs0, x }) => {
    const y0 = initialCell(density, T0);
    expectClose(derivative(y0), rhs0, 1e-6);
    const jacobian = (t, y, J) => chemistry.jacobian(y, J);
    const problem = { y0, tspan: [0, 0.5], implicit: (t, y) => derivative(y), jacobian };
    expectClose(solve(problem, { rtol: 1e-9, atol: 1e-20 }).final, x, 2e-6);
  });

  it.each([500, 8000, 2e4, 3e5])('has the Jacobian of its right side at %d K', (T) => {
    const x = initialCell(1e4, T).map((value, k) => (k < 9 ? value + 100 : value));
    const J = Array.from(x, () => []);
    chemistry.jacobian(x, { set: (i, j, value) => (J[i][j] = value) });
    const columns = Array.from(x, (value, j) => {
      const [above, below] = [1 + 1e-5, 1 - 1e-5].map((s) => derivative(x.with(j, s * value)));
      return above.map((f, i) => (f - below[i]) / 2e-5);
    });
    J.forEach((row, i) => {
      const scaled = row.map((entry, j) => entry * x[j]);
      const differences = columns.map((column) => column[i]);
      expectClose(scaled, differences, 1e-5, 1e-8 * Math.max(...scaled.map(Math.abs)));
    });
  });
});

describe('the reacting flow', () => {
  it('conserves mass and charge, and matches ARKODE at 12³', () => {
    const { problem, multirate } = reactingFlow({ size: 12 });
    const fast = { ...multirate.fast, rtol: 1e-8 };
    const { final, stats } = solve(problem, { ...multirate, fast });
    const [start, end] = [summarize(problem.y0), summarize(final)];
    for (const [own, expected, rtol] of [
      [start, reference.run.start, 1e-7],
      [end, reference.run.end, 1e-6],
    ]) {
      const { maxT, minT, ...means } = expected;
      const values = [
        own.maxTemperature,
        own.minTemperature,
        ...Object.keys(means).map((k) => own[k]),
      ];
      expectClose(values, [maxT, minT, ...Object.values(means)], rtol);
    }
    expect(end.meanDensity).toBeCloseTo(start.meanDensity, 13);
    expect(end.massError).toBeLessThan(1e-12);
    expect(end.chargeError).toBeLessThan(1e-12);
    expectClose([end.energyDrift], [reference.run.energyDrift], 0.05);
    expect(stats.steps).toBe(20);
    // The first call of a term may be repeated, to see how it writes its output.
    expect(stats.evaluations.explicit).toBeLessThanOrEqual(61);
  }, 60000);

  it('gives the same answer with the block solver as with a general one', () => {
    const { problem, singleRate } = reactingFlow({ size: 3 });
    const blocks = solve(problem, singleRate);
    const general = solve(problem, { ...singleRate, linearSolver: 'auto' });
    expectClose(blocks.final, Array.from(general.final), 1e-9, 1e-14);
    expect(blocks.stats.nonlinearIterations).toBe(general.stats.nonlinearIterations);
  });

  it('goes on from a checkpoint with the same bits', () => {
    const { problem, multirate } = reactingFlow({ size: 3 });
    const options = { ...multirate, saveAt: undefined };
    const integrator = createIntegrator(problem, options);
    integrator.step();
    const restored = restoreIntegrator(problem, integrator.checkpoint(), options);
    restored.advanceTo(0.5);
    expect(restored.y).toEqual(solve(problem, multirate).final);
  });

  it.each([0, 1, 2])('has the same flow on two uneven boxes along axis %d', (axis) => {
    const size = 7;
    /** Sets the gas moving, in a way that depends on the cell alone. */
    const flowOf = ({ problem }) => {
      const y = viewState(problem.y0);
      for (const k of [1, 2, 3]) y[k].set(y[0].map((density) => 0.05 * Math.sin(k * density)));
      const ydot = viewState(new Float64Array(problem.y0.length));
      problem.explicit(0, y, ydot);
      return ydot;
    };
    const sent = [];
    const boxes = [0, 1].map((rank) => {
      const box = { start: [0, 0, 0].with(axis, 3 * rank), shape: [7, 7, 7].with(axis, 3 + rank) };
      const fillGhosts = (faces) => {
        reflectWalls(faces);
        const shared = faces.find((face) => !face.wall);
        sent[rank] = shared.edge;
        shared.ghost.set(sent[1 - rank] ?? shared.edge);
      };
      return { box, flow: reactingFlow({ size, box, fillGhosts }) };
    });
    // A first round posts the edges.
    for (const { flow } of boxes) flowOf(flow);
    const whole = flowOf(reactingFlow({ size }));
    for (const { box, flow } of boxes) {
      const cells = [...whole[0].keys()].filter((cell) => {
        const index = (Math.floor(cell / size ** axis) % size) - box.start[axis];
        return index >= 0 && index < box.shape[axis];
      });
      flowOf(flow).forEach((part, k) => {
        const width = k === 5 ? 10 : 1;
        const expected = cells.flatMap((cell) => [
          ...whole[k].subarray(cell * width, (cell + 1) * width),
        ]);
        expect([...part]).toEqual(expected);
      });
    }
  });

  it('gives NaN for a negative pressure', () => {
    const { problem } = reactingFlow({ size: 3 });
    const [y, ydot] = [viewState(problem.y0), viewState(problem.y0.slice())];
    y[4][13] = -1;
    problem.explicit(0, y, ydot);
    expect(ydot[0][13]).toBeNaN();
  });

  it.each([
    { size: 2 },
    { size: 6, box: { start: [0, 0, 0], shape: [3, 6, 6] } },
    { size: 6, box: { start: [4, 0, 0], shape: [3, 6, 6] }, fillGhosts: reflectWalls },
  ])('refuses a grid that it cannot use (%#)', (settings) => {
    expect(() => reactingFlow(settings)).toThrow(InputError);
  });
});
