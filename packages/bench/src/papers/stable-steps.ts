import { createIntegrator, IntegrationError, type MethodChoice, type Problem } from 'gnomon-ode';
import type { SemiImexTable } from 'gnomon-ode/tableaus';
import { cahnHilliard, NODES } from '../../../../examples/cahn-hilliard/problem.js';
import {
  nonlinearDiffusion,
  steadyDiffusion,
} from '../../../../examples/nonlinear-diffusion/problem.js';
import {
  derivativeStencils,
  type Stencil,
} from '../../../../examples/nonlinear-diffusion/stencils.js';
import { relativeError } from './fixed-steps.js';

/** A problem that settles, in its two forms. */
export interface Relaxation {
  readonly semiImplicit: Problem;
  /** With a constant G, and all that is nonlinear in `explicit`. */
  readonly linearlySplit: Problem;
  readonly steady: ArrayLike<number>;
  /** The time that it is given to settle. */
  readonly time: number;
  /** Applied to the state after each step. */
  readonly symmetrise?: (y: Float64Array) => Float64Array;
}

/** The name under which `largestStableStep` runs ImEx with linear splitting. */
export const LINEAR_SPLITTING: string = 'linear splitting';

/** No longer step is tried. */
export const LONGEST_STEP: number = 1024;

const GAMMA: number = 1 - Math.SQRT1_2;
const ETA: number = 1 - 1 / (2 * GAMMA);

/** ARS(2,2,2) of Ascher, Ruuth and Spiteri (1997). With a constant G, freezing changes nothing. */
const ARS222: SemiImexTable = {
  explicit: { A: [[], [GAMMA], [ETA, 1 - ETA]], b: [ETA, 1 - ETA, 0], c: [0, GAMMA, 1] },
  implicit: { A: [[], [0, GAMMA], [0, 1 - GAMMA, GAMMA]], b: [0, 1 - GAMMA, 0], c: [0, GAMMA, 1] },
  extraWeight: GAMMA,
};

function derivative({ first, weights }: Stencil, y: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < weights.length; k++) sum += weights[k] * y[first + k];
  return sum;
}

/** `linear` with the term (a(y) y_x)_x added to its explicit part. */
function withExplicitDiffusion(
  linear: Problem,
  D: readonly Stencil[],
  diffusivity: (y: number) => number,
): Problem {
  const flux = new Float64Array(D.length);
  return {
    ...linear,
    linear: { matrix: true },
    explicit(t, y, ydot) {
      ydot.fill(0);
      linear.explicit?.(t, y, ydot);
      for (let i = 0; i < D.length; i++) flux[i] = diffusivity(y[i]) * derivative(D[i], y);
      for (let i = 0; i < D.length; i++) ydot[i] += derivative(D[i], flux);
    },
  };
}

export function diffusionRelaxation(kappa: number): Relaxation {
  const steady = steadyDiffusion(kappa);
  const nodes = steady.map((_, i) => (2 * Math.PI * i) / (steady.length - 1));
  return {
    semiImplicit: nonlinearDiffusion(kappa, () => 1),
    linearlySplit: withExplicitDiffusion(
      nonlinearDiffusion(0, () => 1),
      derivativeStencils(nodes, 1),
      (y) => kappa * y * y,
    ),
    steady,
    time: 20,
  };
}

/** The grid does not conserve mass, so rounding would set the interface drifting. */
function makeOdd(y: Float64Array): Float64Array {
  return y.map((value, i) => (value - y[y.length - 1 - i]) / 2);
}

export function cahnHilliardRelaxation(epsilon: number): Relaxation {
  const D = derivativeStencils(NODES, 1);
  const diffusivity = (y: number): number => 3 * y * y - 1;
  const linear = cahnHilliard(epsilon, () => 0);
  const split = withExplicitDiffusion(linear, D, diffusivity);
  const last = NODES.length - 1;
  const values = (_t: number, y: Float64Array, g: Float64Array): void => {
    g[1] = -diffusivity(y[0]) * derivative(D[0], y);
    g[last - 1] = -diffusivity(y[last]) * derivative(D[last], y);
  };
  if (linear.boundaryRows) split.boundaryRows = { ...linear.boundaryRows, values };
  const semiImplicit = cahnHilliard(epsilon);
  // The fixed points of semi-imex1 are exactly the steady states.
  const steady = march(semiImplicit, 'semi-imex1', 1, 1000, makeOdd);
  return { semiImplicit, linearlySplit: split, steady, time: 50, symmetrise: makeOdd };
}

function march(
  problem: Problem,
  method: MethodChoice,
  fixedStep: number,
  steps: number,
  symmetrise: Relaxation['symmetrise'],
): Float64Array {
  const run = createIntegrator(
    { ...problem, tspan: [0, steps * fixedStep] },
    { method, fixedStep },
  );
  for (let n = 0; n < steps; n++) {
    run.step();
    if (symmetrise) run.reset(run.t, symmetrise(run.y));
  }
  return run.y;
}

/** Whether the run ends within 1% of the steady state, after 200 steps at least. */
export function settles(relaxation: Relaxation, name: string, step: number): boolean {
  const { semiImplicit, linearlySplit, steady, time, symmetrise } = relaxation;
  const [problem, method] =
    name === LINEAR_SPLITTING ? [linearlySplit, ARS222] : [semiImplicit, name];
  try {
    const steps = Math.max(200, Math.ceil(time / step));
    return relativeError(march(problem, method, step, steps, symmetrise), steady) <= 0.01;
  } catch (error) {
    if (error instanceof IntegrationError) return false;
    throw error;
  }
}

/** Doubles or halves a step of 1, and then bisects to 5%. */
export function largestStableStep(relaxation: Relaxation, name: string): number {
  const passes = (step: number): boolean => settles(relaxation, name, step);
  let step = 1;
  if (passes(step)) {
    while (step < LONGEST_STEP && passes(2 * step)) step *= 2;
  } else {
    do step /= 2;
    while (step > 1 / LONGEST_STEP ** 2 && !passes(step));
  }
  if (step === LONGEST_STEP) return step;
  for (let factor = Math.SQRT2; factor > 1.04; factor = Math.sqrt(factor)) {
    if (passes(factor * step)) step *= factor;
  }
  return step;
}

/**
 * The same search by an independent program, for κ = 0.25, 1, 4 and then ε = 1, 0.5. The parameters
 * are not the paper's, which reports gains of about 1000 and of 3 to 66 over linear splitting.
 */
export const REFERENCE_STEPS: Readonly<Record<string, readonly number[]>> = {
  'semi-imex1': [LONGEST_STEP, LONGEST_STEP, 790, 26.9, 8],
  'semi-imex2-midpoint': [0.115, 0.0341, 0.0156, 0.0126, 0.00716],
  'semi-imex2a': [32, 4.97, 1.14, 2.28, 0.677],
  'semi-imex2l': [117, 9.51, 1.83, 7.66, 1.92],
  'semi-imex2-ssp': [0.22, 0.0712, 0.0287, 0.0811, 0.0356],
  'semi-imex3a': [0.31, 0.0846, 0.0263, 0.142, 0.0549],
  'semi-imex3b': [1.3, 0.42, 0.155, 0.595, 0.25],
  'semi-imex3c': [16, 5.42, 1.92, 8.72, 2.71],
  [LINEAR_SPLITTING]: [0.115, 0.00485, 0.00164, 0.324, 0.0923],
};
