import {
  InputError,
  sumTerms,
  type MassMatrix,
  type Matrix,
  type Problem,
  type Sparsity,
  type Term,
  type TermFunction,
  type TermRole,
  type Terms,
  type VectorSpace,
} from '@gnomon-ode/core';
import { isList } from '@gnomon-ode/core/internal';
import type { Toolkit } from '../toolkit.js';
import { fillingMatrix, fillingVector, refusable } from './callback-results.js';
import { checkLength } from './options.js';
import { isWaveProblem } from './problem.js';
import { TermCalls } from './term-calls.js';
import { TermTraits } from './term-traits.js';
import type { TimeWindow } from './time-window.js';
import { waveTerms } from './wave-terms.js';

/** A problem in the one form that steppers see: M y' = a sum of terms. */
export interface Equations<V> {
  readonly terms: readonly Term<V>[];
  readonly mass: MassMatrix<V> | undefined;
  /** One for each of the user's functions. */
  readonly gates: readonly TermCalls<V>[];
}

/** A term as the user gave it. One with the role `matrix` has neither a callback nor members. */
interface Given<V> {
  readonly name: string;
  readonly role: TermRole;
  readonly callback?: TermFunction<V>;
  readonly members?: readonly Given<V>[];
}

const ROLES = [
  'rhs',
  'explicit',
  'implicit',
  'diffusion',
  'advection',
  'reaction',
  'fast',
] as const;

function given<V>(name: string, role: TermRole, term: TermFunction<V> | Terms<V>): Given<V> {
  if (typeof term === 'function') return { name, role, callback: term };
  return { name, role, members: checkedList(listTerms(term, `${name}.`), name) };
}

function listTerms<V>(terms: Terms<V>, prefix: string): Given<V>[] {
  const list: Given<V>[] = [];
  for (const role of ROLES) {
    const term = terms[role];
    if (term !== undefined) list.push(given(prefix + role, role, term));
  }
  terms.parts?.forEach((part, i) => list.push(given(`${prefix}parts[${i}]`, 'part', part)));
  return list;
}

function checkedList<V>(list: Given<V>[], field: string): Given<V>[] {
  if (list.length === 0) {
    throw new InputError(field, 'has no term. Give rhs, or terms such as explicit and implicit.');
  }
  if (list.length > 1 && list[0].role === 'rhs') {
    const reason = `rhs is the whole right side, so it cannot stand beside ${list[1].name}.`;
    throw new InputError(list[0].name, reason);
  }
  return list;
}

function listProblemTerms<V>(problem: Problem<V>, space: VectorSpace<V>): Given<V>[] {
  const list = listTerms(problem, '');
  if (problem.matrix || problem.operator) list.push({ name: 'matrix', role: 'matrix' });
  if (isWaveProblem(problem)) {
    for (const [role, callback] of Object.entries(waveTerms(problem, space))) {
      list.push({ name: role, role: role as TermRole, callback });
    }
  }
  return checkedList(list, 'problem');
}

function leafNames<V>(list: readonly Given<V>[], names: string[] = []): string[] {
  for (const term of list) {
    if (term.members) leafNames(term.members, names);
    else names.push(term.name);
  }
  return names;
}

function cellSparsity<V>(problem: Problem<V>, length: number): Sparsity {
  const { cellSize } = problem;
  if (cellSize === undefined) {
    throw new InputError('cellSize', 'is required with reaction: the unknowns in one cell.');
  }
  if (length % cellSize !== 0) {
    throw new InputError('cellSize', `${cellSize} does not divide the ${length} unknowns.`);
  }
  return { block: cellSize };
}

/** A `mass` written like a Jacobian, as (t, y, M), may ask y for its length and nothing more. */
function withoutState(mass: unknown, length: number): (t: number, matrix: Matrix) => unknown {
  const get = (_target: object, key: PropertyKey): number => {
    if (key === 'length') return length;
    throw new InputError('mass', 'it takes (t, M): M cannot depend on y.');
  };
  const y = new Proxy({}, { get });
  return (t, matrix) => (mass as (...args: unknown[]) => unknown)(t, y, matrix);
}

