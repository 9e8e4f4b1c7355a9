import type { Problem } from 'gnomon-ode';

const Q1: number = 1.63e-16 * 3.7e16;
const Q2: number = 4.66e-16;

function photolysis(t: number, depth: number): number {
  const sun = Math.sin((Math.PI * t) / 43200);
  return sun > 0 ? Math.exp(-depth / sun) : 0;
}

/**
 * Singlet oxygen and ozone over a day, in a square of the upper air whose sides reflect: the
 * Krylov example of CVODE (Hindmarsh and others, 2005), with its whole sparse Jacobian.
 */
export function diurnal(size: number): Problem {
  const width = 2 * size;
  const dx = 20 / (size - 1);
  const spread = 4e-6 / (dx * dx);
  const wind = 0.001 / (2 * dx);
  // Between each level and the one below.
  const mixing = Float64Array.from(
    { length: size + 1 },
    (_, j) => (1e-8 * Math.exp(0.2 * (30 + (j - 0.5) * dx))) / (dx * dx),
  );
  const hump = (i: number): number => 1 - (0.1 * i * dx - 1) ** 2 + (0.1 * i * dx - 1) ** 4 / 2;
  const before = (i: number, stride: number): number => (i > 0 ? -stride : stride);
  const after = (i: number, stride: number): number => (i < size - 1 ? stride : -stride);
  const column = (m: number): number => (m % width) >> 1;
  const level = (m: number): number => Math.floor(m / width);

  const neighbours = (m: number): number[] => {
    const [i, j] = [column(m), level(m)];
    const offsets = [0, before(i, 2), after(i, 2), before(j, width), after(j, width)];
    return [...new Set([m ^ 1, ...offsets.map((offset) => m + offset)])].sort((a, b) => a - b);
  };

  return {
    y0: Float64Array.from(
      { length: width * size },
      (_, m) => (m % 2 ? 1e12 : 1e6) * hump(column(m)) * hump(level(m)),
    ),
    tspan: [0, 86400],
    rhs: (t, y, out) => {
      const source = 2 * 3.7e16 * photolysis(t, 22.62);
      const q4 = photolysis(t, 7.601);
      const [fromWest, fromEast] = [spread - wind, spread + wind];
      for (let j = 0; j < size; j++) {
        const down = mixing[j];
        const up = mixing[j + 1];
        const below = before(j, width);
        const above = after(j, width);
        const centre = -up - down - 2 * spread;
        const [first, last] = [j * width, (j + 1) * width - 2];
        let [oxygen, ozone] = [y[first], y[first + 1]];
        let [westOxygen, westOzone] = [y[first + 2], y[first + 3]];
        for (let k = first; k <= last; k += 2) {
          const eastOxygen = k < last ? y[k + 2] : westOxygen;
          const eastOzone = k < last ? y[k + 3] : westOzone;
          const made = Q1 * oxygen - q4 * ozone;
          const lost = Q2 * oxygen * ozone;
          out[k] =
            source -
            made -
            lost +
            centre * oxygen +
            up * y[k + above] +
            down * y[k + below] +
            fromWest * westOxygen +
            fromEast * eastOxygen;
          out[k + 1] =
            made -
            lost +
            centre * ozone +
            up * y[k + 1 + above] +
            down * y[k + 1 + below] +
            fromWest * westOzone +
            fromEast * eastOzone;
          westOxygen = oxygen;
          westOzone = ozone;
          oxygen = eastOxygen;
          ozone = eastOzone;
        }
      }
    },
    jacobian: (t, y, J) => {
      const q4 = photolysis(t, 7.601);
      for (let j = 0; j < size; j++) {
        const down = mixing[j];
        const up = mixing[j + 1];
        const centre = -up - down - 2 * spread;
        for (let m = j * width; m < (j + 1) * width; m++) {
          const byOxygen = Q2 * y[m | 1];
          const byOzone = Q2 * y[m & ~1];
          const i = (m - j * width) >> 1;
          J.add(m, m, centre + (m & 1 ? -q4 - byOzone : -Q1 - byOxygen));
          J.add(m, m ^ 1, m & 1 ? Q1 - byOxygen : q4 - byOzone);
          J.add(m, m + before(i, 2), spread - wind);
          J.add(m, m + after(i, 2), spread + wind);
          J.add(m, m + before(j, width), down);
          J.add(m, m + after(j, width), up);
        }
      }
    },
    sparsity: { pattern: Array.from({ length: width * size }, (_, m) => neighbours(m)) },
  };
}
