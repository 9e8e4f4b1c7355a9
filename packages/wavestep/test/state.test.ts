import { createIntegrator, restoreIntegrator, solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { nonlinearWave } from '../../../examples/nonlinear-wave/problem.js';
import { expectNear, maxDifference } from '../../../tests/support/assertions.js';
import { forcedOscillator, harmonic } from './problems.js';

const wave = { ...nonlinearWave(64).problem, tspan: [0, 5] };

describe.each([
  ['pirk4', wave, { rtol: 1e-2, atol: 1e-2 }],
  ['pirk4', forcedOscillator, { rtol: 1e-4 }],
  ['pirk1', forcedOscillator, { rtol: 1e-2, atol: 1e-2 }],
  ['pirk2a', forcedOscillator, { fixedStep: 0.07 }],
  ['leapfrog', wave, { fixedStep: 0.07 }],
  ['mclachlan5', wave, { fixedStep: 0.07 }],
])('%s', (method, problem, more) => {
  const options = { method, ...more };

  it('goes on from a checkpoint to the same bits and counts', () => {
    const first = createIntegrator(problem, options);
    for (const move of [() => {}, (run) => run.step(), (run) => run.advanceTo(run.t + 1.234)]) {
      move(first);
      const bytes = first.checkpoint();
      const [kept, restored] = [
        createIntegrator(problem, options),
        restoreIntegrator(problem, bytes, options),
      ];
      kept.advanceTo(first.t);
      expect(restored.advanceTo(first.t + 1e-3)).toEqual(kept.advanceTo(first.t + 1e-3));
      expect(restored.advanceTo(5)).toEqual(kept.advanceTo(5));
      expect(restored.stats.steps).toBe(kept.stats.steps);
    }
    const last = restoreIntegrator(problem, first.checkpoint(), options);
    expect(last.advanceTo(5)).toEqual(first.advanceTo(5));
    expect(last.stats).toEqual(first.stats);
  });

  it('is not changed by looking, and hardly by SIMD vectors', () => {
    const { final } = solve(problem, { ...options, vectors: 'plain' });
    expect(solve(problem, { ...options, vectors: 'plain', dense: true }).final).toEqual(final);
    const simd = solve(problem, { ...options, vectors: 'simd' });
    expect(maxDifference(simd.final, final)).toBeLessThan(1e-7);
  });

  it('is as new after a reset', () => {
    const run = createIntegrator(problem, options);
    const start = run.y;
    run.advanceTo(2);
    run.reset(0, start);
    expect(run.advanceTo(5)).toEqual(solve(problem, options).final);
  });
});

it.each(['pirk2a', 'pirk4', 'pseudo-leapfrog'])('%s carries no force across a jump', (method) => {
  const problem = { ...harmonic, tspan: [0, 2], force: (t) => [t < 1 ? 0 : 1] };
  const { final } = solve(problem, { method, fixedStep: 0.25, stopAt: [1] });
  expectNear(final[0], 1.5, 1e-13);
  expectNear(final[1], 1, 1e-13);
});
