import type { RunContext } from './solvers.js';

/**
 * The value that `source`, a function body, returns with these names in scope. It is `undefined`
 * where code generation is forbidden, so every caller needs a generic path with the same results.
 */
export function compile<F>(source: string, scope: Record<string, unknown> = {}): F | undefined {
  try {
    return new Function(...Object.keys(scope), source)(...Object.values(scope)) as F;
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}

/** Whether generated code may stand in for the vector space. It never does for a user's own. */
export function allowsKernel<V>({ space, options }: RunContext<V>, maxLength: number): boolean {
  const { vectors = 'auto' } = options as { vectors?: unknown };
  const whole = space.flat && space.length === space.globalLength;
  return whole && space.length <= maxLength && (vectors === 'auto' || vectors === 'plain');
}
