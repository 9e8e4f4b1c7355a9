import { check, type Checks } from '../checks.js';
import { allowsKernel, compile } from '../generated-code.js';
import type { RunContext } from '../solvers.js';

/** The options of the stiff methods. */
export interface StiffOptions {
  /** The highest order that `bdf` may use, from 1 to 5. Orders 1 and 2 are A-stable. Default 5. */
  maxOrder?: number;
}

/** The checks of those options. */
export const stiffOptionChecks: Checks<StiffOptions> = {
  maxOrder: check.number('an integer from 1 to 5', (x) => Number.isInteger(x) && x >= 1 && x <= 5),
};

/** Beyond this size the SIMD kernels of the vector space win. */
const LONGEST_UNROLLED: number = 31;

/** @internal Repeats a statement for each entry of a vector, in a block of its own. */
export type EachEntry = (statement: (index: number) => string) => string;

/**
 * @internal Kernels that the implicit steppers write out for each short length. The engine looks a
 * typed array up again in each turn of a loop, so straight code is three times as quick.
 */
export function unrolledKernels<K>(
  source: (each: EachEntry, length: number) => string,
): <V>(context: RunContext<V>) => K | undefined {
  const byLength = new Map<number, K | undefined>();
  return (context) => {
    const { length } = context.space;
    if (length === 0 || !allowsKernel(context, LONGEST_UNROLLED)) return undefined;
    if (!byLength.has(length)) {
      const each: EachEntry = (statement) =>
        Array.from({ length }, (_, i) => `{ ${statement(i)} }`).join('\n');
      byLength.set(length, compile<K>(source(each, length)));
    }
    return byLength.get(length);
  };
}
