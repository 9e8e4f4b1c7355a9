import { check, type Checks, isList } from '../checks.js';

/** The settings of the Krylov solvers and their preconditioners. */
export interface KrylovOptions {
  /** Iterations allowed in one solve. Default 300; 10,000 with fixed steps. */
  maxIterations?: number;
  /** The basis vectors that GMRES builds before it restarts. By default 30, and more if it stalls. */
  restart?: number;
  /** Where the preconditioner acts. Default `right`, which measures the true residual. */
  side?: 'left' | 'right';
  /** Multiplies the residual that the stepper asks for. Default 1. */
  toleranceFactor?: number;
  /** `false` iterates on the system without scaling it by the error weights. Default `true`. */
  scaling?: boolean;
  /** The diagonals that the `band` preconditioner keeps. By default, those near the main one. */
  band?: readonly [lower: number, upper: number] | readonly number[];
  /** The block size of the `block` preconditioner. By default, that of the cells. */
  block?: number;
}

/** The options of the linear solvers. */
export interface LinearOptions {
  /** The settings of the Krylov solvers and their preconditioners. */
  krylov?: KrylovOptions;
}

const krylovChecks: Checks<KrylovOptions> = {
  maxIterations: check.count,
  restart: check.number(
    'an integer from 1 to 1000',
    (x) => Number.isInteger(x) && x > 0 && x <= 1000,
  ),
  side: check.oneOf('left', 'right'),
  toleranceFactor: check.positive,
  scaling: check.boolean,
  band: (value, field) => {
    check.expecting('[lower, upper]', (x) => isList(x) && x.length === 2)(value, field);
    check.listOf(check.index)(value, field);
  },
  block: check.count,
};

/** The checks of those options. */
export const linearOptionChecks: Checks<LinearOptions> = { krylov: check.fields(krylovChecks) };
