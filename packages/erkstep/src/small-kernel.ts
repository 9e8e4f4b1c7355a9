import { compile, type Derivative } from '@gnomon-ode/core';
import { sharpenedError, type ExplicitPlan } from './plan.js';

/** All stages after the first, the new solution and the error norm, as one function. */
export type StageKernel = (
  f: Derivative<Float64Array>,
  t: number,
  h: number,
  /** y, and then the stage derivatives. */
  vectors: readonly Float64Array[],
  yNew: Float64Array,
  weights: Float64Array,
) => number;

/** Above this size the calls of the vector space cost little, and its SIMD kernels win. */
export const MAX_KERNEL_LENGTH: number = 64;
/** Up to this size the components are written out, and live in local variables. */
const MAX_UNROLLED_LENGTH: number = 8;
/** The engine does not optimise very long functions. */
const MAX_KERNEL_STAGES: number = 20;

function kernelSource(plan: ExplicitPlan, n: number, estimate: boolean): string {
  const { stages, A, b, c, errorWeights, endsOnLastStage } = plan;
  const unrolled = n <= MAX_UNROLLED_LENGTH;
  const each = (line: (i: string) => string): string =>
    unrolled
      ? Array.from({ length: n }, (_, i) => line(`${i}`)).join('\n')
      : `for (let i = 0; i < ${n}; i++) { ${line('i')} }`;
  const entry = (name: string, i: string): string => (unrolled ? `${name}_${i}` : `${name}[${i}]`);
  const load = (name: string): string =>
    unrolled ? each((i) => `const ${name}_${i} = ${name}[${i}];`) : '';
  const sum = (row: ArrayLike<number>, i: string): string =>
    Array.from(row)
      .flatMap((a, j) => (a === 0 ? [] : [`${Number(a)} * ${entry(`k${j}`, i)}`]))
      .join(' + ') || '0';
  const advance = (row: ArrayLike<number>): string =>
    each((i) => `z[${i}] = ${entry('y', i)} + h * (${sum(row, i)});`);
  const norm = (name: string, row: ArrayLike<number>): string =>
    `let ${name} = 0;\n` +
    each((i) => `{ const e = (${sum(row, i)}) * h * w[${i}]; ${name} += e * e; }`) +
    `\n${name} = Math.sqrt(${name} * ${1 / n});`;

  const lines = ['const y = v[0], k0 = v[1];', load('y'), load('k0')];
  for (let j = 1; j < stages; j++) {
    lines.push(advance(A[j]), `const k${j} = v[${j + 1}];`);
    lines.push(`f(t + ${c[j]} * h, z, k${j});`, load(`k${j}`));
  }
  if (!endsOnLastStage) lines.push(advance(b));
  if (!estimate || !errorWeights) return `${lines.join('\n')}\nreturn 0;`;
  const { coarseError } = plan.table;
  lines.push(norm('error', errorWeights));
  if (coarseError) lines.push(norm('coarse', coarseError), 'error = sharpen(error, coarse);');
  return `${lines.join('\n')}\nreturn error;`;
}

/** The step written out for one table and size, or nothing where code generation is forbidden. */
export function smallKernel(
  plan: ExplicitPlan,
  n: number,
  estimate: boolean,
): StageKernel | undefined {
  const key = estimate ? n : -n;
  if (plan.kernels.has(key) || plan.stages > MAX_KERNEL_STAGES) return plan.kernels.get(key);
  const source = `return function (f, t, h, v, z, w) {\n${kernelSource(plan, n, estimate)}\n};`;
  const kernel = compile<StageKernel>(source, { sharpen: sharpenedError });
  plan.kernels.set(key, kernel);
  return kernel;
}
