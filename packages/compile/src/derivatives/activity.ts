import {
  type ArrayRef,
  type Kernel,
  type Value,
  type Variable,
  walk,
} from '@gnomon-ode/kernels/internal';
import { isDifferentiable } from './rules.js';

export type Holder = Value | Variable | ArrayRef;

/** All that may change smoothly with the seeds, which are parameters and arrays of the kernel. */
export function activeIn(kernel: Kernel, seeds: readonly Holder[]): Set<Holder> {
  const active = new Set(seeds);
  for (let size = -1; size !== active.size;) {
    size = active.size;
    walk(kernel.body, (s) => {
      if (s.kind === 'store' && active.has(s.value)) active.add(s.array);
      if (s.kind === 'assign' && active.has(s.value)) active.add(s.variable);
      if (s.kind !== 'value' || !isDifferentiable(s)) return;
      const holder = s.array ?? s.variable;
      if (holder ? active.has(holder) : s.args.some((arg) => active.has(arg))) active.add(s);
    });
  }
  return active;
}
