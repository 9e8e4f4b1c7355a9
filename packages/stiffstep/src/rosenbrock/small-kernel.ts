import {
  allowsKernel,
  compile,
  type Derivative,
  type LinearSolver,
  type StepFailure,
  type StepperContext,
} from '@gnomon-ode/core';
import type { KinkGuard } from '../kink-guard.js';
import { ESTIMATE_TOLERANCE } from '../step-polynomial.js';
import { LINEAR_TOLERANCE, type RosenbrockPlan } from './plan.js';
import type { TimeDerivative } from './time-derivative.js';

/** The parts of a stepper that its kernel works on. */
export interface KernelFrame<V> {
  readonly f: Derivative<V>;
  readonly solver: LinearSolver<V>;
  readonly vectors: readonly V[];
  readonly slope: V;
  readonly timeDerivative: TimeDerivative<V>;
  readonly kink: KinkGuard<V>;
  /** It is left holding the derivative by θ at the end of the step. */
  readonly scratch: V;
  readonly weights: V;
}

/** The stages and the error estimate of an attempt whose matrix is factored, as one function. */
export type RosenbrockKernel = <V>(
  frame: KernelFrame<V>,
  t: number,
  h: number,
  yNew: V,
) => number | StepFailure;

/** Above this size the vector space's SIMD kernels win. */
const MAX_LENGTH: number = 31;
/** Up to this size the components are written out, and live in local variables. */
const MAX_UNROLLED_LENGTH: number = 4;

function kernelSource(
  { table, stages, states, couplings, shape }: RosenbrockPlan,
  n: number,
): string {
  const unrolled = n <= MAX_UNROLLED_LENGTH;
  const indices = Array.from({ length: n }, (_, i) => `${i}`);
  const each = (line: (i: string) => string): string =>
    unrolled ? indices.map(line).join('\n') : `for (let i = 0; i < ${n}; i++) { ${line('i')} }`;
  const load = (j: number): string =>
    unrolled ? each((i) => `const u${j}_${i} = u${j}[${i}];`) : '';
  const sum = (row: Float64Array, i: string): string =>
    [...row]
      .map((weight, j) => `${weight} * u${j}${unrolled ? `_${i}` : `[${i}]`}`)
      .filter((_, j) => row[j] !== 0)
      .join(' + ') || '0';
  const norm = (name: string, entry: (i: string) => string): string =>
    `let ${name} = 0;
    ${each((i) => `{ const e = (${entry(i)}) * w[${i}]; ${name} += e * e; }`)}
    ${name} = Math.sqrt(${name} / ${n});`;
  const solve = (vector: string, tolerance: number): string =>
    `if ((failure = solver.solve(${vector}, ${tolerance})) !== undefined) return failure;`;

  const stage = (j: number): string => {
    const u = `u${j + 1}`;
    const drift = (i: string): string =>
      table.d[j] === 0 ? '' : ` + ${table.d[j]} * q * ft[${i}]`;
    const evaluate = `${each((i) => `z[${i}] = ${sum(states[j], i)};`)}
      f(t + ${table.c[j]} * h, z, ${u});`;
    const slope = j === 0 ? 'slope' : u;
    return `const ${u} = vectors[${j + 1}];
      ${j === 0 ? '' : evaluate}
      ${each((i) => `${u}[${i}] = ${sum(couplings[j], i)} + g * ${slope}[${i}]${drift(i)};`)}
      ${solve(u, LINEAR_TOLERANCE)}
      ${load(j + 1)}`;
  };

  return `return function (frame, t, h, z) {
    const { f, solver, vectors, slope, timeDerivative, kink, scratch, weights: w } = frame;
    const u0 = vectors[0], defect = vectors[${stages + 1}], last = kink.lastSlope;
    const g = ${table.gamma} * h, q = timeDerivative.nonzero ? g * h : 0, ft = timeDerivative.value;
    let failure;
    ${load(0)}
    ${states.map((_, j) => stage(j)).join('\n')}
    ${each((i) => `z[${i}] += u${stages}[${i}];`)}
    ${norm('atEnd', (i) => `u${stages}[${i}]`)}
    if (!(atEnd <= 1)) return atEnd;
    ${each((i) => `scratch[${i}] = ${sum(shape.value, i)};`)}
    f(t + ${shape.theta} * h, scratch, defect);
    ${each((i) => `defect[${i}] = g * defect[${i}] - ${table.gamma} * (${sum(shape.slope, i)});`)}
    ${solve('defect', ESTIMATE_TOLERANCE)}
    ${norm('inside', (i) => `defect[${i}]`)}
    ${each((i) => `scratch[${i}] = ${sum(shape.endSlope, i)};`)}
    if (kink.lastStep === 0) return Math.max(atEnd, inside);
    const ratio = h / kink.lastStep;
    ${norm('jump', (i) => `${sum(shape.startSlope, i)} - ratio * last[${i}]`)}
    return kink.judge(Math.max(atEnd, inside), jump);
  };`;
}

/** The attempt written out for one table and size, if that is allowed and pays. */
export function smallKernel<V>(
  context: StepperContext<V>,
  plan: RosenbrockPlan,
): RosenbrockKernel | undefined {
  const { space, mass, adaptive, estimateError } = context;
  if (mass || !adaptive || !estimateError || !allowsKernel(context, MAX_LENGTH)) return undefined;
  const n = space.length;
  if (!plan.kernels.has(n)) plan.kernels.set(n, compile<RosenbrockKernel>(kernelSource(plan, n)));
  return plan.kernels.get(n);
}
