import { type Externals, type Kernel, toJavaScript } from '@gnomon-ode/kernels/internal';
import { Interpreter } from './interpreter.js';
import { refusingEndless } from './structure.js';

/** The arguments of a call, but for its output. */
export interface Point {
  readonly t: number;
  readonly inputs: readonly Float64Array[];
}

/** Returns 0, or the code of a failure. */
export type Evaluation = (point: Point, out: Float64Array) => number;

/** With more work than this in a call, generating code is quicker than interpreting it. */
const MOST_INTERPRETED: number = 5e5;

/** The kernel with the arithmetic of `Math`, so that it gives the bits of the user's function. */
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
