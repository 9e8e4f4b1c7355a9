import { createIntegrator, restoreIntegrator, solve } from 'gnomon-ode';
import { manyVector } from 'gnomon-ode/nvector';
import { checkVectorSpace } from 'gnomon-ode/testing';
import { describe, expect, it } from 'vitest';
import {
  cartesianGrid,
  distributed,
  multigridInTime,
  rankLocal,
  runParallel,
  singleRank,
} from '../src/index.js';

const comm = singleRank();
/** y = 1 / (1 + t²). */
const bell = { y0: [1], tspan: [0, 2], rhs: (t, y) => [-2 * t * y[0] ** 2] };
const exact = (t) => 1 / (1 + t * t);

it('meets the laws of a vector space', () => {
  checkVectorSpace(distributed(comm), { runs: 20 });
  checkVectorSpace(
    (length) => distributed(comm, manyVector([length >> 1, length - (length >> 1)]))(length),
    { runs: 20 },
  );
});

describe('a grid', () => {
  const boxes = (size, options) =>
    Array.from({ length: size }, (_, rank) =>
      cartesianGrid(Object.assign(singleRank(), { rank, size }), options),
    );

  it('covers every cell once, whatever the number of ranks', () => {
    const cells = Array.from({ length: 5 * 7 * 13 }, (_, k) => k);
    for (const ranks of [1, 2, 6, 11, 12, 35, 60]) {
      const held = boxes(ranks, { size: [5, 7, 13] }).flatMap((grid) => [...grid.slice(cells)]);
      expect(held.sort((a, b) => a - b)).toEqual(cells);
    }
  });

  it('chooses the boxes with the least surface', () => {
    expect(boxes(8, { size: [16, 16, 16] })[0].shape).toEqual([8, 8, 8]);
    expect(boxes(4, { size: [400, 10] })[0].shape).toEqual([100, 10]);
    expect(boxes(2, { size: [8, 8] })[0].shape).toEqual([8, 4]);
    expect(boxes(6, { size: [9, 8], split: [[2, 7], null] })[5].start).toEqual([2, 6]);
  });

  it.each([
    [5, { size: [4, 4] }, /size: 4 x 4 cells cannot be divided among 5 ranks/],
    [4, { size: [9], split: [3] }, /split: /],
    [2, { size: [9], split: [[4, 4]] }, /add up to 8, not 9/],
    [1, { size: [9], periodic: [true, true] }, /2 entries for 1 axes/],
    [1, { size: [] }, /at least one axis/],
    [1, { size: [2.5] }, /size\[0\]/],
    [1, { size: [9], periodc: true }, /"periodic"/],
  ])('refuses %i ranks on %j', (ranks, options, message) => {
    expect(() => boxes(ranks, options)).toThrow(message);
  });

  it('refuses a halo wider than a box, and a state of the wrong length', () => {
    expect(() => boxes(3, { size: [8] })[0].halo({ width: 3 })).toThrow(/narrower than 3/);
    const halo = boxes(1, { size: [8] })[0].halo({ fields: 2 });
    expect(() => halo.fill(new Float64Array(8))).toThrow(/2 numbers for each of 8 cells/);
  });
});

describe('multigrid in time', () => {
  const fine = { method: 'rk4', fixedStep: 0.01 };
  const tight = { rtol: 1e-11, atol: 1e-11 };

  it('keeps the order of its stepper', () => {
    const errors = [0.04, 0.02].map((fixedStep) => {
      const method = multigridInTime(comm, { fine: { method: 'heun3', fixedStep }, coarsening: 4 });
      return Math.abs(solve(bell, { method, ...tight }).final[0] - exact(2));
    });
    expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(3, 0);
  });

  it('gives dense output and events', () => {
    const events = [{ when: (_t, y) => y[0] - 0.5 }];
    const method = multigridInTime(comm, { fine });
    const solution = solve(bell, { method, dense: true, events, ...tight });
    expect(solution.stats.steps).toBe(1);
    expect(solution.events[0].t).toBeCloseTo(1, 7);
    for (const t of [0.005, 0.08, 1.234]) expect(solution.at(t)[0]).toBeCloseTo(exact(t), 7);
  });

  it('is restored inside a window to the same bits', () => {
    const options = { method: multigridInTime(comm, { fine }), maxStep: 1 };
    const first = createIntegrator(bell, options);
    first.advanceTo(0.3);
    const second = restoreIntegrator(bell, first.checkpoint(), options);
    for (const t of [0.7, 2]) expect(second.advanceTo(t)).toEqual(first.advanceTo(t));
  });

  it('takes shorter windows where it does not converge', () => {
    const method = multigridInTime(comm, { fine, coarsening: 4, maxIterations: 1 });
    const { final, stats } = solve(bell, { method, ...tight });
    expect(stats.rejectedSteps).toBeGreaterThan(0);
    expect(final[0]).toBeCloseTo(exact(2), 8);
  });

  it('fails where the problem does', () => {
    const rhs = (t, y) => [t > 0.5 ? NaN : -y[0]];
    const run = () => solve({ ...bell, rhs }, { method: multigridInTime(comm, { fine }) });
    expect(run).toThrow(expect.objectContaining({ code: 'non-finite', t: expect.closeTo(0.5, 6) }));
  });

  it.each([
    [{ fine: { method: 'rk4' } }, {}, /fine.fixedStep/],
    [{ fine, coarse: { fixedStep: 1 } }, {}, /coarse.fixedStep/],
    [{ fine, coarsening: 1 }, {}, /coarsening/],
    [{ fine: { ...fine, method: 'bdf' } }, {}, /one-step/],
    [{ fine }, { vectors: distributed(comm) }, /whole state/],
  ])('refuses %j', (settings, options, message) => {
    const run = () => solve(bell, { method: multigridInTime(comm, settings), ...options });
    expect(run).toThrow(message);
  });
});

it('restores a subcycled run to the same bits', () => {
  const problem = { y0: [1], tspan: [0, 2], explicit: bell.rhs, fast: (t) => [Math.cos(30 * t)] };
  const options = { vectors: distributed(comm), fast: { method: rankLocal({ method: 'sdirk4' }) } };
  const first = createIntegrator(problem, options);
  first.advanceTo(0.3);
  const second = restoreIntegrator(problem, first.checkpoint(), options);
  expect(second.advanceTo(2)).toEqual(first.advanceTo(2));
  expect(first.y[0]).toBeCloseTo(solve(problem, { rtol: 1e-10 }).final[0], 5);
});

it('refuses bad calls by name', async () => {
  const values = new Float64Array(1);
  expect(() => distributed({})).toThrow(/comm: expected a communicator/);
  expect(() => comm.reduce(values, 'mean')).toThrow(/operation/);
  expect(() => comm.exchange([{ rank: 1, values }], [])).toThrow(/a rank from 0 to 0, got 1/);
  expect(() => comm.exchange([{ rank: 0, values }], [])).toThrow(/sends to itself/);
  await expect(runParallel('program.js', { threads: 0 })).rejects.toThrow(/threads/);
  await expect(runParallel(() => 1)).rejects.toThrow(/module: expected the URL or the path/);
  await expect(runParallel('program.js', { data: () => 1 })).rejects.toThrow(/data: .* plain/);
});
