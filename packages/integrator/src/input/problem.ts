import { InputError, type Problem, type Terms } from '@gnomon-ode/core';
import {
  check,
  isList,
  isRecord,
  semiImexProblemChecks,
  type Check,
  type Checks,
} from '@gnomon-ode/core/internal';
import { checkMass } from './mass.js';

/** The most unknowns in one process: 2 GiB a vector. */
const MAX_STATE_LENGTH: number = 2 ** 28;
/** The most levels of terms within terms, and of integrators within integrators. */
export const MAX_NESTING: number = 32;

/** Refuses a path such as `fast.fast.fast` that has grown too long. */
export function checkNesting(field: string): void {
  const path = field.split('.');
  if (path.length <= MAX_NESTING) return;
  const reason = `its levels nest more than ${MAX_NESTING} deep. Does one contain itself?`;
  throw new InputError(path[0], reason);
}

const checkGroup: Check = (value, field) => {
  checkNesting(field);
  if (isRecord(value)) checkTermFields(value, field);
  else check.callback(value, field);
};

const termChecks: Checks<Terms> = {
  rhs: check.callback,
  explicit: check.callback,
  implicit: check.callback,
  fast: checkGroup,
  diffusion: check.callback,
  advection: check.callback,
  reaction: check.callback,
  parts: check.listOf(checkGroup),
};
const checkTermFields: Check = check.fields(termChecks);

const checkTimes: Check = check.listOf(check.number('a number', (x) => !Number.isNaN(x)));
/** For fields that are checked where they are read, against the terms or the size. */
const checkedLater: Check = () => undefined;

const problemChecks: Checks<Problem<unknown>> = {
  ...termChecks,
  ...semiImexProblemChecks,
  tspan: (value, field) => {
    checkTimes(value, field);
    const span = value as ArrayLike<number>;
    if (span.length !== 2) {
      throw new InputError(field, 'expected [start, end]. Output times go in the option saveAt.');
    }
    check.finite(span[0], `${field}[0]`);
    if (Number.isFinite(span[1]) && !Number.isFinite(span[1] - span[0]))
      throw new InputError(field, 'its length overflows.');
  },
  params: checkedLater,
  y0: checkedLater,
  u0: checkedLater,
  v0: checkedLater,
  cellSize: check.count,
  matrix: check.callback,
  drift: check.callback,
  force: check.callback,
  damping: check.callback,
  jacobian: checkedLater,
  jacobianTimes: checkedLater,
  spectralRadius: checkedLater,
  sparsity: checkedLater,
  linear: checkedLater,
  timeDerivative: check.callback,
  mass: checkMass,
  constantMass: check.boolean,
  names: check.listOf(check.text),
};
export const PROBLEM_FIELDS: readonly string[] = Object.keys(problemChecks);
const checkProblemFields: Check = check.fields(problemChecks, ['tspan']);

/** Checks all that does not depend on the terms or on the size of the state. */
export function checkProblem(problem: unknown): void {
  checkProblemFields(problem, 'problem');
}

/** Checks that `values` can be a state. */
export function checkState(values: unknown, field: string): asserts values is ArrayLike<number> {
  check.expecting('an array of numbers', isList)(values, field);
  const list = values as ArrayLike<unknown>;
  if (list.length === 0) throw new InputError(field, 'is empty.');
  if (list.length > MAX_STATE_LENGTH) {
    const reason = `${list.length} unknowns are more than the ${MAX_STATE_LENGTH} that one process takes. Divide the problem among ranks.`;
    throw new InputError(field, reason);
  }
  for (let i = 0; i < list.length; i++) {
    if (!Number.isFinite(list[i])) check.finite(list[i], `${field}[${i}]`);
  }
}

export function isWaveProblem<V>(problem: Problem<V>): boolean {
  return (
    (problem.u0 ?? problem.v0 ?? problem.drift ?? problem.force ?? problem.damping) !== undefined
  );
}

/** The checked initial state: `y0`, or `u0` and then `v0`. */
export function initialState<V>(problem: Problem<V>): ArrayLike<number> {
  const { y0, u0, v0 } = problem;
  if (!isWaveProblem(problem)) {
    checkState(y0, 'y0');
    return y0;
  }
  if (y0 !== undefined) {
    throw new InputError('y0', 'a problem with drift, force or damping starts from u0 and v0.');
  }
  checkState(u0, 'u0');
  checkState(v0, 'v0');
  const state = new Float64Array(u0.length + v0.length);
  state.set(u0);
  state.set(v0, u0.length);
  return state;
}

/** A component's index, with its name if it has one. */
export function componentLabel<V>(problem: Problem<V>, index: number): string {
  const name = problem.names?.[index];
  return name === undefined ? `component ${index}` : `component ${index} (${name})`;
}
