import type { Problem, VectorSpace } from '@gnomon-ode/core';
import { isRecord } from '@gnomon-ode/core/internal';
import { plainSpace } from '@gnomon-ode/nvector';

/** A vector that cannot be indexed. */
export class OpaqueVector {
  constructor(readonly hidden: Float64Array) {}
}

function reveal(value: unknown): unknown {
  if (value instanceof OpaqueVector) return value.hidden;
  if (Array.isArray(value)) return value.map(reveal);
  const isTolerance = isRecord(value) && value.atol instanceof OpaqueVector;
  return isTolerance ? { rtol: value.rtol, atol: reveal(value.atol) } : value;
}

/** The plain space behind vectors that only its own operations can read. */
export function opaqueSpace(length: number): VectorSpace<OpaqueVector> {
  const plain = plainSpace(length);
  return new Proxy(plain, {
    get(_target, key) {
      if (key === 'flat') return false;
      if (key === 'create') return () => new OpaqueVector(plain.create());
      const member: unknown = Reflect.get(plain, key);
      if (typeof member !== 'function') return member;
      return (...values: unknown[]): unknown => member.apply(plain, values.map(reveal));
    },
  }) as unknown as VectorSpace<OpaqueVector>;
}

/** A problem, or any part of it, with each callback replaced by what `wrap` makes of it. */
export function wrapCallbacks<T>(
  value: T,
  wrap: (callback: (...values: unknown[]) => unknown, key: string) => unknown,
  key: string = '',
): T {
  if (typeof value === 'function') return wrap(value as () => unknown, key) as T;
  if (Array.isArray(value)) return value.map((item) => wrapCallbacks(item, wrap, key)) as T;
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).map(([name, item]) => [
    name,
    wrapCallbacks(item, wrap, name),
  ]);
  return Object.fromEntries(entries) as T;
}

/** The same problem, for `opaqueSpace`. */
export function opaqueProblem(problem: Problem): Problem<OpaqueVector> {
  const wrapped = wrapCallbacks(problem, (callback) => {
    return (...values: unknown[]) => callback(...values.map(reveal));
  });
  return wrapped as unknown as Problem<OpaqueVector>;
}
