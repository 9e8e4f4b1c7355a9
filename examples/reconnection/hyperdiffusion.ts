/** Diffusion that acts where a field is rough on the scale of the grid, and hardly elsewhere. */
import { CURRENT, GRADIENTS } from './gradients.js';
import type { Axis, Grid } from './grid.js';
import * as plasma from './plasma.js';

const { CELL_SIZE, ELECTRON_ENERGY, ENERGY, FIELD, FIELD_STRENGTH, MU0 } = plasma;
const { PER_SCALE, PER_SPECIES, SCALE, SPECIES, SPEED } = plasma;

export const MAX_QUENCH: number = 8;

/** Of a gradient at three points in a row, each as the scaled change over one cell. */
function roughness(before: number, here: number, after: number): number {
  const bend = Math.abs(after - 2 * here + before);
  return bend / (Math.abs(here) + bend * (1 / MAX_QUENCH) + 1e-6);
}

/** Without a branch, which rough data would make the processor guess wrong half the time. */
function larger(a: number, b: number): number {
  return 0.5 * (a + b + Math.abs(a - b));
}

export class Hyperdiffusion {
  /** The scaled state, with velocities in place of momenta. */
  private readonly primitive: Float64Array;
  /** On the face after each cell; in the place of the field, of the current in the cell. */
  private readonly rough: Float64Array;
  private readonly flux: Float64Array = new Float64Array(FIELD);

  constructor(private readonly grid: Grid) {
    this.primitive = grid.array(CELL_SIZE);
    this.rough = grid.array(CELL_SIZE);
  }

  load(y: Float64Array): void {
    const { primitive } = this;
    for (let at = 0; at < primitive.length; at += CELL_SIZE) {
      for (let k = at; k < at + ELECTRON_ENERGY; k += PER_SPECIES) {
        const inverse = 1 / y[k];
        primitive[k] = y[k];
        primitive[k + 1] = y[k + 1] * inverse;
        primitive[k + 2] = y[k + 2] * inverse;
        primitive[k + 3] = y[k + 3] * inverse;
        primitive[k + ENERGY] = y[k + ENERGY];
      }
      primitive[at + ELECTRON_ENERGY] = y[at + ELECTRON_ENERGY];
    }
  }

  /** Adds the fluxes along one axis to `out`, and half that axis's diffusivity to `resistivity`. */
  add(
    axis: Axis,
    viscosity: Float64Array,
    gradients: Float64Array,
    resistivity: Float64Array,
    out: Float64Array,
  ): void {
    const { rough } = this;
    this.measure(axis, gradients);
    for (let cell = 0; cell < this.grid.cells; cell++) {
      const next = axis.neighbour(cell, 1);
      const before = CELL_SIZE * axis.neighbour(cell, -1);
      const here = CELL_SIZE * cell;
      const after = CELL_SIZE * next;
      let quench = 0;
      for (let k = FIELD; k < CELL_SIZE; k++) {
        quench = larger(
          larger(quench, rough[before + k]),
          larger(rough[here + k], rough[after + k]),
        );
      }
      resistivity[cell] += 0.5 * viscosity[cell] * quench;
      const rate = (viscosity[cell] + viscosity[next]) / (2 * axis.spacing * axis.spacing);
      this.exchange(before, here, after, rate, out);
    }
  }

  private measure(axis: Axis, gradients: Float64Array): void {
    const { primitive: f, rough } = this;
    const scale = (MU0 * axis.spacing) / FIELD_STRENGTH;
    for (let cell = 0; cell < this.grid.cells; cell++) {
      const previous = axis.neighbour(cell, -1);
      const next = axis.neighbour(cell, 1);
      const before = CELL_SIZE * previous;
      const here = CELL_SIZE * cell;
      const after = CELL_SIZE * next;
      const beyond = CELL_SIZE * axis.neighbour(cell, 2);
      for (let k = 0; k < FIELD; k++) {
        const left = f[here + k];
        const right = f[after + k];
        rough[here + k] = roughness(left - f[before + k], right - left, f[beyond + k] - right);
      }
      for (let i = 0; i < 3; i++) {
        rough[here + FIELD + i] = roughness(
          scale * gradients[GRADIENTS * previous + CURRENT + i],
          scale * gradients[GRADIENTS * cell + CURRENT + i],
          scale * gradients[GRADIENTS * next + CURRENT + i],
        );
      }
    }
  }

  /** Diffusing mass carries its momentum, and viscous work heats both cells, so energy is kept. */
  private exchange(
    before: number,
    here: number,
    after: number,
    rate: number,
    out: Float64Array,
  ): void {
    const { primitive: f, rough, flux } = this;
    for (let k = 0; k < FIELD; k++) {
      const quench = larger(larger(rough[before + k], rough[here + k]), rough[after + k]);
      flux[k] = rate * quench * (f[after + k] - f[here + k]);
    }
    for (let a = 0; a < SPECIES; a++) {
      const k = PER_SPECIES * a;
      const density = 0.5 * (f[here + k] + f[after + k]);
      let work = 0;
      for (let i = k + 1; i < k + ENERGY; i++) {
        const stress = density * flux[i];
        const momentum = stress + 0.5 * (f[here + i] + f[after + i]) * flux[k];
        work += stress * (f[after + i] - f[here + i]);
        out[here + i] += momentum;
        out[after + i] -= momentum;
      }
      const heating = 0.5 * work * SPEED * SCALE[k + 1] * PER_SCALE[k + ENERGY];
      out[here + k] += flux[k];
      out[after + k] -= flux[k];
      out[here + k + ENERGY] += heating + flux[k + ENERGY];
      out[after + k + ENERGY] += heating - flux[k + ENERGY];
    }
    out[here + ELECTRON_ENERGY] += flux[ELECTRON_ENERGY];
    out[after + ELECTRON_ENERGY] -= flux[ELECTRON_ENERGY];
  }
}
