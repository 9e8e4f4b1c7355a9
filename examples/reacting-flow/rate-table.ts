import { FIT_BREAKS } from './fits.js';
import { COEFFICIENTS, coefficientsAt } from './network.js';
import { HEAT, KELVIN_PER_HEAT, particles } from './state.js';

/** Bins for each factor e in temperature. A rate that matters is then right to about 1e-7. */
const RESOLUTION: number = 128;
const BIN_SIZE: number = 4 * COEFFICIENTS;

/** Chebyshev's four nodes on [-1, 1] are these and their negatives. */
const OUTER: number = Math.cos(Math.PI / 8);
const INNER: number = Math.sin(Math.PI / 8);

/**
 * The coefficients as piecewise cubics in ln T, which spares some forty exponentials and powers a
 * cell. No bin straddles a break of the fits. A bin is fitted when it is first needed.
 */
export class RateTable {
  /** The coefficients at the last cell looked up. */
  readonly values: Float64Array = new Float64Array(COEFFICIENTS);
  /** Their derivatives by ln T, if they were asked for. */
  readonly slopes: Float64Array = new Float64Array(COEFFICIENTS);
  private readonly breaks: Float64Array = Float64Array.from(FIT_BREAKS, Math.log);
  /** For each stretch between breaks: its first bin, and its bins for each unit of ln T. */
  private readonly firstBins: Int32Array = new Int32Array(FIT_BREAKS.length);
  private readonly densities: Float64Array = new Float64Array(FIT_BREAKS.length - 1);
  private readonly cubics: Float64Array;
  private readonly fitted: Uint8Array;

  constructor() {
    const { breaks, firstBins, densities } = this;
    for (let i = 0; i < densities.length; i++) {
      const bins = Math.ceil((breaks[i + 1] - breaks[i]) * RESOLUTION);
      densities[i] = bins / (breaks[i + 1] - breaks[i]);
      firstBins[i + 1] = firstBins[i] + bins;
    }
    this.fitted = new Uint8Array(firstBins[densities.length]);
    this.cubics = new Float64Array(this.fitted.length * BIN_SIZE);
  }

  /** Takes the temperature of the cell at `at`. Beyond the fits, the coefficients are constant. */
  lookUp(x: Float64Array, at: number, withSlopes: boolean): void {
    const { breaks, firstBins, cubics, values, slopes } = this;
    const last = breaks.length - 1;
    const wanted = Math.log(Math.max((KELVIN_PER_HEAT * x[at + HEAT]) / particles(x, at), 1));
    const level = Math.min(Math.max(wanted, breaks[0]), breaks[last]);
    let stretch = 0;
    while (stretch < last - 1 && level > breaks[stretch + 1]) stretch++;
    const density = this.densities[stretch];
    const position = (level - breaks[stretch]) * density;
    const bin = Math.min(firstBins[stretch] + (position | 0), firstBins[stretch + 1] - 1);
    if (this.fitted[bin] === 0) this.fit(stretch, bin);

    const s = 2 * (position - (bin - firstBins[stretch])) - 1;
    for (let j = 0, p = bin * BIN_SIZE; j < COEFFICIENTS; j++, p += 4) {
      values[j] = cubics[p] + s * (cubics[p + 1] + s * (cubics[p + 2] + s * cubics[p + 3]));
    }
    if (!withSlopes) return;
    const scale = level === wanted ? 2 * density : 0;
    for (let j = 0, p = bin * BIN_SIZE; j < COEFFICIENTS; j++, p += 4) {
      slopes[j] = scale * (cubics[p + 1] + s * (2 * cubics[p + 2] + 3 * s * cubics[p + 3]));
    }
  }

  /** The even and the odd half of a cubic are each a line in s². */
  private fit(stretch: number, bin: number): void {
    const centre = bin - this.firstBins[stretch] + 0.5;
    const [a, b, c, d] = [-OUTER, -INNER, INNER, OUTER].map((s) =>
      coefficientsAt(Math.exp(this.breaks[stretch] + (centre + s / 2) / this.densities[stretch])),
    );
    const spread = OUTER ** 2 - INNER ** 2;
    for (let j = 0, p = bin * BIN_SIZE; j < COEFFICIENTS; j++, p += 4) {
      const even = (b[j] + c[j]) / 2;
      const odd = (c[j] - b[j]) / (2 * INNER);
      const square = ((a[j] + d[j]) / 2 - even) / spread;
      const cube = ((d[j] - a[j]) / (2 * OUTER) - odd) / spread;
      this.cubics.set([even - square * INNER ** 2, odd - cube * INNER ** 2, square, cube], p);
    }
    this.fitted[bin] = 1;
  }
}
