import { IntegrationError, solve } from 'gnomon-ode';
import { nonlinearWave } from '../../../../examples/nonlinear-wave/problem.js';

/** Table 6 of Cordero-Carrión and Cerdá-Durán, for 100 and 500 points alike. 0 is "none". */
export const PUBLISHED_CFL: Readonly<Record<string, number>> = {
  erk1: 0,
  pirk1: 0.8,
  erk2: 0,
  pirk2a: 0.8,
  pirk2b: 0.9,
  erk3: 0.7,
  pirk3a: 1,
  pirk3b: 1,
  'pirk3-imex-ssp3': 1,
  erk4: 1.3,
  pirk4: 1.8,
};

/** The root mean square of the relative energy error over the run, or Infinity if it passes 1. */
export function energyError(method: string, points: number, cfl: number): number {
  const { problem, spacing, energy } = nonlinearWave(points);
  const fixedStep = cfl * spacing;
  const steps = Math.ceil(problem.tspan[1] / fixedStep);
  const start = energy(solve({ ...problem, tspan: [0, 0] }).final);
  const lost = new AbortController();
  let squares = 0;
  const onStep = (_t: number, y: Float64Array): void => {
    squares += (energy(y) / start - 1) ** 2;
    if (!(squares < steps)) lost.abort();
  };
  try {
    const options = { method, fixedStep, onStep, signal: lost.signal, saveAt: 'end' } as const;
    solve({ ...problem, tspan: [0, steps * fixedStep] }, options);
  } catch (error) {
    if (error instanceof IntegrationError) return Infinity;
    throw error;
  }
  return squares < steps ? Math.sqrt(squares / steps) : Infinity;
}

/** The first stable CFL number from 2 downwards in tenths, or 0. */
export function largestCfl(method: string, points: number): number {
  let tenths = 20;
  while (tenths > 0 && energyError(method, points, tenths / 10) === Infinity) tenths--;
  return tenths / 10;
}
