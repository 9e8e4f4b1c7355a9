import { solve, type Options, type Problem, type Statistics } from 'gnomon-ode';
import { cartesianGrid, distributed, type Communicator, type Grid } from 'gnomon-ode/parallel';
import { brusselator2d, type BrusselatorCase } from '../brusselator-2d/problem.js';

export interface BrusselatorRun {
  /** The points along each side of the square. */
  readonly size: number;
  /** Default `combined`. */
  readonly case?: BrusselatorCase;
  /** The rows of each rank. By default they are nearly equal. */
  readonly rows?: readonly number[];
  readonly end?: number;
  readonly options?: Options;
}

export interface BrusselatorResult {
  /** The whole final state. Only rank 0 has it. */
  readonly final: Float64Array | undefined;
  readonly stats: Statistics;
}

/** This rank's rows of the periodic square. */
function brusselatorRows(
  comm: Communicator,
  run: BrusselatorRun,
): { problem: Problem; grid: Grid } {
  const { size, rows = null, end } = run;
  const grid = cartesianGrid(comm, { size: [size, size], periodic: true, split: [1, rows] });
  const problem = brusselator2d({
    size,
    case: run.case ?? 'combined',
    box: { firstRow: grid.start[1], rows: grid.shape[1] },
    fillGhostRows: (y, below, above) =>
      grid.exchange([
        { axis: 1, side: -1, edge: y.subarray(0, 2 * size), ghost: below },
        { axis: 1, side: 1, edge: y.subarray(-2 * size), ghost: above },
      ]),
  });
  return { problem: { ...problem, tspan: [0, end ?? problem.tspan[1]] }, grid };
}

/** The 2D Brusselator on any number of ranks, by PIROCK unless the options say otherwise. */
export default function runBrusselator(comm: Communicator, run: BrusselatorRun): BrusselatorResult {
  const { problem, grid } = brusselatorRows(comm, run);
  const { final, stats } = solve(problem, {
    method: 'pirock',
    rtol: 1e-4,
    atol: 1e-4,
    saveAt: 'end',
    ...run.options,
    vectors: distributed(comm),
  });
  return { final: grid.gather(final), stats };
}
