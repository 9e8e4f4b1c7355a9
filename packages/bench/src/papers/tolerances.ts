import { solve, type Problem } from 'gnomon-ode';
import { cahnHilliard } from '../../../../examples/cahn-hilliard/problem.js';
import { dampedOscillator } from '../../../../examples/damped-oscillator/problem.js';
import { nonlinearDiffusion } from '../../../../examples/nonlinear-diffusion/problem.js';
import { nonlinearWave } from '../../../../examples/nonlinear-wave/problem.js';
import { afterSteps } from './fixed-steps.js';

export const TOLERANCES: readonly number[] = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8];

function errorsOverTolerance(problem: Problem, reference: ArrayLike<number>): number[] {
  return TOLERANCES.map((tolerance) => {
    const { final } = solve(problem, { rtol: tolerance, atol: tolerance, saveAt: 'end' });
    return Math.max(...final.map((value, i) => Math.abs(value - reference[i]))) / tolerance;
  });
}

/** For each problem under its default method, the largest final error over each tolerance. */
export function adaptiveErrors(): Record<string, number[]> {
  const against = (problem: Problem, method: string): number[] =>
    errorsOverTolerance(problem, afterSteps(problem, 2048, { method }));
  const oscillator = dampedOscillator(-0.1, Math.PI / 3);
  return {
    'nonlinear diffusion': against(nonlinearDiffusion(), 'semi-imex3c'),
    'Cahn-Hilliard': against(cahnHilliard(), 'semi-imex3c'),
    'damped oscillator': errorsOverTolerance(oscillator.problem, oscillator.exact(10)),
    'nonlinear wave': against({ ...nonlinearWave(100).problem, tspan: [0, 5] }, 'dop853'),
  };
}
