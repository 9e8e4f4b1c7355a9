import type { Problem } from '@gnomon-ode/core';
import { changeParam } from '@gnomon-ode/study/internal';

/** A number or a boolean in `params`, with the value that the problem file gives it. */
export interface Parameter {
  /** Dots lead into objects and arrays. It is empty if `params` itself is the number. */
  name: string;
  value: number;
  isBoolean: boolean;
}

/** The position of a slider. It holds only while the file still gives the value `from`. */
export interface Adjustment {
  name: string;
  from: number;
  to: number;
}

/** A longer array is a table or a field, and gets no sliders. */
const LONGEST_ARRAY: number = 16;
const DEEPEST: number = 3;

export function parametersOf(value: unknown, path: readonly string[] = []): Parameter[] {
  const isBoolean = typeof value === 'boolean';
  if (isBoolean || Number.isFinite(value)) {
    return [{ name: path.join('.'), value: Number(value), isBoolean }];
  }
  if (typeof value !== 'object' || value === null || path.length === DEEPEST) return [];
  if (Array.isArray(value) || value instanceof Float64Array) {
    if (value.length > LONGEST_ARRAY) return [];
  } else if (ArrayBuffer.isView(value)) return [];
  return Object.entries(value).flatMap(([key, entry]) =>
    key.includes('.') ? [] : parametersOf(entry, [...path, key]),
  );
}

export function adjustmentOf(
  { name, value }: Parameter,
  adjustments: readonly Adjustment[],
): Adjustment | undefined {
  return adjustments.find((each) => each.name === name && each.from === value);
}

export function adjusted(problem: Problem, adjustments: readonly Adjustment[]): Problem {
  return parametersOf(problem.params).reduce((changed: Problem, parameter): Problem => {
    const to = adjustmentOf(parameter, adjustments)?.to;
    if (to === undefined) return changed;
    const value = parameter.isBoolean ? to !== 0 : to;
    return parameter.name === ''
      ? { ...changed, params: value }
      : changeParam(changed, parameter.name, () => value);
  }, problem);
}
