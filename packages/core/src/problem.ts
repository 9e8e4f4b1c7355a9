import type { SemiImexProblem } from './families/semi-imex.js';
import type { Matrix, Sparsity } from './matrix.js';
import type { ParamsArgument } from './params.js';

/**
 * Writes a derivative into `ydot`, which is zero at every call, or returns it as an array. It must
 * not change `y`.
 */
export type TermFunction<V = Float64Array, P = unknown> = (
  t: number,
  y: V,
  ydot: V,
  ...params: ParamsArgument<P>
) => unknown;

/** Initial values. In a problem with `params`, they may be a function of them. */
type InitialValues<P> =
  ArrayLike<number> | (unknown extends P ? never : (params: P) => ArrayLike<number>);

/** The additive terms of a problem. */
export interface Terms<V = Float64Array, P = unknown> {
  /** The whole right-hand side. */
  rhs?: TermFunction<V, P>;
  /** The non-stiff part. */
  explicit?: TermFunction<V, P>;
  /** The stiff part. */
  implicit?: TermFunction<V, P>;
  /** The fast part. Give terms again to split it for an ImEx or multirate fast method. */
  fast?: TermFunction<V, P> | Terms<V, P>;
  /** A stiff part with eigenvalues near the negative real axis. */
  diffusion?: TermFunction<V, P>;
  /** A non-stiff part beside `diffusion` or `reaction`. */
  advection?: TermFunction<V, P>;
  /** A stiff part that couples only the `cellSize` neighbouring entries of each cell. */
  reaction?: TermFunction<V, P>;
  /** Summands for a splitting method. Each may be terms again. */
  parts?: readonly (TermFunction<V, P> | Terms<V, P>)[];
}

/** One value for a problem with one term; otherwise values by term name, such as `fast.implicit`. */
export type ByTerm<T> = T | { readonly [term: string]: T | undefined };

/** An initial value problem. Data goes in and out as flat arrays; callbacks get vectors `V`. */
export interface Problem<V = Float64Array, P = unknown> extends Terms<V, P>, SemiImexProblem<V, P> {
  /** The start and the end. The end may come first, to integrate backwards, and may be infinite. */
  tspan: readonly [number, number] | readonly number[];
  /** The initial state. A wave-like problem gives `u0` and `v0` instead. */
  y0?: InitialValues<P>;
  /** Any value. It is passed as the last argument of every callback of the problem and its events. */
  params?: P;
  /** The unknowns in one cell of `reaction`. */
  cellSize?: number;
  /** Writes the G of y' = explicit + G(t, y) y. */
  matrix?: (t: number, y: V, G: Matrix, ...params: ParamsArgument<P>) => void;

  /** The first part of the state of u' = drift, v' = force + damping. */
  u0?: InitialValues<P>;
  /** The second part of that state. */
  v0?: InitialValues<P>;
  /** u'. By default it is v. */
  drift?: (
    t: number,
    u: Float64Array,
    v: Float64Array,
    out: Float64Array,
    ...params: ParamsArgument<P>
  ) => unknown;
  /** The part of v' that does not depend on v. */
  force?: (t: number, u: Float64Array, out: Float64Array, ...params: ParamsArgument<P>) => unknown;
  /** The rest of v'. */
  damping?: (
    t: number,
    u: Float64Array,
    v: Float64Array,
    out: Float64Array,
    ...params: ParamsArgument<P>
  ) => unknown;

  /** Writes ∂f/∂y. What is missing is estimated by differences. */
  jacobian?: ByTerm<(t: number, y: V, J: Matrix, ...params: ParamsArgument<P>) => void>;
  /** Writes the product of ∂f/∂y with `v`, for matrix-free solvers. */
  jacobianTimes?: ByTerm<(t: number, y: V, v: V, out: V, ...params: ParamsArgument<P>) => void>;
  /** A bound on the eigenvalues of ∂f/∂y; for `force` of ∂force/∂u, which is a frequency squared. */
  spectralRadius?: ByTerm<number | ((t: number, y: V, ...params: ParamsArgument<P>) => number)>;
  /** Where ∂f/∂y may be nonzero. One value for several terms holds for each of them. */
  sparsity?: ByTerm<Sparsity>;
  /** `true` declares a term J y + g(t) with a constant J, so that a stage needs one linear solve. */
  linear?: ByTerm<boolean | 'time-dependent'>;
  /** Writes ∂f/∂t of the whole right-hand side. */
  timeDerivative?: (t: number, y: V, out: V, ...params: ParamsArgument<P>) => void;
  /** The M of M y' = f: its diagonal, its constant rows, or a function that writes M(t). */
  mass?:
    | ArrayLike<number>
    | readonly ArrayLike<number>[]
    | ((t: number, M: Matrix, ...params: ParamsArgument<P>) => void);
  /** Declares that the function `mass` does not depend on t, so that it is factored once. */
  constantMass?: boolean;
  /** A name for each component, for messages and files. */
  names?: readonly string[];
}
