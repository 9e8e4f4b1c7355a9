import { compile, type DirectCalls } from '@gnomon-ode/core/internal';
import { sharpenedError, type ExplicitPlan } from './plan.js';
import { type Arithmetic, errorEntry, stageEntry } from './step-formulas.js';

/** All stages after the first, the new solution and the error norm, as one function. */
export type StageKernel = (
  f: DirectCalls<Float64Array>['term'],
  t: number,
  h: number,
  /** y, and then the stage derivatives. */
  vectors: readonly Float64Array[],
  yNew: Float64Array,
  weights: Float64Array,
  /** Given if, and only if, the kernel was made to call the user's term itself. */
  direct?: DirectCalls<Float64Array>,
) => number;

/** Above this size the calls of the vector space cost little, and its SIMD kernels win. */
export const MAX_KERNEL_LENGTH: number = 64;
/** Up to this many products in a step, the components are written out as local variables. */
const MAX_UNROLLED_PRODUCTS: number = 800;
/** Otherwise a loop takes this many at a time, since V8 finds each array anew in every turn. */
const LOOP_WIDTH: number = 4;
/** The engine does not optimise very long functions. */
const MAX_KERNEL_STAGES: number = 20;
/** Each copy must be optimised anew, which a program that generates its terms would never repay. */
const MAX_COPIES: number = 12;

/** What a kernel calls: any `Derivative`, or a user's term, without or with `params`. */
type Callee = 'derivative' | 'term' | 'term with params';

const TEXT: Arithmetic<string> = { add: (a, b) => `(${a} + ${b})`, mul: (a, b) => `(${a} * ${b})` };

function kernelSource(plan: ExplicitPlan, n: number, estimate: boolean, callee: Callee): string {
  const { stages, A, b, c, errorWeights, endsOnLastStage } = plan;
  const products = [...A, b].flatMap((row) => Array.from(row)).filter((a) => a !== 0).length;
  const unrolled = n * products <= MAX_UNROLLED_PRODUCTS || n < 2 * LOOP_WIDTH;
  const looped = unrolled ? 0 : n - (n % LOOP_WIDTH);
  const repeat = (count: number, line: (k: number) => string): string =>
    Array.from({ length: count }, (_, k) => line(k)).join('\n');
  const each = (line: (i: string) => string): string => {
    const body = repeat(LOOP_WIDTH, (k) => line(`i + ${k}`));
    const loop = looped > 0 ? `for (let i = 0; i < ${looped}; i += ${LOOP_WIDTH}) {${body}}` : '';
    return loop + repeat(n - looped, (k) => line(`${looped + k}`));
  };
  const entry = (name: string, i: string): string => (unrolled ? `${name}_${i}` : `${name}[${i}]`);
  const load = (name: string): string =>
    unrolled ? each((i) => `const ${name}_${i} = ${name}[${i}];`) : '';
  const slopeAt = (i: string) => (j: number) => entry(`k${j}`, i);
  const advance = (row: ArrayLike<number>, count: number): string =>
    each((i) => `z[${i}] = ${stageEntry(TEXT, row, count, 'h', entry('y', i), slopeAt(i))};`);
  const norm = (name: string, row: ArrayLike<number>): string =>
    `let ${name} = 0;\n` +
    each((i) => `e = ${errorEntry(TEXT, row, 'h', `w[${i}]`, slopeAt(i))}; ${name} += e * e;`) +
    `\n${name} = Math.sqrt(${name} * ${1 / n});`;
  const call = (j: number): string => {
    const plain = `f(t + ${c[j]} * h, z, k${j}${callee === 'term with params' ? ', direct.params' : ''})`;
    if (callee === 'derivative') return `${plain};`;
    return `${each((i) => `k${j}[${i}] = 0;`)}
      direct.calls++;
      try { if ((e = ${plain}) !== undefined) direct.adopt(k${j}, e); }
      catch (error) { direct.recover(k${j}, error); }`;
  };

  const lines = ['let e; const y = v[0], k0 = v[1];', load('y'), load('k0')];
  for (let j = 1; j < stages; j++) {
    lines.push(advance(A[j], j), `const k${j} = v[${j + 1}];`, call(j), load(`k${j}`));
  }
  if (!endsOnLastStage) lines.push(advance(b, stages));
  if (!estimate || !errorWeights) return `${lines.join('\n')}\nreturn 0;`;
  const { coarseError } = plan.table;
  lines.push(norm('error', errorWeights));
  if (coarseError) lines.push(norm('coarse', coarseError), 'error = sharpen(error, coarse);');
  return `${lines.join('\n')}\nreturn error;`;
}

/** The step written out for one table and size. All its kernels give the same bits. */
export class SmallKernels {
  /** It calls any `Derivative`. */
  readonly general: StageKernel | undefined;
  private readonly copies: {
    readonly text: string;
    readonly callee: Callee;
    readonly kernel: StageKernel | undefined;
  }[] = [];

  private constructor(
    private readonly plan: ExplicitPlan,
    private readonly n: number,
    private readonly estimate: boolean,
  ) {
    this.general = plan.stages > MAX_KERNEL_STAGES ? undefined : this.compile('derivative');
  }

  /** `general` is missing where code generation is forbidden. */
  static of(plan: ExplicitPlan, n: number, estimate: boolean): SmallKernels {
    return (plan.kernels[estimate ? 2 * n : 2 * n + 1] ??= new SmallKernels(plan, n, estimate));
  }

  /**
   * A copy for terms with the text of this one. Its calls see a single function, however many
   * problems the program solves, so the engine makes them direct or inlines them.
   */
  calling({ term, params }: DirectCalls<Float64Array>): StageKernel | undefined {
    const { copies } = this;
    if (this.general === undefined) return undefined;
    const text = Function.prototype.toString.call(term);
    const callee = params === undefined ? 'term' : 'term with params';
    for (const copy of copies) if (copy.text === text && copy.callee === callee) return copy.kernel;
    if (copies.length === MAX_COPIES) return undefined;
    const kernel = this.compile(callee);
    copies.push({ text, callee, kernel });
    return kernel;
  }

  private compile(callee: Callee): StageKernel | undefined {
    const body = kernelSource(this.plan, this.n, this.estimate, callee);
    // V8 would share what it learns among functions from the same source, so the names differ.
    const source = `return function step${this.copies.length}(f, t, h, v, z, w, direct) {\n${body}\n};`;
    return compile<StageKernel>(source, { sharpen: sharpenedError });
  }
}
