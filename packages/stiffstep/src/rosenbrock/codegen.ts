import type { StepperContext } from '@gnomon-ode/core';

export function allowsKernel<V>({ space, options }: StepperContext<V>, maxLength: number): boolean {
  const { vectors = 'auto' } = options as { vectors?: unknown };
  const whole = space.flat && space.length === space.globalLength;
  return whole && space.length <= maxLength && (vectors === 'auto' || vectors === 'plain');
}

export function compile<F>(source: string): F | undefined {
  try {
    return new Function(source)() as F;
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}
