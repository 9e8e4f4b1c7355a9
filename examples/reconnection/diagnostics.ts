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

/**
 * Helium's share of the particles that cross the height `z`, where the outflow is within 10% of its
 * fastest. It is 0.078 if the elements do not separate.
 */
export function heliumFluxRatio(grid: Grid, y: Float64Array, z: number): number {
  const cell = new plasma.Cell();
  const first = grid.ny * Math.floor(z / grid.z.spacing);
  const row = Array.from({ length: grid.ny }, (_, i) => {
    cell.load(y, CELL_SIZE * (first + i));
    const sums = { helium: 0, all: 0, momentum: 0, density: 0 };
    for (let a = 0; a < SPECIES; a++) {
      const flux = cell.number[a] * cell.velocity[3 * a + 2];
      sums.helium += a >= HE ? flux : 0;
      sums.all += flux;
      sums.momentum += MASS[a] * flux;
      sums.density += MASS[a] * cell.number[a];
    }
    return { ...sums, speed: Math.abs(sums.momentum / sums.density) };
  });
  const fastest = Math.max(...row.map(({ speed }) => speed));
  const jet = row.filter(({ speed }) => speed >= 0.9 * fastest);
  return (
    jet.reduce((sum, { helium }) => sum + helium, 0) / jet.reduce((sum, { all }) => sum + all, 0)
  );
}
