import {
  CELL_SIZE,
  CHEMISTRY,
  DENSITY,
  ELECTRON,
  ENERGY,
  H2,
  HEAT,
  KELVIN_PER_HEAT,
  MOMENTUM,
  particles,
  viewState,
} from './state.js';

const CHARGES: readonly number[] = [0, 1, 0, 1, -1, 0, 1, 2, -1];
const MASSES: readonly number[] = [2, 2, 1, 1, 1, 4, 4, 4, 0];

/** Means over the cells, and the worst cell for what the equations conserve. */
export interface Summary {
  meanDensity: number;
  meanTotalEnergy: number;
  meanKineticEnergy: number;
  meanH2: number;
  meanElectrons: number;
  minTemperature: number;
  maxTemperature: number;
  /** The net charge, over the electrons. */
  chargeError: number;
  /** The mass of the species less the density, over the density. */
  massError: number;
  /** The total energy less the kinetic and the heat, over the heat. */
  energyDrift: number;
}

/** Sums up the cells of a flat state. */
export function summarize(flat: Float64Array): Summary {
  const y = viewState(flat);
  const x = y[CHEMISTRY];
  const each = (value: (cell: number, at: number) => number): Float64Array =>
    y[DENSITY].map((_, cell) => value(cell, cell * CELL_SIZE));
  const mean = (values: Float64Array): number => values.reduce((a, b) => a + b) / values.length;
  const largest = (values: Float64Array): number =>
    values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  const total = (weights: readonly number[], at: number): number =>
    weights.reduce((sum, weight, k) => sum + weight * x[at + k], 0);

  const kinetic = each(
    (i) =>
      Math.hypot(y[MOMENTUM][i], y[MOMENTUM + 1][i], y[MOMENTUM + 2][i]) ** 2 / (2 * y[DENSITY][i]),
  );
  const kelvin = each((_, at) => (KELVIN_PER_HEAT * x[at + HEAT]) / particles(x, at));
  return {
    meanDensity: mean(y[DENSITY]),
    meanTotalEnergy: mean(y[ENERGY]),
    meanKineticEnergy: mean(kinetic),
    meanH2: mean(each((_, at) => x[at + H2])),
    meanElectrons: mean(each((_, at) => x[at + ELECTRON])),
    minTemperature: kelvin.reduce((a, b) => Math.min(a, b)),
    maxTemperature: largest(kelvin),
    chargeError: largest(each((_, at) => total(CHARGES, at) / x[at + ELECTRON])),
    massError: largest(each((i, at) => total(MASSES, at) / y[DENSITY][i] - 1)),
    energyDrift: largest(each((i, at) => (y[ENERGY][i] - kinetic[i]) / x[at + HEAT] - 1)),
  };
}
