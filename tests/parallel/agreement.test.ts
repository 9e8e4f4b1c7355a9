import { solve } from 'gnomon-ode';
import { singleRank } from 'gnomon-ode/parallel';
import { beforeAll, describe, expect, it } from 'vitest';
import { brusselator2d } from '../../examples/brusselator-2d/problem.js';
import runBrusselator from '../../examples/parallel-brusselator/program.js';
import { reactingFlow } from '../../examples/reacting-flow/problem.js';
import { viewState } from '../../examples/reacting-flow/state.js';
import {
  announceMissingMpi,
  build,
  hasMpi,
  largestDifference,
  programs,
  results,
  transports,
} from './launch.js';
import { decisionCases, familyCases, mainCases } from './programs/cases.js';
import { inTime } from './programs/in-time.js';
import { preconditioning, subcycling } from './programs/local-work.js';

announceMissingMpi();

const EVERYWHERE = ['messages', 'main', 'brusselator', 'flow'];
/** The rest depends little on the transport, so it is shared out among the launches. */
const BESIDES = {
  'threads 2': ['families', 'traffic', 'heat'],
  'threads 3': ['decisions', 'subcycling', 'preconditioning', 'inTime'],
  'mpi 2': ['decisions', 'subcycling', 'heat'],
  'mpi 4': ['traffic'],
};

const memory = new Map();
const once = (make) => (memory.has(make) ? memory : memory.set(make, make(undefined))).get(make);
const folder = () => build('agreement', programs('agreement'));
const found = {};

const serialBrusselator = () =>
  solve(
    { ...brusselator2d({ size: 23, case: 'combined' }), tspan: [0, 0.03] },
    { method: 'pirock', rtol: 1e-4, atol: 1e-4 },
  );

const brusselatorOnOneRank = () => runBrusselator(singleRank(), { size: 23, end: 0.03 });

function serialFlow() {
  const { problem, multirate } = reactingFlow({ size: 10 });
  return solve({ ...problem, tspan: [0, 0.03] }, multirate);
}

function expectSameRun(parallel, serial) {
  expect(parallel.code).toBe(serial.code);
  expect(largestDifference(parallel.values, serial.values)).toBeLessThan(1e-8);
  // Steps that creep up on a NaN end at the rounding of t, where their count is a matter of chance.
  const told = (run) => (run.code === 'non-finite' ? run.story.slice(0, 1) : run.story);
  expect(largestDifference(told(parallel), told(serial))).toBeLessThan(1e-8);
  for (const story of parallel.stories ?? []) expect(story).toEqual(parallel.story);
}

const launches = transports.flatMap((transport) => [1, 2, 3, 4].map((ranks) => [transport, ranks]));

