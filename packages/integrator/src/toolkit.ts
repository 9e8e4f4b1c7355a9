import {
  InputError,
  type ControllerFactory,
  type Derivative,
  type LinearSolverFactory,
  type MassMatrix,
  type Matrix,
  type Method,
  type MethodChoice,
  type NonlinearSolverFactory,
  type PreconditionerFactory,
  type Sparsity,
  type StepperFactory,
  type Term,
  type VectorSpace,
  type VectorSpaceFactory,
} from '@gnomon-ode/core';
import { isRecord, type Check as OptionCheck } from '@gnomon-ode/core/internal';

/** Turns names and defaults into parts, so that the time loop depends on none of them. */
export interface Toolkit {
  /**
   * The method for a name or a table; with no choice, the default for the terms.
   * @param innerRtol Given if they are those of an inner integrator.
   */
  method<V>(
    choice: string | object | undefined,
    terms: readonly Term<V>[],
    adaptive: boolean,
    innerRtol?: number,
  ): Method;
  controller(name: string): ControllerFactory;
  vectors(name: string): VectorSpaceFactory<unknown>;
  linearSolver(name: string): LinearSolverFactory;
  nonlinearSolver(name: string): NonlinearSolverFactory;
  preconditioner(name: string): PreconditionerFactory;
  mass<V>(
    space: VectorSpace<V>,
    fill: (t: number, matrix: Matrix) => void,
    constant: boolean,
    sparsity: Sparsity | undefined,
  ): MassMatrix<V>;
  /** The term G(t, y) y, from a function that writes G. */
  matrix<V>(
    space: VectorSpace<V>,
    fill: (t: number, y: V, matrix: Matrix) => void,
    sparsity: Sparsity | undefined,
  ): Derivative<V>;
  /** Whether this name stands for a user's part, or for a built-in one that may choose a user's. */
  isCustom?(kind: 'controller' | 'linearSolver', name: string): boolean;
  /** The checks of the options that plugins declare, of which `names` are asked for. */
  optionChecks?(names: readonly string[]): Readonly<Record<string, OptionCheck>>;
}

function missing(field: string): () => never {
  return () => {
    throw new InputError(field, 'this engine has nothing registered for it: pass the part itself.');
  };
}

/** The given tools, with a refusal in place of each missing one. */
export function completeToolkit(tools: Partial<Toolkit>): Toolkit {
  return {
    method: missing('method'),
    controller: missing('controller'),
    vectors: missing('vectors'),
    linearSolver: missing('linearSolver'),
    nonlinearSolver: missing('nonlinearSolver'),
    preconditioner: missing('preconditioner'),
    mass: missing('mass'),
    matrix: missing('matrix'),
    ...tools,
  };
}

/** A stepper factory tells its order only once it has made a stepper. */
export function methodOfFactory(create: StepperFactory, name: string): Method {
  return { name, family: 'custom', order: NaN, embeddedOrder: null, create };
}

export function resolveMethod<V>(
  toolkit: Toolkit,
  choice: MethodChoice | undefined,
  terms: readonly Term<V>[],
  adaptive: boolean,
  innerRtol: number | undefined,
): Method {
  if (typeof choice === 'function') return methodOfFactory(choice as StepperFactory, 'custom');
  if (isRecord(choice) && typeof choice.create === 'function') return choice as unknown as Method;
  return toolkit.method(choice, terms, adaptive, innerRtol);
}
