/**
 * A many-vector of six parts: the density, three momenta and the total energy, with one number for
 * each cell, and then the chemistry, with `CELL_SIZE` numbers for each.
 */
export type State = readonly Float64Array[];

export const DENSITY: number = 0;
/** The first of three. */
export const MOMENTUM: number = 1;
export const ENERGY: number = 4;
export const CHEMISTRY: number = 5;

/** The chemistry of a cell is nine number densities, and the internal energy per volume. */
export const H2: number = 0;
export const H2_PLUS: number = 1;
export const H: number = 2;
export const H_PLUS: number = 3;
export const H_MINUS: number = 4;
export const HE: number = 5;
export const HE_PLUS: number = 6;
export const HE_PLUS2: number = 7;
export const ELECTRON: number = 8;
export const HEAT: number = 9;
export const SPECIES: number = 9;
export const CELL_SIZE: number = 10;

/** The units, in cgs. The domain is 0.1 parsec wide. */
export const TIME_UNIT: number = 1e11;
export const NUMBER_UNIT: number = 100;
export const ENERGY_UNIT: number = NUMBER_UNIT * 1.67e-24 * (3.0857e17 / TIME_UNIT) ** 2;
/** The temperature in kelvin, at one unit of heat for each particle. */
export const KELVIN_PER_HEAT: number = ((2 / 3) * ENERGY_UNIT) / (NUMBER_UNIT * 1.380649e-16);

/** The lengths of the parts of a state. */
export function partLengths(cells: number): number[] {
  return [cells, cells, cells, cells, cells, CELL_SIZE * cells];
}

/** The parts of a flat array, such as `solution.final`, as views. */
export function viewState(flat: Float64Array): State {
  const cells = flat.length / (CHEMISTRY + CELL_SIZE);
  return partLengths(cells).map((length, k) => flat.subarray(k * cells, k * cells + length));
}

/** The particles in the cell whose chemistry starts at `at`. */
export function particles(x: Float64Array, at: number): number {
  let sum = 0;
  for (let k = 0; k < SPECIES; k++) sum += x[at + k];
  return sum;
}
