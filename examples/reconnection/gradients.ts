import { type Grid, writeCurlFluxes } from './grid.js';
import {
  CELL_SIZE,
  ELECTRON_ENERGY,
  FIELD,
  FIELD_STRENGTH,
  MU0,
  PER_SPECIES,
  SCALE,
  SPECIES,
  SPEED,
  H_ION,
  HE_ION,
  MASS,
} from './plasma.js';

/** The places in a cell's record: J, ∇·u of each species, and the y and z slopes of one scalar. */
export const CURRENT: number = 0;
export const EXPANSION: number = 3;
export const SLOPE: number = 7;
export const GRADIENTS: number = 9;

/** The first derivatives that advection and diffusion both need, in SI units. */
export class Gradients {
  private readonly alongY: Float64Array;
  private readonly alongZ: Float64Array;
  private readonly values: Float64Array;

  constructor(private readonly grid: Grid) {
    this.alongY = grid.array(GRADIENTS);
    this.alongZ = grid.array(GRADIENTS);
    this.values = grid.array(GRADIENTS);
  }

  /** The scalar is the electrons' pressure, or their kT. The result is valid until the next call. */
  of(y: Float64Array, scalar: 'pressure' | 'heat'): Float64Array {
    const { grid, alongY, alongZ } = this;
    const ampere = FIELD_STRENGTH / MU0;
    const perProton = SCALE[PER_SPECIES * H_ION] / MASS[H_ION];
    const perHeliumIon = SCALE[PER_SPECIES * HE_ION] / MASS[HE_ION];
    const perEnergy = (2 / 3) * SCALE[ELECTRON_ENERGY];
    for (let cell = 0; cell < grid.cells; cell++) {
      const at = CELL_SIZE * cell;
      const to = GRADIENTS * cell;
      const b = at + FIELD;
      writeCurlFluxes(alongY, alongZ, to, ampere * y[b], ampere * y[b + 1], ampere * y[b + 2]);
      for (let a = 0; a < SPECIES; a++) {
        const k = at + PER_SPECIES * a;
        const perMomentum = SPEED / y[k];
        alongY[to + EXPANSION + a] = y[k + 2] * perMomentum;
        alongZ[to + EXPANSION + a] = y[k + 3] * perMomentum;
      }
      let value = perEnergy * y[at + ELECTRON_ENERGY];
      if (scalar === 'heat') {
        value /=
          perProton * y[at + PER_SPECIES * H_ION] + perHeliumIon * y[at + PER_SPECIES * HE_ION];
      }
      alongY[to + SLOPE] = alongZ[to + SLOPE + 1] = value;
    }
    grid.divergence(alongY, alongZ, GRADIENTS, this.values);
    return this.values;
  }
}
