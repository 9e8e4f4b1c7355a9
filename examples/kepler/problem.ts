import type { Problem } from 'gnomon-ode';

/** One body round a fixed centre, from its nearest point. Each orbit takes 2π. */
export function kepler(eccentricity: number, orbits: number): Problem {
  return {
    u0: [1 - eccentricity, 0],
    v0: [0, Math.sqrt((1 + eccentricity) / (1 - eccentricity))],
    tspan: [0, 2 * Math.PI * orbits],
    force(_t, q, out) {
      const square = q[0] * q[0] + q[1] * q[1];
      const pull = -1 / (square * Math.sqrt(square));
      out[0] = pull * q[0];
      out[1] = pull * q[1];
    },
  };
}

/** It is −1/2 on every exact orbit. */
export function energy(y: Float64Array): number {
  return (y[2] * y[2] + y[3] * y[3]) / 2 - 1 / Math.sqrt(y[0] * y[0] + y[1] * y[1]);
}

export function angularMomentum(y: Float64Array): number {
  return y[0] * y[3] - y[1] * y[2];
}
