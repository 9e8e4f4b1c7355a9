import { solve } from 'gnomon-ode';
import { expect, it } from 'vitest';
import { cases, optionsOf } from '../packages/bench/src/peers/cases.js';
import { scaledError } from '../packages/bench/src/peers/curves.js';

/**
 * The final state at 1/5, 2/5, 3/5 and 4/5 of its length, where the benchmark has no stored one.
 * From SUNDIALS 7.5 (Hindmarsh and others, 2005), at tolerances of 1e-13 or less.
 */
const SAMPLES = {
  lorenz: [8.1761017553, 12.182215597, 12.182215597, 19.891261624],
  pleiades: [1.5621721014, 1.1982136934, -2.5900655978, 0.37734596858],
  'brusselator-band': [0.58281216494, 0.4423284293, 0.44280904618, 0.58506948967],
  'brusselator-imex': [0.53467954226, 3.7889965731, 3.7889965731, 1.9999893065],
  'brusselator-multirate': [1.0336491377, 1.7119919765, 1.7153009494, 1.9795250276],
  'brusselator-2d': [8.1986606055, 8.1988666905, 6.499999675e-8, 6.499999675e-8],
  diurnal: [-5e-324, 0, 0, 0],
  'allen-cahn': [0.26338028908, 0.26338028908, 0.26338028908, 0.26338028908],
  'lorenz-96': [4.7994181055, 2.6323159553, 5.0691905197, 2.9661499065],
};

/** The work that the times of docs/performance.md rest on. A change may cost this much more. */
const SLACK = 1.1;
// Problem, method, rtol, the error allowed; then attempts, evaluations and factorisations.
const RUNS = [
  ['arenstorf', 'verner8', 1e-9, 1e-6, 144, 1873, 0],
  ['arenstorf', 'default', 1e-9, 3e-6, 162, 1944, 0],
  ['lorenz', 'dop853', 1e-9, 3e-6, 405, 4850, 0],
  ['pleiades', 'verner7', 1e-7, 1e-7, 170, 1698, 0],
  ['pleiades', 'tsitouras5', 1e-7, 2e-6, 261, 1569, 0],
  ['robertson', 'rodas5p', 1e-6, 6e-7, 284, 2842, 284],
  ['robertson', 'default', 1e-6, 1e-7, 389, 2975, 452],
  ['van-der-pol', 'radau-iia5', 1e-6, 1e-7, 731, 5602, 850],
  ['van-der-pol', 'default', 1e-6, 1e-6, 472, 3564, 344],
  ['hires', 'rodas5p', 1e-6, 1e-7, 215, 2149, 215],
  ['hires', 'bdf', 1e-7, 3e-7, 750, 909, 101],
  ['oregonator', 'default', 1e-6, 9e-7, 760, 5939, 550],
  ['pollution', 'radau-iia5', 1e-5, 1e-6, 44, 349, 62],
  ['kpr', 'verner8', 1e-7, 3e-8, 180, 4632, 0],
  ['kpr', 'default', 1e-6, 2e-7, 94, 4614, 0],
  ['brusselator-band', 'bdf', 1e-6, 4e-7, 292, 343, 33],
  ['brusselator-band', 'default', 1e-6, 4e-7, 304, 487, 35],
  ['brusselator-imex', 'ark436l2sa', 1e-5, 1e-6, 120, 1436, 120],
  ['brusselator-multirate', 'default', 1e-6, 8e-7, 47, 4253, 74],
  ['brusselator-2d', 'bdf gmres block', 1e-5, 1e-6, 184, 1654, 51],
  ['brusselator-2d', 'pirock', 1e-4, 3e-5, 155, 1551, 155],
  ['diurnal', 'bdf gmres block', 1e-7, 1e-8, 1406, 3803, 121],
  ['allen-cahn', 'rock2', 1e-4, 7e-5, 29, 352, 0],
  ['allen-cahn', 'bdf cg', 1e-5, 1e-6, 34, 391, 0],
  ['lorenz-96', 'verner7', 1e-5, 2e-6, 18, 182, 0],
];

const all = cases();

it.each(RUNS)('%s under %s does no more work', (name, method, rtol, allowed, ...pinned) => {
  const { problem, scale, reference } = all.find((one) => one.name === name);
  const options = { ...optionsOf(method), rtol, atol: rtol * scale, saveAt: 'end' };
  const { final, stats } = solve(problem, options);
  const sampled = [1, 2, 3, 4].map((k) => final[Math.floor((k * final.length) / 5)]);
  const error = SAMPLES[name]
    ? scaledError(sampled, SAMPLES[name], scale)
    : scaledError(final, reference, scale);
  expect(error).toBeGreaterThan(0);
  expect(error).toBeLessThan(allowed);

  const evaluations = Object.values(stats.evaluations).reduce((sum, calls) => sum + calls);
  const [attempts, calls, factorizations] = pinned.map((count) => Math.ceil(SLACK * count));
  expect.soft(stats.steps + stats.rejectedSteps, 'attempts').toBeLessThanOrEqual(attempts);
  expect.soft(evaluations, 'evaluations').toBeLessThanOrEqual(calls);
  expect.soft(stats.factorizations, 'factorisations').toBeLessThanOrEqual(factorizations);
});

it('pins every problem of the benchmark', () => {
  expect(new Set(RUNS.map(([name]) => name))).toEqual(new Set(all.map(({ name }) => name)));
});
