import type { ControllerFactory } from './controller.js';
import type {
  LinearSolverFactory,
  NonlinearSolverFactory,
  PreconditionerFactory,
} from './solvers.js';
import type { Method } from './stepper.js';
import type { VectorSpaceFactory } from './vector-space.js';

/** Makes a method from a user's table, or returns `undefined` if the table is not of its kind. */
export type TableReader = (table: object) => Method | undefined;

/** Parts to register, each under the name that the options will use. */
export interface Plugin {
  readonly methods?: readonly Method[];
  readonly controllers?: Readonly<Record<string, ControllerFactory>>;
  readonly vectors?: Readonly<Record<string, VectorSpaceFactory<unknown>>>;
  readonly linearSolvers?: Readonly<Record<string, LinearSolverFactory>>;
  readonly nonlinearSolvers?: Readonly<Record<string, NonlinearSolverFactory>>;
  readonly preconditioners?: Readonly<Record<string, PreconditionerFactory>>;
  /** By the kind of table. */
  readonly tableReaders?: Readonly<Record<string, TableReader>>;
  /**
   * Further options that a run accepts, which parts read from `context.options`. Each has a check
   * that throws an `InputError` for `field` if the value is unacceptable.
   */
  readonly options?: Readonly<Record<string, (value: unknown, field: string) => void>>;
}
