import type { Problem } from 'gnomon-ode';

/** The density: the sum of k times the concentration of clusters of k particles. */
export const DENSITY: number = 7.5;

/** The first and the last of 5,000 concentrations at t = 1e14, from Hairer's test set. */
export const PUBLISHED: { singles: number; largest: number } = {
  singles: 1.0648156590474,
  largest: 1.4544043980171e-6,
};

/** The rate at which a cluster of k particles loses one: exp((k − 1)^(2/3) − (k − 2)^(2/3)). */
export function evaporationRate(k: number): number {
  const [larger, smaller] = [(k - 1) ** (2 / 3), (k - 2) ** (2 / 3)];
  // The difference of the cubes is 2k − 3, and dividing that loses no digits.
  return Math.exp((2 * k - 3) / (larger ** 2 + larger * smaller + smaller ** 2));
}

/**
 * The Becker-Döring model of condensation (Hairer and Wanner 1996, section IV.10, BECKDO). Clusters
 * gain and lose single particles, so the first row and the first column of the Jacobian are dense.
 */
export function beckerDoring(size: number, end: number): Problem {
  const rates = Float64Array.from({ length: size }, (_, i) => (i > 0 ? evaporationRate(i + 1) : 0));
  return {
    y0: Float64Array.from({ length: size }, (_, i) => (i === 0 ? DENSITY : 0)),
    tspan: [0, end],
    rhs: (_t, y, ydot) => {
      let outflow = 0;
      let total = 0;
      for (let i = size - 1; i > 0; i--) {
        const inflow = y[0] * y[i - 1] - rates[i] * y[i];
        ydot[i] = inflow - outflow;
        total += inflow;
        outflow = inflow;
      }
      ydot[0] = -total - outflow;
    },
  };
}
