/*
 * A function's text does not show what its free names meant where it was written. So each kernel is
 * compared with the function itself, which catches a `scope` that holds something else.
 */
import { InputError } from '@gnomon-ode/core';
import { isList } from '@gnomon-ode/core/internal';
import { type Externals, type Kernel, toJavaScript } from '@gnomon-ode/kernels/internal';
import { Interpreter } from './interpreter.js';
import { refusingEndless } from './structure.js';

/** The arguments of a call, but for its output. */
export interface Point {
  readonly t: number;
  readonly inputs: readonly Float64Array[];
}

/** Returns 0, or the code of a failure. */
type Evaluation = (point: Point, out: Float64Array) => number;

/** With more work than this in a call, generating code is quicker than interpreting it. */
const MOST_INTERPRETED: number = 5e5;
/** Both sides do the same operations, but an engine may optimise a power. */
const SLACK: number = 1e-10;

export function evaluation(
  field: string,
  kernel: Kernel,
  slots: Float64Array,
  external: Externals,
  work: number,
): Evaluation {
  const run = work > MOST_INTERPRETED ? toJavaScript(kernel, external) : undefined;
  if (run) return ({ t, inputs }, out) => -run(t, ...inputs, out, slots);
  const interpreter = new Interpreter(kernel, kernel.arrays[0].length, [], external);
  return ({ t, inputs }, out) => {
    const ends = refusingEndless(field, () =>
      interpreter.run(({ numbers }) => {
        numbers[interpreter.slot(kernel.parameters[0])] = t;
        [...inputs, out, slots].forEach((vector, k) =>
          numbers.set(vector, interpreter.slot(kernel.arrays[k])),
        );
      }),
    );
    const first = interpreter.slot(kernel.arrays[inputs.length]);
    out.set(interpreter.state.numbers.subarray(first, first + out.length));
    return ends ? 0 : interpreter.failure;
  };
}

/** Two more points near the start, at which no component is 0 and no two are equal. */
export function nearbyPoints({ t, inputs }: Point, end: number): Point[] {
  const span = Number.isFinite(end) ? end - t : Math.sign(end);
  return [0.0137, 0.618].map((share) => ({
    t: t + share * span,
    inputs: inputs.map((vector) =>
      vector.map(
        (x, i) => (x === 0 ? share : x) * (1 - (0.1 + (((i + 1) * 0.7548776662) % 0.9)) * share),
      ),
    ),
  }));
}

/** Calls the user's function, and leaves what it gives in `args.at(-1)`. */
export function callOriginal(
  term: (...args: unknown[]) => unknown,
  t: number,
  args: readonly Float64Array[],
  params: unknown,
): void {
  const result = params === undefined ? term(t, ...args) : term(t, ...args, params);
  if (isList(result) && result !== args.at(-1)) args.at(-1)?.set(result as ArrayLike<number>);
}

export function compareOutputs(
  field: string,
  t: number,
  compiled: Float64Array,
  original: Float64Array,
): void {
  const i = compiled.findIndex((x, k) => {
    const y = original[k];
    return !(Object.is(x, y) || Math.abs(x - y) <= SLACK * Math.min(Math.abs(x), Math.abs(y)));
  });
  if (i < 0) return;
  throw new InputError(
    field,
    `at t = ${t}, the function gives ${original[i]} for component ${i}, but its compiled form gives ${compiled[i]}. ` +
      'Each name in scope must hold what that name means to the function and to all its helpers.',
  );
}
