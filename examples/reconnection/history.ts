import { elementMasses, fieldDivergence, heliumFluxRatio } from './diagnostics.js';
import type { Grid } from './grid.js';

/** Where the paper measures the helium flux, in metres. */
export const FLUX_HEIGHTS: readonly number[] = [1.7e6, 1.9e6];

/** What a run is watched for, step by step. */
export class History {
  readonly times: number[] = [];
  /** The helium flux ratios at those times, for each of `FLUX_HEIGHTS`. */
  readonly ratios: number[][] = FLUX_HEIGHTS.map(() => []);
  /** The largest relative change of an element's mass, beyond what crossed the walls. */
  massDrift: number = 0;
  /** The largest `fieldDivergence`. */
  divergence: number = 0;
  private readonly masses: number[];

  constructor(
    private readonly grid: Grid,
    y0: Float64Array,
  ) {
    this.masses = elementMasses(grid, y0);
  }

  record(t: number, y: Float64Array): void {
    const { grid, masses } = this;
    const drifts = elementMasses(grid, y).map((mass, i) => Math.abs(mass / masses[i] - 1));
    this.massDrift = Math.max(this.massDrift, ...drifts);
    this.divergence = Math.max(this.divergence, fieldDivergence(grid, y));
    this.times.push(t);
    FLUX_HEIGHTS.forEach((z, i) => this.ratios[i].push(heliumFluxRatio(grid, y, z)));
  }
}
