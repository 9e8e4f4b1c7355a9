import { elementMasses, fieldDivergence, heliumInJet } from './diagnostics.js';
import type { Grid } from './grid.js';

/** Where the paper measures the helium flux, in metres above the middle of the box. */
export const JET_HEIGHTS: readonly number[] = [2e5, 4e5];

/** What a run is watched for, step by step. */
export class History {
  readonly times: number[] = [];
  /** Helium's shares of the jet's flux and of its particles, for each of `JET_HEIGHTS`. */
  readonly fluxRatios: number[][] = JET_HEIGHTS.map(() => []);
  readonly abundances: number[][] = JET_HEIGHTS.map(() => []);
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

  /** The first record after a ninth of the run, when friction has dragged the helium along. */
  get settled(): number {
    const { times } = this;
    return times.findIndex((t) => t >= times[times.length - 1] / 9);
  }

  record(t: number, y: Float64Array): void {
    const { grid, masses } = this;
    const drifts = elementMasses(grid, y).map((mass, i) => Math.abs(mass / masses[i] - 1));
    this.massDrift = Math.max(this.massDrift, ...drifts);
    this.divergence = Math.max(this.divergence, fieldDivergence(grid, y));
    this.times.push(t);
    JET_HEIGHTS.forEach((height, i) => {
      const { abundance, fluxRatio } = heliumInJet(grid, y, grid.box.height / 2 + height);
      this.abundances[i].push(abundance);
      this.fluxRatios[i].push(fluxRatio);
    });
  }
}
