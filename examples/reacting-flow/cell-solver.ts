import {
  InputError,
  type Archive,
  type LinearSolver,
  type LinearSolverContext,
  type LinearSolverFactory,
  type StepFailure,
  type Term,
} from 'gnomon-ode';
import { blockSolver } from 'gnomon-ode/linsol';
import { plainSpace } from 'gnomon-ode/nvector';
import type { Chemistry } from './chemistry.js';
import { CELL_SIZE, CHEMISTRY, ENERGY, HEAT, type State } from './state.js';

/** Adds `sign` times each cell's heat to its total energy. */
function addHeat(b: State, sign: number): void {
  const energy = b[ENERGY];
  const x = b[CHEMISTRY];
  for (let i = 0; i < energy.length; i++) energy[i] += sign * x[i * CELL_SIZE + HEAT];
}

/**
 * Solves (I − γJ) x = b for the chemistry, by block LU on its part of the many-vector alone. The
 * density and momenta have no rows in J, and the total energy changes by as much as the heat.
 */
class CellSolver implements LinearSolver<State> {
  private readonly blocks: LinearSolver;

  constructor(
    private readonly context: LinearSolverContext<State>,
    chemistry: Chemistry,
  ) {
    if (context.terms.some((term) => term.role === 'explicit')) {
      throw new InputError(
        'linearSolver',
        'it solves for the chemistry: take the flow explicitly.',
      );
    }
    const term: Term<Float64Array> = {
      name: 'fast',
      role: 'reaction',
      evaluate: (_t, x, xdot) => chemistry.evaluate(x, xdot),
      jacobian: (_t, x, J) => chemistry.jacobian(x, J),
      sparsity: { block: CELL_SIZE },
    };
    const weights = context.weights[CHEMISTRY];
    const { rtol, atol } = context.tolerance;
    this.blocks = blockSolver({
      ...context,
      space: plainSpace(weights.length),
      mass: undefined,
      weights,
      tolerance: { rtol, atol: typeof atol === 'number' ? atol : atol[CHEMISTRY] },
      terms: [term],
      f: term.evaluate,
    });
  }

  linearize(t: number, y: State, fy: State, h: number): StepFailure | undefined {
    const failure = this.blocks.linearize(t, y[CHEMISTRY], fy[CHEMISTRY], h);
    return this.anywhere(failure) ? 'non-finite-jacobian' : undefined;
  }

  factor(gamma: number, t: number): StepFailure | undefined {
    return this.anywhere(this.blocks.factor(gamma, t)) ? 'singular-matrix' : undefined;
  }

  solve(b: State, tolerance: number): StepFailure | undefined {
    addHeat(b, -1);
    const failure = this.blocks.solve(b[CHEMISTRY], tolerance);
    addHeat(b, 1);
    return failure;
  }

  persist(archive: Archive<State>): void {
    // The blocks know vectors of the chemistry alone, which the run's archive keeps as arrays.
    const asArrays = (outer: Archive<State>): Archive<Float64Array> => ({
      restoring: outer.restoring,
      number: (key, value) => outer.number(key, value),
      flag: (key, value) => outer.flag(key, value),
      json: (key, value) => outer.json(key, value),
      array: (key, values) => outer.array(key, values),
      vector: (key, vector) => void outer.array(key, vector),
      section: (key) => asArrays(outer.section(key)),
    });
    this.blocks.persist?.(asArrays(archive));
  }

  /** Whether any rank has failed. */
  private anywhere(failure: StepFailure | undefined): boolean {
    return this.context.space.maximum(failure === undefined ? 0 : 1) !== 0;
  }
}

/** The `linearSolver` for methods that take the chemistry implicitly and the flow explicitly. */
export function cellSolver(chemistry: Chemistry): LinearSolverFactory {
  const create = (context: LinearSolverContext<State>): LinearSolver<State> =>
    new CellSolver(context, chemistry);
  // A factory promises to take any vectors; this one comes only with the problem's own.
  return create as unknown as LinearSolverFactory;
}
