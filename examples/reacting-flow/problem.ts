import { InputError, type Problem, type Options } from 'gnomon-ode';
import { manyVector } from 'gnomon-ode/nvector';
import { GHOSTS, reflectWalls, type Box, type FillGhosts } from './box.js';
import { cellSolver } from './cell-solver.js';
import { Chemistry } from './chemistry.js';
import { Flow } from './flow.js';
import { initialState } from './initial-state.js';
import { CELL_SIZE, CHEMISTRY, ENERGY, HEAT, partLengths, type State } from './state.js';

export interface ReactingFlowSettings {
  /** The cells along each side of the whole cube. Default 12. */
  readonly size?: number;
  /** The temperature at the centre of the hot spot, in kelvin. Default 20,000. */
  readonly peak?: number;
  /** The cells that this process holds. By default, all of them. */
  readonly box?: Box;
  /** Default `reflectWalls`. A box with neighbours must exchange its other faces too. */
  readonly fillGhosts?: FillGhosts;
}

export interface ReactingFlow {
  readonly problem: Problem<State>;
  /** The lengths of the parts of the many-vector, on this process. */
  readonly lengths: readonly number[];
  /** Fixed slow steps for the flow, with adaptive implicit steps for the chemistry inside. */
  readonly multirate: Options<State>;
  /** Adaptive ImEx steps of the same order for both. */
  readonly singleRate: Options<State>;
}

function checkBox({ start, shape }: Box, size: number, exchanges: boolean): void {
  if (!Number.isInteger(size) || size < GHOSTS) {
    throw new InputError('size', `expected an integer, ${GHOSTS} or more, got ${size}.`);
  }
  const fits = (axis: number): boolean =>
    [start[axis], shape[axis] - GHOSTS, size - start[axis] - shape[axis]].every(
      (room) => Number.isInteger(room) && room >= 0,
    );
  if (![0, 1, 2].every(fits)) {
    throw new InputError('box', `it must lie in the grid, and be ${GHOSTS} or more cells wide.`);
  }
  if (!exchanges && shape.some((width) => width < size)) {
    throw new InputError('fillGhosts', 'is required for a box that is not the whole grid.');
  }
}

/**
 * A hot spot expands into clumpy primordial gas: the Euler equations are the slow term, and the
 * chemistry is the fast one. The structure is that of Reynolds et al., 2023.
 */
export function reactingFlow(settings: ReactingFlowSettings = {}): ReactingFlow {
  const { size = 12, peak = 20000, fillGhosts } = settings;
  const { box = { start: [0, 0, 0], shape: [size, size, size] } } = settings;
  checkBox(box, size, fillGhosts !== undefined);
  const cells = box.shape[0] * box.shape[1] * box.shape[2];
  const flow = new Flow(box, size, fillGhosts ?? reflectWalls);
  const chemistry = new Chemistry();

  const problem: Problem<State> = {
    y0: initialState(box, size, peak),
    tspan: [0, 0.5],
    explicit: (_t, y, ydot) => flow.evaluate(y, ydot),
    fast(_t, y, ydot) {
      const xdot = ydot[CHEMISTRY];
      const energy = ydot[ENERGY];
      chemistry.evaluate(y[CHEMISTRY], xdot);
      for (let k = 0; k < ENERGY; k++) ydot[k].fill(0);
      for (let cell = 0; cell < cells; cell++) energy[cell] = xdot[cell * CELL_SIZE + HEAT];
    },
    // For general linear solvers. The options below bring one that knows the blocks.
    jacobian: {
      fast: (_t, y, J) => chemistry.jacobian(y[CHEMISTRY], J, CHEMISTRY * cells, ENERGY * cells),
    },
  };

  const lengths = partLengths(cells);
  const common: Options<State> = {
    vectors: manyVector(lengths),
    linearSolver: cellSolver(chemistry),
    rtol: 1e-5,
    atol: 1e-12,
    saveAt: 'end',
  };
  return {
    problem,
    lengths,
    multirate: {
      ...common,
      method: 'mri-gark-erk33a',
      fixedStep: 0.3 / size,
      fast: { method: 'ark324l2sa-dirk' },
    },
    singleRate: { ...common, method: 'ark324l2sa' },
  };
}
