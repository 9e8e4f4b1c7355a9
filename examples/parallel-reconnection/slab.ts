import { InputError, type Options } from 'gnomon-ode';
import { cartesianGrid, type Communicator } from 'gnomon-ode/parallel';
import { Grid } from '../reconnection/grid.js';
import { CELL_SIZE } from '../reconnection/plasma.js';
import {
  optionsFor,
  readSettings,
  transportOn,
  type Reconnection,
  type ReconnectionSettings,
} from '../reconnection/problem.js';
import { Reaction } from '../reconnection/reaction.js';
import { initialState } from '../reconnection/sheets.js';

/**
 * The reach of the widest term, in rows: 3 for the current, 2 for the resistivity that depends on
 * it, and 3 for the curl. With that many ghosts, a term needs only one exchange.
 */
const GHOSTS: number = 8;

export interface ReconnectionSlab {
  readonly problem: Reconnection;
  readonly options: Options;
  /** The whole grid. */
  readonly grid: Grid;
  /** The whole state on rank 0, from each rank's share. */
  gather(y: Float64Array): Float64Array | undefined;
}

/**
 * This rank's rows of the problem. The last rank also holds the cell that counts the mass through
 * the walls, so the ranks' states, end to end, are the serial state.
 */
export function reconnectionSlab(
  comm: Communicator,
  settings: ReconnectionSettings,
): ReconnectionSlab {
  const { sheet, grid, end } = readSettings(settings);
  const { ny, nz } = grid;
  if (nz < GHOSTS * comm.size) {
    throw new InputError('nz', `${comm.size} ranks need ${GHOSTS * comm.size} rows, got ${nz}.`);
  }
  const ranks = cartesianGrid(comm, { size: [nz], periodic: true });
  const [[firstRow], [rows]] = [ranks.start, ranks.shape];
  const slab = new Grid(ny, nz, sheet.box, { rows, ghosts: GHOSTS });
  const { advection, diffusion } = transportOn(slab, sheet);
  const reaction = new Reaction(ny * rows);

  const rowLength = CELL_SIZE * ny;
  const [ghosts, own] = [GHOSTS * rowLength, rows * rowLength];
  const isLast = comm.rank === comm.size - 1;
  const halo = ranks.halo({ width: GHOSTS, fields: rowLength });
  const padded = (y: Float64Array): Float64Array => halo.fill(y.subarray(0, own));
  const rates = new Float64Array(CELL_SIZE * (slab.cells + 1));
  const [ownRates, inflow] = [rates.subarray(ghosts, ghosts + own), rates.subarray(-CELL_SIZE)];
  const copyRates = (out: Float64Array): void => {
    out.set(ownRates);
    if (isLast) out.set(inflow, own);
  };

  const start = firstRow * rowLength;
  const problem: Reconnection = {
    y0: initialState(grid, sheet).slice(start, isLast ? undefined : start + own),
    tspan: [0, end],
    cellSize: CELL_SIZE,
    advection(_t, y, out) {
      advection.evaluate(padded(y), rates);
      comm.reduce(inflow, 'sum');
      copyRates(out);
    },
    diffusion(_t, y, out) {
      diffusion.evaluate(padded(y), rates);
      copyRates(out);
    },
    reaction: (_t, y, out) => reaction.evaluate(y, out),
    spectralRadius: {
      advection: (_t, y) => comm.maximum(advection.radius(padded(y))),
      diffusion: (_t, y) => comm.maximum(diffusion.radius(padded(y))),
    },
  };
  const gather = (y: Float64Array): Float64Array | undefined => {
    const shares = comm.gather(y);
    if (!shares) return undefined;
    const whole = new Float64Array(CELL_SIZE * (grid.cells + 1));
    let at = 0;
    for (const share of shares) {
      whole.set(share, at);
      at += share.length;
    }
    return whole;
  };
  return { problem, options: optionsFor(sheet, problem.y0.length), grid, gather };
}
