/**
 * Magnetic reconnection in a plasma of H, H⁺, He, He⁺ and electrons, in the spirit of Wargnier et
 * al. (2025). Fields depend on y and z, and vectors have three components.
 *
 * The state is `CELL_SIZE` scaled unknowns for each cell of the grid. The y walls are open, so one
 * more cell keeps account of the mass that comes in through them.
 */
import { InputError, type Problem } from 'gnomon-ode/core';
import { Advection } from './advection.js';
import { Diffusion } from './diffusion.js';
import { Gradients } from './gradients.js';
import { Grid, HEIGHT, WIDTH, writeCurlFluxes } from './grid.js';
import * as plasma from './plasma.js';
import { Reaction } from './reaction.js';

const { BOLTZMANN, CELL_SIZE, ELECTRON_ENERGY, ENERGY, FIELD, FIELD_STRENGTH, FRACTIONS } = plasma;
const { H_ION, HE_ION, MASS, MU0, NUMBER_DENSITY, PER_SCALE, PER_SPECIES, TEMPERATURE } = plasma;

export interface ReconnectionSettings {
  /** Cells across the current sheet. Default 60; the paper has 150. */
  readonly ny?: number;
  /** Cells along it. Default 32; the paper has 400. */
  readonly nz?: number;
  /** In seconds. Default 180. */
  readonly end?: number;
}

export type Reconnection = Problem &
  Required<Pick<Problem, 'advection' | 'diffusion' | 'reaction'>> & { y0: Float64Array };

/** The half width of the current sheet, in metres. */
const SHEET: number = 5e4;
/** The derivative spans this many cells. */
const LEAST_CELLS: number = 7;

/** The gas pressure outside the sheet, electrons included, over the magnetic pressure. */
export function plasmaBeta(): number {
  const particles = FRACTIONS.reduce((sum, f) => sum + f, FRACTIONS[H_ION] + FRACTIONS[HE_ION]);
  return (2 * MU0 * particles * NUMBER_DENSITY * BOLTZMANN * TEMPERATURE) / FIELD_STRENGTH ** 2;
}

/** A Harris sheet in pressure balance, pinched at its centre by the curl of a small potential. */
function initialState(grid: Grid): Float64Array {
  const y0 = new Float64Array(CELL_SIZE * (grid.cells + 1));
  const [alongY, alongZ, pinch] = [3, 3, 3].map((width) => grid.array(width));
  const beta = plasmaBeta();
  for (let c = 0; c < grid.cells; c++) {
    const at = CELL_SIZE * c;
    const across = (((c % grid.ny) + 0.5) * grid.y.spacing - WIDTH / 2) / SHEET;
    const along = ((Math.floor(c / grid.ny) + 0.5) * grid.z.spacing - HEIGHT / 2) / (4 * SHEET);
    const compression = 1 + 1 / (beta * Math.cosh(across) ** 2);
    FRACTIONS.forEach((fraction, a) => {
      const k = PER_SPECIES * a;
      const density = fraction * NUMBER_DENSITY * MASS[a] * compression;
      y0[at + k] = y0[at + k + ENERGY] = density * PER_SCALE[k];
    });
    y0[at + ELECTRON_ENERGY] = compression;
    y0[at + FIELD + 2] = Math.tanh(across);
    const potential = -0.1 * SHEET * Math.exp(-(across ** 2) - along ** 2);
    writeCurlFluxes(alongY, alongZ, 3 * c, potential, 0, 0);
  }
  grid.divergence(alongY, alongZ, 3, pinch);
  pinch.forEach((value, k) => (y0[CELL_SIZE * Math.floor(k / 3) + FIELD + (k % 3)] += value));
  return y0;
}

/** The problem, and the grid that its diagnostics need. */
export function reconnection(settings: ReconnectionSettings = {}): {
  problem: Reconnection;
  grid: Grid;
} {
  const { ny = 60, nz = 32, end = 180 } = settings;
  for (const [name, cells] of Object.entries({ ny, nz })) {
    if (Number.isInteger(cells) && cells >= LEAST_CELLS) continue;
    throw new InputError(name, `expected an integer, ${LEAST_CELLS} or more, got ${cells}.`);
  }
  const grid = new Grid(ny, nz);
  const gradients = new Gradients(grid);
  const advection = new Advection(grid, gradients);
  const diffusion = new Diffusion(grid, gradients);
  const reaction = new Reaction(grid.cells);
  const problem: Reconnection = {
    y0: initialState(grid),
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
  return { problem, grid };
}
