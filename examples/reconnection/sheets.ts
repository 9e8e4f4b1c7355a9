/** The two current sheets, and their initial states. */
import { writeCurlFluxes, type Box, type Grid } from './grid.js';
import * as plasma from './plasma.js';

const { BOLTZMANN, CELL_SIZE, ELECTRON_ENERGY, ENERGY, FIELD, FIELD_STRENGTH, FRACTIONS } = plasma;
const { H_ION, HE_ION, MASS, MU0, NUMBER_DENSITY, PER_SCALE, PER_SPECIES, TEMPERATURE } = plasma;

export interface Sheet {
  readonly box: Box;
  /** The default cells across the sheet and along it, and the default end time in seconds. */
  readonly run: { readonly ny: number; readonly nz: number; readonly end: number };
  /** In metres. B_z is tanh(s) times the outer field, at s half widths from the middle. */
  readonly halfWidth: number;
  /**
   * A uniform magnetic diffusivity, in m²/s. Without it, the hyperdiffusion supplies one that
   * changes from cell to cell, and that would fill a thin sheet with noise on the scale of the grid.
   */
  readonly resistivity?: number;
  /** Whether it gets hot enough to ionise most of its helium. */
  readonly ionisesHelium: boolean;
  /** The density and B_x at s half widths, over the outer density and field. */
  profile(s: number): { density: number; guideField: number };
}

export type SheetName = 'harris' | 'force-free';

/** The gas pressure outside the sheet, electrons included, over the magnetic pressure. */
export function plasmaBeta(): number {
  const particles = FRACTIONS.reduce((sum, f) => sum + f, FRACTIONS[H_ION] + FRACTIONS[HE_ION]);
  return (2 * MU0 * particles * NUMBER_DENSITY * BOLTZMANN * TEMPERATURE) / FIELD_STRENGTH ** 2;
}

export const SHEETS: Readonly<Record<SheetName, Sheet>> = {
  // Gas pressure balances the outer field, so the middle is about ten times as dense as the outside.
  harris: {
    box: { width: 1.5e6, height: 3e6 },
    run: { ny: 60, nz: 32, end: 180 },
    halfWidth: 5e4,
    ionisesHelium: false,
    profile: (s) => ({ density: 1 + 1 / (plasmaBeta() * Math.cosh(s) ** 2), guideField: 0 }),
  },
  // The field turns through the sheet at constant strength, so the density is uniform.
  'force-free': {
    box: { width: 4.8e5, height: 1.44e6 },
    run: { ny: 32, nz: 96, end: 60 },
    halfWidth: 3e4,
    resistivity: 1e7,
    ionisesHelium: true,
    profile: (s) => ({ density: 1, guideField: 1 / Math.cosh(s) }),
  },
};

/** The sheet at rest on the whole grid, pinched at its centre by the curl of a small potential. */
export function initialState(grid: Grid, { box, halfWidth, profile }: Sheet): Float64Array {
  const y0 = new Float64Array(CELL_SIZE * (grid.cells + 1));
  const [alongY, alongZ, pinch] = [3, 3, 3].map((width) => grid.array(width));
  for (let c = 0; c < grid.cells; c++) {
    const at = CELL_SIZE * c;
    const across = (((c % grid.ny) + 0.5) * grid.y.spacing - box.width / 2) / halfWidth;
    const along =
      ((Math.floor(c / grid.ny) + 0.5) * grid.z.spacing - box.height / 2) / (4 * halfWidth);
    const { density, guideField } = profile(across);
    FRACTIONS.forEach((fraction, a) => {
      const k = PER_SPECIES * a;
      y0[at + k] = y0[at + k + ENERGY] =
        fraction * NUMBER_DENSITY * MASS[a] * density * PER_SCALE[k];
    });
    y0[at + ELECTRON_ENERGY] = density;
    y0[at + FIELD] = guideField;
    y0[at + FIELD + 2] = Math.tanh(across);
    const potential = -0.1 * halfWidth * Math.exp(-(across ** 2) - along ** 2);
    writeCurlFluxes(alongY, alongZ, 3 * c, potential, 0, 0);
  }
  grid.divergence(alongY, alongZ, 3, pinch);
  pinch.forEach((value, k) => (y0[CELL_SIZE * Math.floor(k / 3) + FIELD + (k % 3)] += value));
  return y0;
}
