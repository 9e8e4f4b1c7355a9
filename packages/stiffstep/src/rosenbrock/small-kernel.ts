import type { Derivative, LinearSolver, RunContext, StepFailure } from '@gnomon-ode/core';
import { unrolledKernels, type EachEntry } from '@gnomon-ode/core/internal';
import { ESTIMATE_TOLERANCE } from '../one-step/step-polynomial.js';
import type { LastStage } from './last-stage.js';
import { LINEAR_TOLERANCE, type RosenbrockPlan } from './plan.js';
import type { TimeDerivative } from './time-derivative.js';

/** The parts of a stepper that its kernel works on. */
export interface KernelFrame<V> {
  readonly f: Derivative<V>;
  readonly solver: LinearSolver<V>;
  readonly vectors: readonly V[];
  readonly slope: V;
  readonly timeDerivative: TimeDerivative<V>;
  readonly last: LastStage<V>;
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

/** Each pass is a function of its own, since the engine does not optimise very long ones. */
function source(
  { table, stages, states, couplings, shape }: RosenbrockPlan,
  each: EachEntry,
  n: number,
): string {
  const upTo = (last: number, line: (j: number) => string): string =>
    Array.from({ length: last + 1 }, (_, j) => line(j)).join('\n');
  const take = (last: number): string => upTo(last, (j) => `const u${j} = vectors[${j}];`);
  const read = (last: number, i: number): string => upTo(last, (j) => `const a${j} = u${j}[${i}];`);
  const sum = (row: Float64Array): string =>
    [...row].flatMap((weight, j) => (weight === 0 ? [] : [`${weight} * a${j}`])).join(' + ') || '0';
  const square = (entry: string, i: number): string =>
    `const e = (${entry}) * w[${i}]; squares += e * e;`;
  const root = `return Math.sqrt(squares * ${1 / n});`;
  const solve = (vector: string, tolerance: number): string =>
    `if ((failure = solver.solve(${vector}, ${tolerance})) !== undefined) return failure;`;

  const prepare = (j: number): string => `function prepare${j}(vectors, z, known) {
    ${take(j)}
    ${each((i) => `${read(j, i)} z[${i}] = ${sum(states[j])}; known[${i}] = ${sum(couplings[j])};`)}
  }`;
  const drift = (j: number): string =>
    table.d[j] === 0
      ? ''
      : `if (q !== 0) add(vectors[${j + 1}], vectors[${j + 1}], ${table.d[j]} * q, ft);`;
  const slopeOf = (j: number): string =>
    ['last.slope', 'last.earlierSlope'][stages - 1 - j] ?? `vectors[${j + 1}]`;
  const stage = (j: number): string => `
    prepare${j}(vectors, z, scratch);
    f(t + ${table.c[j]} * h, z, ${slopeOf(j)});
    add(vectors[${j + 1}], scratch, g, ${slopeOf(j)});`;
  const watch = (j: number): string =>
    j === stages - 1
      ? `if (last.check) last.watch(last.check, vectors[${j + 1}], norm(vectors[${j + 1}], w));`
      : '';
  const first = `{ const u = vectors[1]; ${each((i) => `u[${i}] = g * slope[${i}];`)} }`;

  return `${upTo(stages - 1, (j) => (j === 0 ? '' : prepare(j)))}
  function add(out, x, a, y) { ${each((i) => `out[${i}] = x[${i}] + a * y[${i}];`)} }
  function norm(x, w) { let squares = 0; ${each((i) => square(`x[${i}]`, i))} ${root} }
  function formEnds(vectors, z, inside) {
    ${take(stages)}
    ${each((i) => `${read(stages, i)} z[${i}] += a${stages}; inside[${i}] = ${sum(shape.value)};`)}
  }
  function formDefect(vectors, g) {
    ${take(stages)} const defect = vectors[${stages + 1}];
    ${each((i) => `${read(stages, i)} defect[${i}] = g * defect[${i}] - ${table.gamma} * (${sum(shape.slope)});`)}
  }
  return function (frame, t, h, z) {
    const { f, solver, vectors, slope, timeDerivative, last, scratch, weights: w } = frame;
    const g = ${table.gamma} * h, q = timeDerivative.nonzero ? g * h : 0, ft = timeDerivative.value;
    let failure;
    ${upTo(stages - 1, (j) => (j === 0 ? first : stage(j)) + drift(j) + watch(j) + solve(`vectors[${j + 1}]`, LINEAR_TOLERANCE))}
    const atEnd = norm(vectors[${stages}], w), defect = vectors[${stages + 1}];
    if (!(atEnd <= 1)) return atEnd;
    formEnds(vectors, z, scratch);
    f(t + ${shape.theta} * h, scratch, defect);
    formDefect(vectors, g);
    ${solve('defect', ESTIMATE_TOLERANCE)}
    return Math.max(atEnd, norm(defect, w));
  };`;
}

/** For a table, the attempt written out for a run's size, if that is allowed and pays. */
export function smallKernels(
  plan: RosenbrockPlan,
): <V>(context: RunContext<V>) => RosenbrockKernel | undefined {
  return unrolledKernels<RosenbrockKernel>((each, n) => source(plan, each, n));
}
