import type { RunOptions, StepperContext } from '@gnomon-ode/core';

/** The option `afterStage`, which may change the state of a stage in place. */
export type StageHook<V> = ((t: number, y: V) => unknown) | undefined;

export function stageHookOf<V>({ options }: StepperContext<V>): StageHook<V> {
  return (options as RunOptions<V>).afterStage;
}