function readMass<V>(
  { mass, constantMass = false }: Problem<V>,
  space: VectorSpace<V>,
  sparsity: Sparsity | undefined,
  toolkit: Toolkit,
): MassMatrix<V> | undefined {
  if (mass === undefined) return undefined;
  if (typeof mass === 'function') {
    if (mass.length !== 1) {
      const fillAt = mass.length > 2 ? withoutState(mass, space.length) : mass;
      return toolkit.mass(space, fillingMatrix(fillAt, 'mass'), constantMass, sparsity);
    }
    // A function of the matrix alone cannot depend on t.
    const fill = (_t: number, matrix: Matrix): void => {
      if (!isList((mass as unknown as (matrix: Matrix) => unknown)(matrix))) return;
      throw new InputError('mass', 'a function of t takes (t, M), and fills M.');
    };
    return toolkit.mass(space, fill, true, sparsity);
  }
  checkLength(mass, space.length, 'mass');
  mass.forEach((row, i) => checkLength(row, space.length, `mass[${i}]`));
  const fillRows = (_t: number, matrix: Matrix): void =>
    mass.forEach((row, i) => {
      for (let j = 0; j < row.length; j++) if (row[j] !== 0) matrix.set(i, j, row[j]);
    });
  return toolkit.mass(space, fillRows, true, sparsity);
}

export function readEquations<V>(
  problem: Problem<V>,
  space: VectorSpace<V>,
  window: TimeWindow<V>,
  toolkit: Toolkit,
): Equations<V> {
  const list = listProblemTerms(problem, space);
  const traits = new TermTraits(problem, leafNames(list), space.length);
  const gates: TermCalls<V>[] = [];

  const gate = (name: string, callback: TermFunction<V>): TermCalls<V> => {
    gates.push(new TermCalls(name, space, window, callback));
    return gates[gates.length - 1];
  };

  const matrixTerm = (name: string): Term<V> => {
    const matrix = problem.matrix && fillingMatrix(problem.matrix, 'matrix');
    const operator = problem.operator && fillingVector(space, problem.operator, 'operator');
    const own = traits.of(name);
    const calls = gate(
      name,
      matrix
        ? toolkit.matrix(space, matrix, own.sparsity)
        : (t, y, out) => operator?.(t, y, y, out),
    );
    return {
      name,
      role: 'matrix',
      evaluate: calls.evaluate,
      ...own,
      coefficient: matrix && calls.counted(matrix, (_t, _y, G) => G.set(0, 0, NaN)),
      operator: operator && calls.counted(operator, (_t, _y, _v, out) => space.fill(out, NaN)),
    };
  };

  const build = ({ name, role, callback, members }: Given<V>): Term<V> => {
    if (members) {
      const terms = members.map(build);
      return { name, role, evaluate: sumTerms(space, terms), members: terms };
    }
    if (callback === undefined) return matrixTerm(name);
    const own = traits.of(name);
    const jacobian = own.jacobian && fillingMatrix(own.jacobian, 'jacobian');
    const jacobianTimes =
      own.jacobianTimes && fillingVector(space, own.jacobianTimes, 'jacobianTimes');
    return {
      name,
      role,
      evaluate: gate(name, callback).evaluate,
      jacobian:
        jacobian &&
        refusable(
          (t, y, J) => jacobian(window.clamp(t), y, J),
          (_t, _y, J) => J.set(0, 0, NaN),
        ),
      jacobianTimes:
        jacobianTimes &&
        refusable(
          (t, y, v, out) => jacobianTimes(window.clamp(t), y, v, out),
          (_t, _y, _v, out) => space.fill(out, NaN),
        ),
      spectralRadius: own.spectralRadius,
      sparsity: role === 'reaction' ? cellSparsity(problem, space.length) : own.sparsity,
      linear: own.linear,
    };
  };

  const terms = list.map(build);
  return { terms, gates, mass: readMass(problem, space, traits.massSparsity(), toolkit) };
}
