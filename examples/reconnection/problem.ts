/**
 * Magnetic reconnection in a plasma of H, H⁺, He, He⁺ and electrons, in the spirit of Wargnier et
 * al. (2025). Fields depend on y and z, and vectors have three components.
 *
 * The state is `CELL_SIZE` scaled unknowns for each cell of the grid. The y walls are open, so one
 * more cell keeps account of the mass that comes in through them.
 */
import { InputError, type Options, type Problem } from 'gnomon-ode';
import { Advection } from './advection.js';
import { Diffusion } from './diffusion.js';
import { Gradients } from './gradients.js';
import { Grid } from './grid.js';
import { CELL_SIZE, FRACTIONS, HE, HE_ION, LEAST_FRACTION, PER_SPECIES } from './plasma.js';
import { Reaction } from './reaction.js';
import { initialState, SHEETS, type Sheet, type SheetName } from './sheets.js';

/** Each sheet has its own defaults. */
export interface ReconnectionSettings {
  /** Default `harris`. */
  readonly sheet?: SheetName;
  /** Cells across the current sheet. The paper has 150. */
  readonly ny?: number;
  /** Cells along it. The paper has 400. */
  readonly nz?: number;
  /** In seconds. */
  readonly end?: number;
}

export type Reconnection = Problem &
  Required<Pick<Problem, 'advection' | 'diffusion' | 'reaction'>> & { y0: Float64Array };

/** The derivative spans this many cells. */
const LEAST_CELLS: number = 7;
const TOLERANCE: number = 1e-3;

/** The sheet, whole grid and end time that the settings ask for. */
export function readSettings(settings: ReconnectionSettings): {
  sheet: Sheet;
  grid: Grid;
  end: number;
} {
  const { sheet: name = 'harris' } = settings;
  if (!Object.hasOwn(SHEETS, name)) {
    throw new InputError('sheet', `expected ${Object.keys(SHEETS).join(' or ')}, got ${name}.`);
  }
  const sheet = SHEETS[name];
  const { ny = sheet.run.ny, nz = sheet.run.nz, end = sheet.run.end } = settings;
  for (const [side, cells] of Object.entries({ ny, nz })) {
    if (Number.isInteger(cells) && cells >= LEAST_CELLS) continue;
    throw new InputError(side, `expected an integer, ${LEAST_CELLS} or more, got ${cells}.`);
  }
  return { sheet, grid: new Grid(ny, nz, sheet.box), end };
}

/** The two terms that couple the cells of a grid. */
export function transportOn(
  grid: Grid,
  sheet: Sheet,
): { advection: Advection; diffusion: Diffusion } {
  const gradients = new Gradients(grid);
  return {
    advection: new Advection(grid, gradients),
    diffusion: new Diffusion(grid, gradients, sheet.resistivity),
  };
}

/** The options of the example, for a state of this length. */
export function optionsFor(sheet: Sheet, length: number): Options {
  // He⁺ is scaled as a trace. Where it becomes the main form of helium, it gets helium's tolerance.
  const ionWeight = sheet.ionisesHelium ? FRACTIONS[HE] / LEAST_FRACTION : 1;
  const isHeliumIon = (k: number): boolean => Math.floor((k % CELL_SIZE) / PER_SPECIES) === HE_ION;
  const atol = Float64Array.from(
    { length },
    (_, k) => TOLERANCE * (isHeliumIon(k) ? ionWeight : 1),
  );
  return { method: 'pirock', rtol: TOLERANCE, atol, saveAt: 'end' };
}

/** The problem, its options, and the grid that its diagnostics need. */
export function reconnection(settings: ReconnectionSettings = {}): {
  problem: Reconnection;
  options: Options;
  grid: Grid;
} {
  const { sheet, grid, end } = readSettings(settings);
  const { advection, diffusion } = transportOn(grid, sheet);
  const reaction = new Reaction(grid.cells);
  const problem: Reconnection = {
    y0: initialState(grid, sheet),
    tspan: [0, end],
    cellSize: CELL_SIZE,
    advection: (_t, y, out) => advection.evaluate(y, out),
    diffusion: (_t, y, out) => diffusion.evaluate(y, out),
    reaction: (_t, y, out) => reaction.evaluate(y, out),
    spectralRadius: {
      advection: (_t, y) => advection.radius(y),
      diffusion: (_t, y) => diffusion.radius(y),
    },
  };
  return { problem, options: optionsFor(sheet, problem.y0.length), grid };
}
