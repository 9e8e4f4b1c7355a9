/**
 * The ideal terms, with x_a the ions' shares of the charge. The Hall term is inside u_e, and the
 * last term of B' is the battery.
 *
 *     ρ_a' = −∇·p_a
 *     p_a' = −∇·(u_a p_a) − ∇P_a + x_a (J×B − ∇P_e)
 *     e_a' = −∇·(e_a u_a) − P_a ∇·u_a, and the same for electrons
 *     B'   = ∇×(u_e×B + ∇P_e / (q n_e))
 */
import { CURRENT, EXPANSION, GRADIENTS, type Gradients, SLOPE } from './gradients.js';
import { type Grid, WALL_WEIGHTS, writeCurlFluxes } from './grid.js';
import * as plasma from './plasma.js';

const { CELL_SIZE, CHARGE, ELECTRON, ELECTRON_ENERGY, ENERGY, FIELD, FIELD_STRENGTH } = plasma;
const { H_ION, HE_ION, PER_SCALE, PER_SPECIES, SCALE, SPECIES } = plasma;

/** A flux for each unknown, and the electron velocity. */
const FLUXES: number = CELL_SIZE + 1;
/** The largest wavenumber of the derivative, times the spacing. */
const WAVENUMBER: number = 1.586;

export class Advection {
  private readonly cell: plasma.Cell = new plasma.Cell();
  private readonly alongY: Float64Array;
  private readonly alongZ: Float64Array;
  private readonly outflow: Float64Array;

  constructor(
    private readonly grid: Grid,
    private readonly gradients: Gradients,
  ) {
    this.alongY = grid.array(FLUXES);
    this.alongZ = grid.array(FLUXES);
    this.outflow = grid.array(FLUXES);
  }

  evaluate(y: Float64Array, out: Float64Array): void {
    const { grid, cell, outflow } = this;
    const gradients = this.gradients.of(y, 'pressure');
    out.fill(0);
    for (let c = 0; c < grid.cells; c++) {
      cell.load(y, CELL_SIZE * c);
      cell.drift(gradients, GRADIENTS * c + CURRENT);
      this.writeSpeciesFluxes(y, c);
      this.writeElectronFluxes(y, gradients, c);
      this.writeSources(y, gradients, c, out);
    }
    grid.divergence(this.alongY, this.alongZ, FLUXES, outflow);
    for (let c = 0; c < grid.cells; c++) {
      const at = CELL_SIZE * c;
      const from = FLUXES * c;
      for (let k = 0; k < CELL_SIZE; k++) out[at + k] -= outflow[from + k];
      out[at + ELECTRON_ENERGY] -= (2 / 3) * y[at + ELECTRON_ENERGY] * outflow[from + CELL_SIZE];
    }
    this.writeInflow(out);
  }

  /** It leaves out whistlers, which is safe while cells are far above 4 m, the ion inertial length. */
  radius(y: Float64Array): number {
    const { grid, cell } = this;
    let fastest = 0;
    for (let c = grid.first; c < grid.end; c++) {
      cell.load(y, CELL_SIZE * c);
      const wave = cell.fastSpeed();
      for (let a = 0; a < SPECIES; a++) fastest = Math.max(fastest, wave + cell.speed(a));
    }
    return WAVENUMBER * fastest * Math.hypot(1 / grid.y.spacing, 1 / grid.z.spacing);
  }

  private writeSpeciesFluxes(y: Float64Array, c: number): void {
    const { alongY, alongZ } = this;
    const { velocity } = this.cell;
    for (let a = 0; a < SPECIES; a++) {
      const k = PER_SPECIES * a;
      const at = CELL_SIZE * c + k;
      const to = FLUXES * c + k;
      for (let i = 0; i < PER_SPECIES; i++) {
        alongY[to + i] = y[at + i] * velocity[3 * a + 1];
        alongZ[to + i] = y[at + i] * velocity[3 * a + 2];
      }
      const pressure = (2 / 3) * y[at + ENERGY] * SCALE[k + ENERGY] * PER_SCALE[k + 1];
      alongY[to + 2] += pressure;
      alongZ[to + 3] += pressure;
    }
  }

  private writeElectronFluxes(y: Float64Array, gradients: Float64Array, c: number): void {
    const { alongY, alongZ } = this;
    const { velocity: u, field: b, number } = this.cell;
    const to = FLUXES * c;
    const e = 3 * ELECTRON;
    const energy = y[CELL_SIZE * c + ELECTRON_ENERGY];
    alongY[to + ELECTRON_ENERGY] = energy * u[e + 1];
    alongZ[to + ELECTRON_ENERGY] = energy * u[e + 2];
    alongY[to + CELL_SIZE] = u[e + 1];
    alongZ[to + CELL_SIZE] = u[e + 2];

    const slope = GRADIENTS * c + SLOPE;
    const perCharge = 1 / (CHARGE * number[ELECTRON]);
    const ex = u[e + 2] * b[1] - u[e + 1] * b[2];
    const ey = u[e] * b[2] - u[e + 2] * b[0] - gradients[slope] * perCharge;
    const ez = u[e + 1] * b[0] - u[e] * b[1] - gradients[slope + 1] * perCharge;
    const scale = 1 / FIELD_STRENGTH;
    writeCurlFluxes(alongY, alongZ, to + FIELD, scale * ex, scale * ey, scale * ez);
  }

  private writeSources(y: Float64Array, g: Float64Array, c: number, out: Float64Array): void {
    const { field: b, number } = this.cell;
    const at = CELL_SIZE * c;
    const from = GRADIENTS * c;
    for (let a = 0; a < SPECIES; a++) {
      const k = at + PER_SPECIES * a + ENERGY;
      out[k] = (-2 / 3) * y[k] * g[from + EXPANSION + a];
    }
    const j = from + CURRENT;
    const fx = g[j + 1] * b[2] - g[j + 2] * b[1];
    const fy = g[j + 2] * b[0] - g[j] * b[2] - g[from + SLOPE];
    const fz = g[j] * b[1] - g[j + 1] * b[0] - g[from + SLOPE + 1];
    for (let ion = H_ION; ion <= HE_ION; ion += 2) {
      const k = PER_SPECIES * ion + 1;
      const share = (number[ion] / number[ELECTRON]) * PER_SCALE[k];
      out[at + k] = share * fx;
      out[at + k + 1] = share * fy;
      out[at + k + 2] = share * fz;
    }
  }

  /** The cell after the last adds up the mean density that has come in through the two walls. */
  private writeInflow(out: Float64Array): void {
    const { ny, nz, cells, first, end, box } = this.grid;
    for (let k = 0; k < SPECIES * PER_SPECIES; k += PER_SPECIES) {
      let inflow = 0;
      for (let row = first; row < end; row += ny) {
        for (let depth = 0; depth < WALL_WEIGHTS.length; depth++) {
          const low = this.alongY[FLUXES * (row + depth) + k];
          const high = this.alongY[FLUXES * (row + ny - 1 - depth) + k];
          inflow += WALL_WEIGHTS[depth] * (low - high);
        }
      }
      out[CELL_SIZE * cells + k] = inflow / (nz * box.width);
    }
  }
}
