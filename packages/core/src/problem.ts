import type { SemiImexProblem } from './families/semi-imex.js';
import type { Matrix, Sparsity } from './matrix.js';

/** Writes a derivative into `ydot`, or returns it as an array. It must not change `y`. */
export type TermFunction<V = Float64Array> = (t: number, y: V, ydot: V) => unknown;

/** The additive terms of a problem. */
export interface Terms<V = Float64Array> {
  /** The whole right side. */
  rhs?: TermFunction<V>;
  /** The non-stiff part. */
  explicit?: TermFunction<V>;
  /** The stiff part. */
  implicit?: TermFunction<V>;
  /** The fast part. Give terms again to split it for an ImEx or multirate fast method. */
  fast?: TermFunction<V> | Terms<V>;
  /** A stiff part with eigenvalues near the negative real axis. */
  diffusion?: TermFunction<V>;
  /** A non-stiff part beside `diffusion` or `reaction`. */
  advection?: TermFunction<V>;
  /** A stiff part that couples only the `cellSize` neighbouring entries of each cell. */
  reaction?: TermFunction<V>;
  /** Summands for a splitting method. Each may be terms again. */
  parts?: readonly (TermFunction<V> | Terms<V>)[];
}

/** One value for a problem with one term; otherwise values by term name, such as `fast.implicit`. */
export type ByTerm<T> = T | { readonly [term: string]: T | undefined };

/** An initial value problem. Data goes in and out as flat arrays; callbacks get vectors `V`. */
export interface Problem<V = Float64Array> extends Terms<V>, SemiImexProblem<V> {
  /** The start and the end. The end may come first, to integrate backwards. */
  tspan: readonly [number, number] | readonly number[];
  /** The initial state. A wave-like problem gives `u0` and `v0` instead. */
  y0?: ArrayLike<number>;
  /** The unknowns in one cell of `reaction`. */
  cellSize?: number;
  /** Writes the G of y' = explicit + G(t, y) y. */
  matrix?: (t: number, y: V, G: Matrix) => void;

  /** The first part of the state of u' = drift, v' = force + damping. */
  u0?: ArrayLike<number>;
  /** The second part of that state. */
  v0?: ArrayLike<number>;
  /** u'. By default it is v. */
  drift?: (t: number, u: Float64Array, v: Float64Array, out: Float64Array) => unknown;
  /** The part of v' that does not depend on v. */
  force?: (t: number, u: Float64Array, out: Float64Array) => unknown;
  /** The rest of v'. */
  damping?: (t: number, u: Float64Array, v: Float64Array, out: Float64Array) => unknown;

  /** Writes ∂f/∂y. What is missing is estimated by differences. */
  jacobian?: ByTerm<(t: number, y: V, J: Matrix) => void>;
  /** Writes the product of ∂f/∂y with `v`, for matrix-free solvers. */
  jacobianTimes?: ByTerm<(t: number, y: V, v: V, out: V) => void>;
  /** A bound on the eigenvalues of ∂f/∂y; for `force` of ∂force/∂u, which is a frequency squared. */
  spectralRadius?: ByTerm<number | ((t: number, y: V) => number)>;
  /** Where ∂f/∂y may be nonzero. One value for several terms holds for each of them. */
  sparsity?: ByTerm<Sparsity>;
  /** `true` declares a term J y + g(t) with a constant J, so that a stage needs one linear solve. */
  linear?: ByTerm<boolean | 'time-dependent'>;
  /** Writes ∂f/∂t of the whole right side. */
  timeDerivative?: (t: number, y: V, out: V) => void;
  /** The M of M y' = f: constant rows, or a function that writes M(t). */
  mass?: readonly ArrayLike<number>[] | ((t: number, M: Matrix) => void);
  /** Declares that the function `mass` does not depend on t, so that it is factored once. */
  constantMass?: boolean;
  /** A name for each component, for messages and files. */
  names?: readonly string[];
}
