import type { Matrix } from 'gnomon-ode';
import { COOLANTS, COOLING, DENSE_LINES, react, REACTIONS, THIN_LINES } from './network.js';
import { RateTable } from './rate-table.js';
import { CELL_SIZE, ELECTRON, H, H2, HEAT, particles, SPECIES } from './state.js';

/** Stands for a missing third reactant, with a density of 1. */
const NOBODY: number = SPECIES;

/**
 * The products that add up to a cell's Jacobian at a fixed temperature. Each is five integers: the
 * entry, a whole factor, the coefficient, and the two other reactants.
 */
function jacobianProducts(): Int32Array {
  const products: number[] = [];
  const differentiate = (row: number, factor: number, k: number, of: readonly number[]): void =>
    of.forEach((column, i) => {
      const [first, second = NOBODY] = of.filter((_, other) => other !== i);
      if (factor !== 0) products.push(row * CELL_SIZE + column, factor, k, first, second);
    });
  REACTIONS.forEach(([reactants, results], k) => {
    for (let row = 0; row < SPECIES; row++) {
      const count = (side: readonly number[]): number => side.filter((s) => s === row).length;
      differentiate(row, count(results) - count(reactants), k, reactants);
    }
  });
  COOLANTS.forEach((species, i) => differentiate(HEAT, -1, COOLING + i, [species, ELECTRON]));
  return Int32Array.from(products);
}

/** The reactions and the cooling, cell by cell, on the chemistry part of a state. */
export class Chemistry {
  private readonly table: RateTable = new RateTable();
  private readonly products: Int32Array = jacobianProducts();
  private readonly block: Float64Array = new Float64Array(CELL_SIZE * CELL_SIZE);
  private readonly densities: Float64Array = new Float64Array(SPECIES + 1).fill(1);
  /** The derivative of a cell's right side by ln T. */
  private readonly warming: Float64Array = new Float64Array(CELL_SIZE);

  evaluate(x: Float64Array, xdot: Float64Array): void {
    const { table } = this;
    const k = table.values;
    for (let at = 0; at < x.length; at += CELL_SIZE) {
      table.lookUp(x, at, false);
      react(k, x, at, xdot, at);
      const thin = k[THIN_LINES] * x[at + H];
      xdot[at + HEAT] -= (x[at + H2] * thin * k[DENSE_LINES]) / (thin + k[DENSE_LINES]);
    }
  }

  /**
   * Writes one block for each cell, from row and column `first` on. With `energyRow`, it repeats
   * each row of heat there, as the total energy changes with it.
   */
  jacobian(x: Float64Array, J: Matrix, first: number = 0, energyRow?: number): void {
    const { block } = this;
    for (let at = 0, cell = 0; at < x.length; at += CELL_SIZE, cell++) {
      this.fillBlock(x, at);
      const corner = first + at;
      for (let i = 0, p = 0; i < CELL_SIZE; i++) {
        for (let j = 0; j < CELL_SIZE; j++) J.set(corner + i, corner + j, block[p++]);
      }
      if (energyRow === undefined) continue;
      for (let j = 0; j < CELL_SIZE; j++) {
        J.set(energyRow + cell, corner + j, block[HEAT * CELL_SIZE + j]);
      }
    }
  }

  private fillBlock(x: Float64Array, at: number): void {
    const { table, products, block, densities, warming } = this;
    const k = table.values;
    table.lookUp(x, at, true);
    react(table.slopes, x, at, warming, 0);
    const thin = k[THIN_LINES] * x[at + H];
    const thinShare = k[DENSE_LINES] / (thin + k[DENSE_LINES]);
    warming[HEAT] -=
      x[at + H2] *
      (thinShare ** 2 * table.slopes[THIN_LINES] * x[at + H] +
        (1 - thinShare) ** 2 * table.slopes[DENSE_LINES]);

    // T is proportional to the heat over the number of particles.
    const byParticle = -1 / particles(x, at);
    const byHeat = x[at + HEAT] > 0 ? 1 / x[at + HEAT] : 0;
    for (let i = 0; i < CELL_SIZE; i++) {
      const entry = warming[i] * byParticle;
      for (let j = 0; j < SPECIES; j++) block[i * CELL_SIZE + j] = entry;
      block[i * CELL_SIZE + HEAT] = warming[i] * byHeat;
    }
    for (let j = 0; j < SPECIES; j++) densities[j] = x[at + j];
    for (let p = 0; p < products.length; p += 5) {
      block[products[p]] +=
        products[p + 1] *
        k[products[p + 2]] *
        densities[products[p + 3]] *
        densities[products[p + 4]];
    }
    block[HEAT * CELL_SIZE + H2] -= thin * thinShare;
    block[HEAT * CELL_SIZE + H] -= x[at + H2] * k[THIN_LINES] * thinShare ** 2;
  }
}
