import { solve } from 'gnomon-ode';
import { expect, it } from 'vitest';
import * as baselines from '../../../examples/reconnection/baselines.js';
import * as diagnostics from '../../../examples/reconnection/diagnostics.js';
import { History } from '../../../examples/reconnection/history.js';
import * as plasma from '../../../examples/reconnection/plasma.js';
import { reconnection } from '../../../examples/reconnection/problem.js';
import { plasmaBeta } from '../../../examples/reconnection/sheets.js';
import { distance } from './support.js';

const { CELL_SIZE, SCALE } = plasma;

it('starts with the beta and the radii of an independent implementation', () => {
  const { y0, spectralRadius } = reconnection().problem;
  const radii = spectralRadius as Record<string, (t: number, y: Float64Array) => number>;
  expect(plasmaBeta()).toBeCloseTo(0.104998, 6);
  expect(radii.advection(0, y0)).toBeCloseTo(5.67904, 5);
  expect(radii.diffusion(0, y0)).toBeCloseTo(725.005, 2);
});

/** The rates of a term on a rough state that is uniform and at rest near the walls. */
function roughRates(term: 'advection' | 'diffusion' | 'reaction', temperature: number, mach = 0.1) {
  const { problem, grid } = reconnection({ ny: 30, nz: 8 });
  const y = new Float64Array(problem.y0.length);
  for (let k = 0; k < CELL_SIZE * grid.cells; k++) {
    const slot = k % CELL_SIZE;
    const inside = Math.abs((Math.floor(k / CELL_SIZE) % 30) - 14.5) < 4;
    const energy = slot === 20 || (slot < 20 && slot % 5 === 4);
    const mean = energy ? temperature : (slot < 20 && slot % 5 === 0) || slot === 23 ? 1 : 0;
    y[k] = mean + (inside ? (slot < 20 && !mean ? mach : 0.1 * (mean || 1)) * Math.sin(k * k) : 0);
  }
  const rates = new Float64Array(y.length);
  problem[term](0, y, rates);
  return { y, rates, cells: grid.cells };
}

/** The sum of the shares over their total size. */
function imbalance(shares: number[]) {
  return Math.abs(shares.reduce((a, b) => a + b)) / shares.reduce((a, b) => a + Math.abs(b), 0);
}

function power({ y, rates, cells }: ReturnType<typeof roughRates>) {
  return Array.from({ length: CELL_SIZE * cells }, (_, k) => {
    const slot = k % CELL_SIZE;
    const rate = rates[k] * SCALE[slot];
    if (slot > 20) return (y[k] * SCALE[slot] * rate) / plasma.MU0;
    if (slot === 20 || slot % 5 === 4) return rate;
    const first = k - (slot % 5);
    const speed = (i: number) => (plasma.SPEED * y[i]) / y[first];
    return slot % 5 > 0
      ? speed(k) * rate
      : -0.5 * rate * Math.hypot(...[1, 2, 3].map((i) => speed(first + i))) ** 2;
  });
}

it('conserves energy in diffusion', () => {
  expect(imbalance(power(roughRates('diffusion', 1)))).toBeLessThan(1e-13);
});

it('conserves energy in advection, but for a truncation error that is cubic in the velocity', () => {
  const [fast, slow] = [1e-2, 1e-3].map((mach) =>
    power(roughRates('advection', 1, mach)).reduce((a, b) => a + b),
  );
  expect(fast / slow).toBeCloseTo(1000, 1);
});

it('conserves momentum in the reaction, and energy but for what is radiated', () => {
  const state = roughRates('reaction', 0.1);
  const { y, rates, cells } = state;
  const cell = new plasma.Cell();
  const radiated = Array.from({ length: cells }, (_, c) => {
    cell.load(y, CELL_SIZE * c);
    // At a tenth of the temperature nothing is ionised, so each new atom is a recombination.
    const atoms = [0, 2].map((a) => (rates[CELL_SIZE * c + 5 * a] * SCALE[5 * a]) / plasma.MASS[a]);
    return 1.5 * cell.heat[plasma.ELECTRON] * (atoms[0] + atoms[1]);
  });
  expect(imbalance([...power(state), ...radiated])).toBeLessThan(1e-13);
  for (const i of [1, 2, 3]) {
    const forces = [0, 5, 10, 15].map((k) => rates[CELL_SIZE * 14 + k + i] * SCALE[k + i]);
    expect(imbalance(forces)).toBeLessThan(1e-13);
  }
});

it("keeps each element's mass, and a field without divergence", () => {
  const { problem, grid } = reconnection({ ny: 16, nz: 8, end: 20 });
  const history = new History(grid, problem.y0);
  const { final } = solve(problem, {
    method: 'pirock',
    rtol: 1e-2,
    atol: 1e-2,
    saveAt: 'end',
    onStep: (t, y) => history.record(t, y),
  });
  expect(history.times.at(-1)).toBe(20);
  expect(history.massDrift).toBeLessThan(5e-12);
  expect(Math.abs(final[CELL_SIZE * grid.cells + 5])).toBeGreaterThan(1e-6);
  expect(history.divergence).toBeLessThan(1e-13);
});

it.each([
  [1, 0.078],
  [0.5, 0.039 / (0.922 + 0.039)],
])("tells helium's flux from its abundance, when it has %f of hydrogen's speed", (speed, ratio) => {
  const { problem, grid } = reconnection({ ny: 16, nz: 8 });
  const y = problem.y0.map((value, k, all) =>
    k % 24 < 20 && (k % 24) % 5 === 3 ? all[k - 3] * (k % 24 < 10 ? 1 : speed) : value,
  );
  const { abundance, fluxRatio } = diagnostics.heliumInJet(grid, y, 1.9e6);
  expect(abundance).toBeCloseTo(0.078, 6);
  expect(fluxRatio).toBeCloseTo(ratio, 6);
});

it('starts the force-free sheet in balance away from the pinch, on square cells', () => {
  const { problem, grid } = reconnection({ sheet: 'force-free' });
  expect(grid.y.spacing).toBe(grid.z.spacing);
  const largestForce = (y: Float64Array) => {
    const rates = new Float64Array(y.length);
    problem.advection(0, y, rates);
    const firstRow = rates.subarray(0, CELL_SIZE * grid.ny);
    return diagnostics.largestMagnitude(firstRow.filter((_, k) => k % CELL_SIZE === 7));
  };
  const unguided = problem.y0.map((value, k) => (k % CELL_SIZE === plasma.FIELD ? 0 : value));
  expect(largestForce(problem.y0)).toBeLessThan(0.02 * largestForce(unguided));
});

it('agrees with both baselines', () => {
  const { problem } = reconnection({ ny: 12, nz: 7, end: 0.2 });
  const [explicit, splitting, pirock] = [
    baselines.explicitBaseline(problem, baselines.explicitStep(problem, plasma.GYROFREQUENCY)),
    baselines.splittingBaseline(problem, baselines.transportStep(problem), 1e-4),
    [problem, { method: 'pirock', rtol: 1e-5, atol: 1e-5 }] as baselines.Run,
  ].map(([posed, options]) => solve(posed, { ...options, saveAt: 'end' }).final);
  const change = distance(explicit, problem.y0);
  expect(distance(pirock, explicit)).toBeLessThan(0.01 * change);
  expect(distance(splitting, explicit)).toBeLessThan(0.05 * change);
});
