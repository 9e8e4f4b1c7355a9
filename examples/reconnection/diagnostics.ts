import { CURRENT, Gradients, GRADIENTS } from './gradients.js';
import type { Grid } from './grid.js';
import * as plasma from './plasma.js';

const { BOLTZMANN, CELL_SIZE, ELECTRON, FIELD, H, H_ION, HE, HE_ION, MASS } = plasma;
const { PER_SPECIES, SCALE, SPECIES } = plasma;

/** One number for each cell of the grid. */
function mapCells(grid: Grid, y: Float64Array, read: (cell: plasma.Cell) => number): Float64Array {
  const cell = new plasma.Cell();
  return Float64Array.from({ length: grid.cells }, (_, c) => {
    cell.load(y, CELL_SIZE * c);
    return read(cell);
  });
}

export function largestMagnitude(values: Float64Array): number {
  return values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
}

/** In kelvin. */
export function electronTemperature(grid: Grid, y: Float64Array): Float64Array {
  return mapCells(grid, y, (cell) => cell.heat[ELECTRON] / BOLTZMANN);
}

/** The z velocity of the protons, in m/s. */
export function protonOutflow(grid: Grid, y: Float64Array): Float64Array {
  return mapCells(grid, y, (cell) => cell.velocity[3 * H_ION + 2]);
}

/** The mean density of hydrogen and of helium, less what came in through the walls: constants. */
export function elementMasses(grid: Grid, y: Float64Array): number[] {
  const species = (a: number): number => {
    const k = PER_SPECIES * a;
    let sum = 0;
    for (let c = 0; c < grid.cells; c++) sum += y[CELL_SIZE * c + k];
    return SCALE[k] * (sum / grid.cells - y[CELL_SIZE * grid.cells + k]);
  };
  return [species(H) + species(H_ION), species(HE) + species(HE_ION)];
}

/** The largest ∇·B, times the cell width, over the outer field. */
export function fieldDivergence(grid: Grid, y: Float64Array): number {
  const component = (i: number): Float64Array =>
    grid.array(1).map((_, c) => y[CELL_SIZE * c + FIELD + i]);
  const divergence = grid.array(1);
  grid.divergence(component(1), component(2), 1, divergence);
  return largestMagnitude(divergence) * grid.y.spacing;
}

/** Helium's share of the atoms and ions in each cell. It starts at 0.078 everywhere. */
export function heliumAbundance(grid: Grid, y: Float64Array): Float64Array {
  return mapCells(
    grid,
    y,
    ({ number: n }) => (n[HE] + n[HE_ION]) / (n[H] + n[H_ION] + n[HE] + n[HE_ION]),
  );
}

/** The share of each cell's helium that is ionised. */
export function heliumIonisation(grid: Grid, y: Float64Array): Float64Array {
  return mapCells(grid, y, ({ number: n }) => n[HE_ION] / (n[HE] + n[HE_ION]));
}

/** The current density across the plane, in A/m². */
export function sheetCurrent(grid: Grid, y: Float64Array): Float64Array {
  const gradients = new Gradients(grid).of(y, 'heat');
  return grid.array(1).map((_, c) => gradients[GRADIENTS * c + CURRENT]);
}

/**
 * Helium's share of the particles in the jet at height `z`, and its share of their flux along z.
 * The jet is where the outflow is within 10% of its fastest. Both are 0.078 if the elements move
 * together. The share of the flux also changes if helium only lags, and can then have any sign.
 */
export function heliumInJet(
  grid: Grid,
  y: Float64Array,
  z: number,
): { abundance: number; fluxRatio: number } {
  const cell = new plasma.Cell();
  const first = grid.ny * Math.floor(z / grid.z.spacing);
  const row = Array.from({ length: grid.ny }, (_, i) => {
    cell.load(y, CELL_SIZE * (first + i));
    const numbers = cell.number.slice(0, SPECIES);
    const fluxes = numbers.map((number, a) => number * cell.velocity[3 * a + 2]);
    const massOf = (values: Float64Array): number =>
      values.reduce((sum, value, a) => sum + MASS[a] * value, 0);
    return { numbers, fluxes, speed: Math.abs(massOf(fluxes) / massOf(numbers)) };
  });
  const fastest = Math.max(...row.map(({ speed }) => speed));
  const jet = row.filter(({ speed }) => speed >= 0.9 * fastest);
  const share = (of: 'numbers' | 'fluxes'): number => {
    const total = (a: number): number => jet.reduce((sum, each) => sum + each[of][a], 0);
    const helium = total(HE) + total(HE_ION);
    return helium / (helium + total(H) + total(H_ION));
  };
  return { abundance: share('numbers'), fluxRatio: share('fluxes') };
}
