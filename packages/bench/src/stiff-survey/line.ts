import type { TermFunction } from 'gnomon-ode';

/** What lies beyond the ends: the other end, a wall with no flux, or a value for each species. */
export type Ends = 'periodic' | 'closed' | ((t: number, side: 0 | 1, species: number) => number);

/** Equal cells on [0, 1]. Cell i holds its species at `species * i` and after. */
export class Line {
  constructor(
    readonly cells: number,
    readonly species: number,
    private readonly ends: Ends,
  ) {}

  /** The state that has these values at the centre x of each cell. */
  state(profile: (x: number) => number[]): number[] {
    return Array.from({ length: this.cells }, (_, i) => profile((i + 0.5) / this.cells)).flat();
  }

  /** Second differences, with one diffusivity for each species. */
  diffusion(diffusivities: readonly number[]): TermFunction {
    const { cells, species } = this;
    return (t, y, out) => {
      for (let s = 0; s < species; s++) {
        const scale = diffusivities[s] * cells * cells;
        let left = this.beyond(t, y, 0, s);
        const right = this.beyond(t, y, 1, s);
        for (let k = s; k < y.length; k += species) {
          out[k] = scale * (left - 2 * y[k] + (k + species < y.length ? y[k + species] : right));
          left = y[k];
        }
      }
    };
  }

  /** y_t = −A y_x by centred differences, for the constant matrix A with these rows. */
  advection(rows: readonly (readonly number[])[]): TermFunction {
    const { cells, species } = this;
    return (t, y, out) => {
      out.fill(0);
      for (let s = 0; s < species; s++) {
        let left = this.beyond(t, y, 0, s);
        const right = this.beyond(t, y, 1, s);
        for (let k = s; k < y.length; k += species) {
          const slope = (cells / 2) * ((k + species < y.length ? y[k + species] : right) - left);
          for (let r = 0; r < species; r++) out[k - s + r] -= rows[r][s] * slope;
          left = y[k];
        }
      }
    };
  }

  private beyond(t: number, y: Float64Array, side: 0 | 1, s: number): number {
    const { ends } = this;
    if (typeof ends === 'function') return ends(t, side, s);
    return (side === 0) === (ends === 'closed') ? y[s] : y[y.length - this.species + s];
  }
}
