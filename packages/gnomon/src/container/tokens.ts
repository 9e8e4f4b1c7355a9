import type {
  ControllerFactory,
  LinearSolverFactory,
  Method,
  MethodChoice,
  NonlinearSolverFactory,
  Plugin,
  PreconditionerFactory,
  StepperFactory,
  Term,
  VectorSpaceFactory,
} from '@gnomon-ode/core';
import type { Toolkit } from '@gnomon-ode/integrator';
import type { ServiceIdentifier } from 'inversify';

/**
 * Picks the method when the options name none, or returns `undefined` to accept the built-in choice.
 * @param adaptive False with `fixedStep`.
 * @param innerRtol Given if the terms are those of an inner integrator.
 */
export type DefaultMethodPolicy = <V>(
  terms: readonly Term<V>[],
  adaptive: boolean,
  innerRtol?: number,
) => MethodChoice | undefined;

/** Makes the mass matrix of a run: `(space, fill, constant, sparsity) => MassMatrix`. */
export type MassMatrixFactory = Toolkit['mass'];

/** The service identifiers. The plural ones are bound to records of parts by name. */
export interface Tokens extends Readonly<Record<keyof Plugin, symbol>> {
  readonly method: ServiceIdentifier<Method | StepperFactory>;
  readonly controller: ServiceIdentifier<ControllerFactory>;
  readonly vectorSpace: ServiceIdentifier<VectorSpaceFactory<unknown>>;
  readonly linearSolver: ServiceIdentifier<LinearSolverFactory>;
  readonly nonlinearSolver: ServiceIdentifier<NonlinearSolverFactory>;
  readonly preconditioner: ServiceIdentifier<PreconditionerFactory>;
  readonly option: ServiceIdentifier<NonNullable<Plugin['options']>[string]>;
  readonly defaultMethod: ServiceIdentifier<DefaultMethodPolicy>;
  readonly massMatrix: ServiceIdentifier<MassMatrixFactory>;
}

/**
 * Each part has one named binding: `bind(TOKENS.linearSolver).toConstantValue(f).whenNamed('mine')`.
 * `defaultMethod` and `massMatrix` are bound without a name. The nearest container wins.
 */
export const TOKENS: Tokens = {
  method: Symbol.for('gnomon-ode.method'),
  controller: Symbol.for('gnomon-ode.controller'),
  vectorSpace: Symbol.for('gnomon-ode.vectorSpace'),
  linearSolver: Symbol.for('gnomon-ode.linearSolver'),
  nonlinearSolver: Symbol.for('gnomon-ode.nonlinearSolver'),
  preconditioner: Symbol.for('gnomon-ode.preconditioner'),
  option: Symbol.for('gnomon-ode.option'),
  defaultMethod: Symbol.for('gnomon-ode.defaultMethod'),
  massMatrix: Symbol.for('gnomon-ode.massMatrix'),
  methods: Symbol.for('gnomon-ode.methods'),
  controllers: Symbol.for('gnomon-ode.controllers'),
  vectors: Symbol.for('gnomon-ode.vectors'),
  linearSolvers: Symbol.for('gnomon-ode.linearSolvers'),
  nonlinearSolvers: Symbol.for('gnomon-ode.nonlinearSolvers'),
  preconditioners: Symbol.for('gnomon-ode.preconditioners'),
  tableReaders: Symbol.for('gnomon-ode.tableReaders'),
  options: Symbol.for('gnomon-ode.options'),
};

/** A kind of part, which is also the key of its plural token. */
export type Kind = keyof Plugin;

/** The key of each kind's named token. Table readers are tried in turn, so they have none. */
export const SINGULAR: Readonly<Record<Kind, keyof Tokens | undefined>> = {
  methods: 'method',
  controllers: 'controller',
  vectors: 'vectorSpace',
  linearSolvers: 'linearSolver',
  nonlinearSolvers: 'nonlinearSolver',
  preconditioners: 'preconditioner',
  tableReaders: undefined,
  options: 'option',
};

export const KINDS: readonly Kind[] = Object.keys(SINGULAR) as Kind[];

/** Bound in each container from `createContainer`, so that its descendants can find it. */
export const ORIGIN: symbol = Symbol.for('gnomon-ode.origin');