describe.each(launches)('on %s, with %i ranks', (transport, ranks) => {
  const key = `${transport} ${ranks}`;
  const groups = [...EVERYWHERE, ...(BESIDES[key] ?? [])];
  const given = (group, tests) => groups.includes(group) && tests(() => found[key][group]);
  beforeAll(async () => {
    [found[key]] = await results(once(folder), 'agreement', transport, ranks, [groups]);
  });

  it('reduces, broadcasts, exchanges and gathers', () => {
    const { seen, gathered } = found[key].messages;
    const [last, triangle] = [ranks - 1, (ranks * (ranks - 1)) / 2];
    const exact = [triangle + ranks, -0, NaN, 0, -last, 0.1, 2 * last + 1, 0, triangle, -triangle];
    expect(seen[0].slice(0, -1)).toEqual(exact);
    expect(seen[0].at(-1)).toBeCloseTo((3 ** ranks - 1) / 20, 14);
    expect(seen).toEqual(new Array(ranks).fill(seen[0]));
    expect(gathered).toEqual([[], [1], [2, 2], [3, 3, 3]].slice(0, ranks));
  });

  it('fills halos in one, two and three dimensions', () => {
    expect(found[key].messages.haloFaults).toEqual([0, 0, 0, 0, 0]);
  });

  it.each(Object.keys(mainCases))('agrees with the serial run: %s', (name) => {
    expectSameRun(found[key].main[name], once(mainCases[name]));
  });

  it('takes two reductions a step for all parts of a many-vector', () => {
    const { reductions, stats } = found[key].main['a many-vector with a rank-local part'];
    expect(reductions).toBeLessThan(2 * (stats.steps + stats.rejectedSteps) + 12);
  });

  it('runs the 2D PIROCK example as the serial one', () => {
    const { final, stats } = found[key].brusselator;
    const serial = once(serialBrusselator).stats;
    for (const count of ['steps', 'rejectedSteps', 'jacobians', 'factorizations']) {
      expect(stats[count], count).toBe(serial[count]);
    }
    // Only a serial run spends evaluations on the warning about growth below atol.
    const { reaction, ...others } = once(brusselatorOnOneRank).stats.evaluations;
    expect(stats.evaluations).toMatchObject(others);
    // The rounding of sums decides whether a last Newton correction is exactly zero.
    expect(Math.abs(stats.evaluations.reaction - reaction)).toBeLessThanOrEqual(3);
    expect(largestDifference(final, once(serialBrusselator).final)).toBeLessThan(1e-8);
  });

  it('runs the reacting flow as the serial one', () => {
    const { parts, stats } = found[key].flow;
    expect(stats.evaluations).toEqual(once(serialFlow).stats.evaluations);
    viewState(once(serialFlow).final).forEach((part, k) => {
      expect(largestDifference(parts[k], part)).toBeLessThan(1e-8 * Math.max(...part));
    });
  });

  given('families', (families) => {
    it.each(Object.keys(familyCases))('agrees with the serial run: %s', (name) => {
      expect(families()[name].code).toBeUndefined();
      expectSameRun(families()[name], once(familyCases[name]));
    });
  });

  given('decisions', (decisions) => {
    it.each(Object.keys(decisionCases))('tells all ranks of %s on one', (name) => {
      const run = decisions()[name];
      expectSameRun(run, once(decisionCases[name]));
      const endings = { 'NaN for good': 'non-finite', 'a cancellation': 'aborted' };
      expect(run.code).toBe(endings[name]);
      if (name === 'an event') expect(run.story).toHaveLength(5);
      else if (name !== 'a cancellation') expect(run.stats.rejectedSteps).toBeGreaterThan(0);
    });
  });

  given('subcycling', (runs) => {
    it.each(['multirate', 'splitting'])('subcycles on each rank alone: %s', (name) => {
      const { values, localSteps } = runs()[name];
      expect(largestDifference(values, once(subcycling)[name].values)).toBeLessThan(1e-6);
      expect(localSteps.at(-1)).toBeGreaterThan(2 * localSteps[0]);
    });

    it('subcycles with reductions for the slow stages only', () => {
      const { reductions, localSteps } = runs().quiet;
      expect(localSteps.at(-1)).toBeGreaterThan(250);
      expect(reductions).toBeLessThan(150);
    });

    it('ends all ranks when one fails to subcycle', () => {
      expect(runs().failure).toEqual(['non-finite', 0.05]);
    });
  });

  given('preconditioning', (runs) => {
    it('preconditions with a band on each rank', () => {
      const { stats, final } = runs();
      expect(largestDifference(final, preconditioning(singleRank()).final)).toBeLessThan(1e-8);
      // Exact blocks miss two entries at each cut, and GMRES needs one iteration more than that.
      // Two more make up for finite-difference products, which have fewer digits than is asked.
      // Beside Newton's solves, each step has one that checks the Jacobian.
      const solves = stats.nonlinearIterations + stats.steps;
      expect(stats.linearIterations).toBeLessThanOrEqual((2 * ranks + 1) * solves);
    });
  });

  given('traffic', (traffic) => {
    it('sends two reductions in an explicit step, beside the halos', () => {
      // Six stages, two halos in each, two sides, and two numbers for a side.
      const rounds = 2 * Math.log2(ranks);
      expect(traffic()).toEqual({ reductions: 2, messages: 24 + rounds, bytes: 8 * (48 + rounds) });
    });
  });

  given('heat', (runs) => {
    it('converges across time in iterations that do not grow with the steps', () => {
      const counts = runs().map(({ changes }) => changes.length);
      for (const { difference } of runs()) expect(difference).toBeLessThan(1e-8);
      expect(counts[0]).toBeLessThan(10);
      expect(Math.max(...counts)).toBe(counts[0]);
    });
  });

  given('inTime', (runs) => {
    it('reaches the sequential solution across time, for several kinds of stepper', () => {
      for (const [name, values] of Object.entries(once(inTime))) {
        expect(largestDifference(runs()[name], values), name).toBeLessThan(1e-8);
      }
    });
  });
});

if (hasMpi) {
  it.each([1, 2, 3, 4])('gives the same bits on %i threads as on MPI ranks', (ranks) => {
    for (const group of EVERYWHERE) {
      expect(found[`mpi ${ranks}`][group]).toEqual(found[`threads ${ranks}`][group]);
    }
  });
}
