import { InputError, type Method, type SolverOptions } from '@gnomon-ode/core';
import { check, isRecord, type Check } from '@gnomon-ode/core/internal';
import { checkCommunicator, type Communicator } from '../communicator.js';
import { WindowStepper } from './stepper.js';

/** The options of `multigridInTime`. */
export interface TimeMultigridOptions {
  /** The sequential run whose solution is sought: a one-step `method` with a `fixedStep`. */
  fine: SolverOptions & { fixedStep: number };
  /** What differs on the coarser grids, such as a `method` that is stable at long steps. */
  coarse?: Omit<SolverOptions, 'fixedStep'>;
  /** The steps of one level in a step of the next. Default 8. */
  coarsening?: number;
  /** The most levels. By default it coarsens until few steps are left. */
  levels?: number;
  /** Default `FCF`. With `F` and two levels, this is parareal. */
  relaxation?: 'F' | 'FCF';
  /** Iterations after which a shorter window is tried. Default 30. */
  maxIterations?: number;
  /** Called on every rank with the largest change of a state, over its tolerance. */
  onIteration?: (iteration: number, change: number) => unknown;
}

type Defaulted = 'coarsening' | 'levels' | 'relaxation' | 'maxIterations';
export type Settings = TimeMultigridOptions & Required<Pick<TimeMultigridOptions, Defaulted>>;

const integratorOptions: Check = check.expecting('the options of an integrator', isRecord);
const checkOptions: Check = check.fields(
  {
    fine: integratorOptions,
    coarse: integratorOptions,
    coarsening: check.number('an integer, 2 or more', (x) => Number.isInteger(x) && x > 1),
    levels: check.count,
    relaxation: check.oneOf('F', 'FCF'),
    maxIterations: check.count,
    onIteration: check.callback,
  },
  ['fine'],
);

/**
 * A method that shares the steps of a fixed-step run among the ranks, and iterates until no state
 * changes by more than the run's tolerance. Every rank solves the same whole problem with it.
 */
export function multigridInTime(comm: Communicator, options: TimeMultigridOptions): Method {
  checkCommunicator(comm, 'comm');
  checkOptions(options, 'options');
  check.positive(options.fine.fixedStep, 'fine.fixedStep');
  if ((options.coarse as SolverOptions | undefined)?.fixedStep !== undefined) {
    throw new InputError('coarse.fixedStep', 'it follows from fine.fixedStep and coarsening.');
  }
  const { coarsening = 8, levels = Infinity, relaxation = 'FCF', maxIterations = 30 } = options;
  const settings = { ...options, coarsening, levels, relaxation, maxIterations };
  const { method } = options.fine;
  return {
    name: `multigridInTime(${typeof method === 'string' ? method : ''})`,
    family: 'combinator',
    order: NaN,
    embeddedOrder: NaN,
    create: (context) => new WindowStepper(context, comm, settings),
  };
}
