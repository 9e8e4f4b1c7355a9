import { readFileSync } from 'node:fs';
import { solve } from 'gnomon-ode';
import { singleRank } from 'gnomon-ode/parallel';
import { beforeAll, expect, it } from 'vitest';
import { reconnectionSlab } from '../../examples/parallel-reconnection/slab.js';
import { largestMagnitude } from '../../examples/reconnection/diagnostics.js';
import { reconnection } from '../../examples/reconnection/problem.js';
import { build, largestDifference, programs, results, runNode } from './launch.js';

const settings = { sheet: 'force-free', ny: 8, nz: 19, end: 1 } as const;
let folder: string;

beforeAll(() => {
  const example = ['main', 'program'].map((name) => `examples/parallel-reconnection/${name}.ts`);
  folder = build('reconnection', [...programs(), ...example]);
});

it.each(['advection', 'diffusion'])('has enough ghost rows for the %s of a rough state', (term) => {
  const posed = [reconnection(settings).problem, reconnectionSlab(singleRank(), settings).problem];
  const y = posed[0].y0.map((value, k) => value + 0.1 * (value || 0.1) * Math.sin(k * k));
  const [whole, slab] = posed.map((problem) => {
    const rates = new Float64Array(y.length);
    problem[term](0, y, rates);
    return rates;
  });
  expect(largestDifference(whole, slab)).toBeLessThan(1e-14 * largestMagnitude(whole));
});

it('gives the serial result on two ranks with unequal shares', async () => {
  const { problem, options } = reconnection(settings);
  // Adaptive steps would depend on the order in which the error norm is summed.
  const fixedStep = 0.1;
  const serial = solve(problem, { ...options, fixedStep }).final;
  const [parallel] = await results(folder, 'program', 'threads', 2, [{ settings, fixedStep }]);
  expect(largestDifference(serial, problem.y0)).toBeGreaterThan(0.1);
  expect(largestDifference(serial, parallel)).toBeLessThan(1e-8);
});

it('reports and draws from the command line', async () => {
  const picture = `${folder}/sheet.svg`;
  const args = [`${folder}/main.js`, 'force-free', '8', '16', '0.1', picture];
  const { status, stdout, stderr } = await runNode(args);
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/helium's abundance in the jet, .*: 0\.07\d+ to 0\.07\d+/);
  expect(readFileSync(picture, 'utf8')).toContain('abundance in the jet');
});
