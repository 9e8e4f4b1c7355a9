import { cahnHilliard } from '../../../../examples/cahn-hilliard/problem.js';
import { afterSteps, relativeError } from './fixed-steps.js';

export const CAHN_HILLIARD_STEPS: readonly number[] = [256, 512, 1024, 2048];

/** The relative errors at t = 1 that Ding (2025) publishes, for those numbers of steps. */
export const PUBLISHED_ERRORS: Readonly<Record<string, readonly number[]>> = {
  'semi-imex1': [8.41e-5, 4.2e-5, 2.1e-5, 1.05e-5],
  'semi-imex2a': [2.32e-7, 6.05e-8, 1.55e-8, 3.94e-9],
  'semi-imex2l': [2.04e-7, 5.14e-8, 1.29e-8, 3.23e-9],
  'semi-imex3b': [5.52e-8, 8.03e-9, 1.1e-9, 1.43e-10],
  'semi-imex3c': [3.07e-8, 3.91e-9, 4.68e-10, 4.95e-11],
};

/** The author's measure of error, against semi-imex3c with 8192 steps. */
export function cahnHilliardErrors(): (method: string, steps: number) => number {
  const problem = cahnHilliard();
  const reference = afterSteps(problem, 8192, { method: 'semi-imex3c' });
  return (method, steps) => relativeError(afterSteps(problem, steps, { method }), reference);
}
