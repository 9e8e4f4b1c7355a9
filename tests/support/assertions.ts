import { InputError, IntegrationError } from 'gnomon-ode';
import { expect } from 'vitest';

function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Expected an error, but the call succeeded.');
}

/** The InputError that the action must throw, for this field. */
export function refusal(action, field): InputError {
  const error = thrownBy(action);
  if (!(error instanceof InputError)) throw error;
  expect(error.field).toMatch(field);
  return error;
}

/** The IntegrationError that the action must throw, with a good last state and partial solution. */
export function failure(action, code): IntegrationError {
  const error = thrownBy(action);
  if (!(error instanceof IntegrationError)) throw error;
  expect(error.code, error.message).toMatch(code);
  expect(error.y.every(Number.isFinite)).toBe(true);
  expect(error.partial.finalTime).toBe(error.t);
  expect(error.partial.final).toEqual(error.y);
  return error;
}

export function maxDifference(a: ArrayLike<number>, b: ArrayLike<number>): number {
  expect(a.length).toBe(b.length);
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i] - b[i]));
  return largest;
}

export function expectNear(actual: number, expected: number, tolerance: number) {
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(
    tolerance,
  );
}
