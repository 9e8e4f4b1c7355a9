import type { Box, Triple } from './box.js';
import {
  CELL_SIZE,
  CHEMISTRY,
  DENSITY,
  ENERGY,
  HEAT,
  KELVIN_PER_HEAT,
  particles,
  viewState,
} from './state.js';

/** The chemistry of one cell of neutral gas, 76% hydrogen by mass, with traces of ions and H2. */
export function initialCell(density: number, kelvin: number): Float64Array {
  const [h2, h2Plus, hPlus, hMinus, hePlus, hePlus2] = [1e-4, 1e-12, 1e-3, 1e-12, 1e-8, 1e-12];
  const h = 0.76 - 2 * h2 - 2 * h2Plus - hPlus - hMinus;
  const he = 0.06 - hePlus - hePlus2;
  const electrons = h2Plus + hPlus - hMinus + hePlus + 2 * hePlus2;
  const shares = [h2, h2Plus, h, hPlus, hMinus, he, hePlus, hePlus2, electrons, 0];
  const x = Float64Array.from(shares, (share) => share * density);
  x[HEAT] = (kelvin * particles(x, 0)) / KELVIN_PER_HEAT;
  return x;
}

/** Gas at rest at 1000 K, with three clumps, and a hot spot of `peak` kelvin in the middle. */
export function initialState({ start, shape }: Box, size: number, peak: number): Float64Array {
  const flat = new Float64Array((CHEMISTRY + CELL_SIZE) * shape[0] * shape[1] * shape[2]);
  const y = viewState(flat);
  for (let cell = 0; cell < y[DENSITY].length; cell++) {
    const indices = [cell, cell / shape[0], cell / (shape[0] * shape[1])];
    const [px, py, pz] = indices.map(
      (i, a) => (start[a] + (Math.floor(i) % shape[a]) + 0.5) / size,
    );
    const bump = ([cx, cy, cz]: Triple, radius: number): number =>
      Math.exp((-2 * ((px - cx) ** 2 + (py - cy) ** 2 + (pz - cz) ** 2)) / radius ** 2);
    const spot = bump([0.5, 0.5, 0.5], 0.3);
    const clumps =
      3 * bump([0.25, 0.3, 0.7], 0.15) +
      2 * bump([0.75, 0.6, 0.3], 0.2) +
      4 * bump([0.4, 0.8, 0.45], 0.15);
    const density = 1 + 2 * spot + clumps;
    const x = initialCell(density, 1000 + (peak - 1000) * spot);
    y[DENSITY][cell] = density;
    y[ENERGY][cell] = x[HEAT];
    y[CHEMISTRY].set(x, cell * CELL_SIZE);
  }
  return flat;
}
