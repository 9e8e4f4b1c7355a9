import type { Problem } from 'gnomon-ode';

/** The cells in r, or in r and θ, or in r, θ and φ. Their number in φ must be even. */
export type Grid = readonly number[];

/** A standing wave in the unit ball. */
export interface SphericalWave {
  readonly problem: Problem;
  /** The shortest distance between nodes. A step over it is the CFL number. */
  readonly shortestLength: number;
  /** u at the nodes. */
  exact(t: number): number[];
}

const FIRST: readonly number[] = [1, -8, 0, 8, -1].map((weight) => weight / 12);
const SECOND: readonly number[] = [-1, 16, -30, 16, -1].map((weight) => weight / 12);
/** The first zero of the spherical Bessel function j₂. */
const QUADRUPOLE: number = 5.76345919689455;

function mode(dimensions: number, [r, theta, phi]: readonly number[]): number {
  if (dimensions === 1) return Math.sin(Math.PI * r) / (Math.PI * r);
  const x = QUADRUPOLE * r;
  const bessel = ((3 / (x * x) - 1) * Math.sin(x) - (3 * Math.cos(x)) / x) / x;
  if (dimensions === 2) return (bessel * (3 * Math.cos(theta) ** 2 - 1)) / 2;
  return bessel * Math.sin(theta) ** 2 * Math.cos(2 * phi);
}

/** The node that a cell or a ghost cell stands for: across the centre, the axis or the equator. */
function nodeOf([i, j, k]: readonly number[], [, polar = 1, around = 1]: Grid): number {
  if (i < 0 || j < 0) k += around >> 1;
  if (i < 0) i = -1 - i;
  if (j < 0) j = -1 - j;
  if (j >= polar) j = 2 * polar - 1 - j;
  return (i * polar + j) * around + ((k + around) % around);
}

/**
 * u_tt = Δu in spherical coordinates, by differences of order 4 (Cordero-Carrión and
 * Cerdá-Durán). Beyond r = 1 stands the exact solution, so the force depends on time.
 */
export function sphericalWave(grid: Grid): SphericalWave {
  const [radial, polar = 1, around = 1] = grid;
  const dimensions = grid.length;
  const frequency = dimensions === 1 ? Math.PI : QUADRUPOLE;
  const widths = [1 / radial, Math.PI / 2 / polar, (2 * Math.PI) / around];
  const position = (cell: readonly number[]): number[] => cell.map((i, d) => (i + 0.5) * widths[d]);
  const cells = Array.from({ length: radial * polar * around }, (_, n) => [
    Math.floor(n / (polar * around)),
    Math.floor(n / around) % polar,
    n % around,
  ]);

  // Each node has five entries for each dimension. Those beyond r = 1 go into `outside`.
  const entries = 5 * dimensions;
  const neighbours = new Int32Array(cells.length * entries);
  const weights = new Float64Array(cells.length * entries);
  const outside = new Float64Array(cells.length);
  cells.forEach((cell, n) => {
    const [r, theta] = position(cell);
    const second = [1, 1 / r ** 2, 1 / (r * Math.sin(theta)) ** 2];
    const first = [2 / r, 1 / (r ** 2 * Math.tan(theta)), 0];
    for (let e = 0; e < entries; e++) {
      const [d, s] = [Math.floor(e / 5), e % 5];
      const other = cell.map((i, axis) => (axis === d ? i + s - 2 : i));
      const weight = (second[d] * SECOND[s]) / widths[d] ** 2 + (first[d] * FIRST[s]) / widths[d];
      if (other[0] >= radial) {
        outside[n] += weight * mode(dimensions, position(other));
      } else {
        neighbours[n * entries + e] = nodeOf(other, grid);
        weights[n * entries + e] = weight;
      }
    }
  });

  const u0 = cells.map((cell) => mode(dimensions, position(cell)));
  const [dr, dTheta, dPhi] = widths;
  return {
    shortestLength: [dr, (dr * dTheta) / 2, (dr * Math.sin(dTheta / 2) * dPhi) / 2][dimensions - 1],
    exact: (t) => u0.map((value) => value * Math.cos(frequency * t)),
    problem: {
      u0,
      v0: u0.map(() => 0),
      tspan: [0, (0.4 * Math.PI) / frequency],
      force(t, u, out) {
        const phase = Math.cos(frequency * t);
        for (let n = 0, p = 0; n < out.length; n++) {
          let sum = outside[n] * phase;
          for (let e = 0; e < entries; e++, p++) sum += weights[p] * u[neighbours[p]];
          out[n] = sum;
        }
      },
    },
  };
}
