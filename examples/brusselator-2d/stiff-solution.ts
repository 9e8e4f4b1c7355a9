import { CASES, hump } from './problem.js';

/** The discrete heat equation on a ring from `hump`, by its Fourier modes. */
function spreadHump(size: number, nu: number, t: number): Float64Array {
  const values = new Float64Array(size);
  for (let mode = 0; mode < size; mode++) {
    const angle = (2 * Math.PI * mode) / size;
    const decay = Math.exp(-4 * nu * t * (size * Math.sin(angle / 2)) ** 2) / size;
    for (let from = 0; from < size; from++) {
      const weight = decay * hump(from / size);
      for (let i = 0; i < size; i++) values[i] += weight * Math.cos(angle * (i - from));
    }
  }
  return values;
}

/**
 * The state at the end of the stiff case, to about 1e-6. There u falls at once to 1.3 / B, and
 * u + v obeys a heat equation with the source 1.3 − u, from a sum of two functions of one variable.
 */
export function stiffSolution(size: number): Float64Array {
  const { nu, b, end } = CASES.stiff;
  const line = spreadHump(size, nu, end);
  return Float64Array.from({ length: 2 * size * size }, (_, k) => {
    const cell = k >> 1;
    const sum = 1.3 * end + 22 * line[Math.floor(cell / size)] + 27 * line[cell % size];
    return k % 2 === 0 ? 1.3 / b : sum - 1.3 / b;
  });
}
